// Instances as folders of CSV files, and plans as CSV. docs/reference/files.md describes the
// formats.
//
// Readers throw `InputError` with the file and line of each problem.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <array>
#include <cstddef>
#include <filesystem>
#include <ostream>
#include <string>
#include <unordered_map>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/io/csv_writer.hpp"
#include "gwplace/io/detail/text/sheets.hpp"
#include "gwplace/io/file.hpp"
#include "gwplace/io/read_options.hpp"

namespace gwplace {
namespace detail {

GWPLACE_INLINE Loaded read_sheets(const Folder<>& folder, const ReadOptions& options);
GWPLACE_INLINE Loaded read_folder(const std::filesystem::path& folder, const ReadOptions& options);
GWPLACE_INLINE LatencyTable read_latency_stream(std::istream& in, const std::string& name,
                                                const ReadOptions& options);
GWPLACE_INLINE LatencyTable read_latency_file(const std::filesystem::path& file,
                                              const ReadOptions& options);
GWPLACE_INLINE DemandTable read_demand_stream(std::istream& in, const std::string& name,
                                              const ReadOptions& options);
GWPLACE_INLINE void emit_sheets(const PlainRecords& records, const View& view, const SheetSink& add,
                                const SolveDefaults& defaults = {});
GWPLACE_INLINE void write_sheets(const std::filesystem::path& folder, const PlainRecords& records,
                                 const View& view, const SolveDefaults& defaults);

} // namespace detail

/// Reads a folder with `clusters.csv`, `regions.csv` and the other sheets. Throws `InputError` with
/// the file and line of each problem.
template <class Path = std::filesystem::path>
[[nodiscard]] Loaded read_csv_instance(const Path& folder, const ReadOptions& options = {}) {
  return detail::read_folder(folder, options);
}

/// Whether a file of this name would be read as part of an instance's folder.
[[nodiscard]] GWPLACE_API bool is_instance_file(const std::filesystem::path& file);

/// Reads one file in any form that `latency.csv` may have. Rows are regions, unless the corner
/// says `cluster` or `to`. `options.latency_model` has no coordinates to work on, and is refused.
template <class Path = std::filesystem::path>
[[nodiscard]] LatencyTable read_latency_table(const Path& file, const ReadOptions& options = {}) {
  return detail::read_latency_file(file, options);
}

/// Reads one file in any form that `demand.csv` may have, and gives requests a second.
[[nodiscard]] GWPLACE_API DemandTable read_demand_table(const std::filesystem::path& file,
                                                        const ReadOptions& options = {});

/// Writes the files that the instance needs, all or none. Deletes nothing, so it throws
/// `InputError` if the folder has a further sheet that would be read along with them.
template <class Real, class Id>
void write_csv_instance(const std::filesystem::path& folder, const Instance<Real, Id>& instance,
                        const SolveDefaults& defaults = {}) {
  detail::write_sheets(folder, detail::to_plain(detail::records_of(instance)),
                       detail::view_of(instance), defaults);
}

/// Writes a plan as one table. It has a row a route, with its cluster's replicas and load beside
/// it; then a row, without a region, for each open cluster that has no route in normal operation,
/// or has `replicas_by_period`; then the failovers' routes. The columns from `backups` on are there
/// only if the plan uses them.
template <class Real, class Id> void write_csv_plan(std::ostream& out, const Plan<Real, Id>& plan) {
  using namespace detail;
  struct Open {
    std::string replicas = "0";
    std::string load_rps = "0";
    std::string types;
    std::string reserved;
    bool routed = false;
  };
  bool reserves = false;
  bool scales = false;
  std::unordered_map<std::string, Open> open;
  for (const auto& cluster : plan.clusters()) {
    std::vector<std::string> types;
    for (const TypeCount& part : cluster.types.value_or(std::vector<TypeCount>{})) {
      types.push_back(part.type + "=" + std::to_string(part.replicas));
    }
    open[label(cluster.id)] = {std::to_string(cluster.replicas),
                               csv_number(widen(cluster.load_rps)), csv_text(joined_list(types)),
                               cluster.reserved ? std::to_string(*cluster.reserved) : ""};
    reserves = reserves || cluster.reserved;
    scales = scales || cluster.replicas_by_period;
  }
  const std::array<bool, 4> used{
      plan.is_steady(),
      detail::any_of(plan.routes(), [](const auto& route) { return route.backend; }), reserves,
      scales};
  const auto write = [&](std::vector<std::string> cells, const std::array<std::string, 4>& more) {
    for (std::size_t k = 0; k < more.size(); ++k) {
      if (used[k]) {
        cells.push_back(more[k]);
      }
    }
    out << csv_line(cells);
  };
  const auto write_routes = [&](const auto& routes, const std::string& failure) {
    for (const auto& route : routes) {
      Open& at = open[label(route.cluster)];
      at.routed = true;
      std::vector<std::string> backups;
      for (const auto& backup : route.backups.value_or(std::vector<Backup<Real, Id>>{})) {
        backups.push_back(label(backup.cluster) + "=" + exact_text(widen(backup.fraction)));
      }
      write(
          {csv_text(label(route.region)), csv_text(label(route.cluster)),
           csv_number(widen(route.fraction)), csv_number(widen(route.latency_ms)), at.replicas,
           at.load_rps, at.types, route.estimated ? "true" : "false",
           csv_text(route.period.value_or("")), csv_text(failure)},
          {csv_text(joined_list(backups)), csv_text(route.backend.value_or("")), at.reserved, ""});
    }
  };
  write({"region", "cluster", "fraction", "latency_ms", "replicas", "load_rps", "types",
         "estimated", "period", "failure"},
        {"backups", "backend", "reserved", "replicas_by_period"});
  write_routes(plan.routes(), "");
  for (const auto& cluster : plan.clusters()) {
    std::vector<std::string> counts;
    for (const int count : cluster.replicas_by_period.value_or(std::vector<int>{})) {
      counts.push_back(std::to_string(count));
    }
    if (const Open& at = open[label(cluster.id)]; !at.routed || !counts.empty()) {
      write(
          {"", csv_text(label(cluster.id)), "", "", at.replicas, at.load_rps, at.types, "", "", ""},
          {"", "", at.reserved, csv_text(joined_list(counts))});
    }
  }
  for (const auto& failover : plan.failovers()) {
    write_routes(failover.routes, failover.failure);
  }
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/io/csv.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
