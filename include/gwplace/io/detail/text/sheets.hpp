// The files of an instance folder, wherever they are kept.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <iosfwd>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/read_options.hpp"

namespace gwplace::detail {

/// Those after `demand` may hold nothing but comments.
enum class Sheet {
  clusters,
  regions,
  latency,
  route_cost,
  demand,
  replica_types,
  quotas,
  failure_domains,
  settings,
  rules,
  rule_terms,
  measured,
  backends,
  backend_latency,
  current_routes
};

inline constexpr std::array<std::string_view, 15> sheet_names{
    "clusters",      "regions",  "latency",         "route_cost",      "demand",
    "replica_types", "quotas",   "failure_domains", "settings",        "rules",
    "rule_terms",    "measured", "backends",        "backend_latency", "current_routes"};

GWPLACE_LAZY std::string file_name(Sheet sheet) {
  return std::string(sheet_names[static_cast<std::size_t>(sheet)]) + ".csv";
}

struct SheetFile {
  std::string name;      ///< Where it is, or would be.
  std::string lookalike; ///< Another file, which may have been meant as this one.
  std::function<std::unique_ptr<std::istream>(const ReadLimits&)> open; ///< Empty if it is absent.
};

GWPLACE_LAZY struct Folder {
  Folder() {
    for (std::size_t k = 0; k < sheets.size(); ++k) {
      sheets[k].name = file_name(static_cast<Sheet>(k));
    }
  }

  [[nodiscard]] const SheetFile& operator[](Sheet sheet) const {
    return sheets[static_cast<std::size_t>(sheet)];
  }
  [[nodiscard]] bool has(Sheet sheet) const { return (*this)[sheet].open != nullptr; }

  std::array<SheetFile, sheet_names.size()> sheets;
  std::string workbook;            ///< The path of one that is in the folder.
  std::vector<std::string> unread; ///< Other files, whose names speak of constraints.
};

using SheetWriter = std::function<void(std::ostream&)>;

/// Is offered each sheet, with whether the instance needs it.
using SheetSink = std::function<void(Sheet, bool needed, const SheetWriter&)>;

} // namespace gwplace::detail
