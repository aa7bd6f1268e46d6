// What the report calls clusters and regions.
#pragma once

#include <map>
#include <string>

#include "gwplace/detail/util/linkage.hpp"

namespace gwplace::detail::output {

/// By id. What has no entry goes by its id.
GWPLACE_LAZY struct Names {
  using ById = std::map<std::string, std::string>;

  [[nodiscard]] std::string cluster(const std::string& id) const { return name_in(clusters, id); }
  [[nodiscard]] std::string region(const std::string& id) const { return name_in(regions, id); }

  ById clusters;
  ById regions;

private:
  static std::string name_in(const ById& names, const std::string& id) {
    const auto found = names.find(id);
    return found == names.end() ? id : found->second;
  }
};

} // namespace gwplace::detail::output
