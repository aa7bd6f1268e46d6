// The names of a plan's instance. With them, a matcher tells a closed cluster from a mistyped id.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/detail/util/sequences.hpp"

namespace gwplace::detail {

/// Those of a plan that was read from a file are not known, and then any name may be right.
GWPLACE_LAZY class KnownNames {
public:
  KnownNames() = default;
  KnownNames(std::vector<std::string> clusters, std::vector<std::string> failures)
      : lists_(std::make_shared<Lists>(Lists{std::move(clusters), std::move(failures)})) {}

  template <class P> static auto& of(P& plan) { return plan.known_; }

  [[nodiscard]] bool lacks_cluster(const std::string& id) const {
    return lists_ && !contains(lists_->clusters, id);
  }

  [[nodiscard]] bool lacks_failure(const std::string& name) const {
    return lists_ && !contains(lists_->failures, name);
  }

  /// They are no part of a plan's value: it equals itself after a round trip through a file.
  bool operator==(const KnownNames& /*other*/) const { return true; }

private:
  struct Lists {
    std::vector<std::string> clusters;
    std::vector<std::string> failures;
  };

  std::shared_ptr<const Lists> lists_;
};

} // namespace gwplace::detail
