// Instances as folders of CSV files, and plans as CSV. docs/files.md describes the formats.
//
// Readers throw `InputError` with the file and line of each problem.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <ostream>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "gwplace/io/detail/csv_folder.hpp"
#include "gwplace/io/detail/csv_output.hpp"

#include "gwplace/io/file.hpp"
#include "gwplace/io/read_options.hpp"
#include "gwplace/model/plan.hpp"

namespace gwplace {

// The readers are templates so that a host that does not call them does not compile them.

template <class Path = std::filesystem::path>
[[nodiscard]] Loaded read_csv_instance(const Path& folder, const ReadOptions& options = {}) {
  return detail::read_sheets(detail::Folder<detail::PathFor<Path>>(folder), options);
}

/// A latency file without an instance: its labels, in the order in which it first gives them.
struct LatencyTable {
  std::vector<std::string> regions;
  std::vector<std::string> clusters;
  PairTable latency_ms;
  std::vector<std::string> notes;
};

namespace detail {

template <class Stream>
LatencyTable read_latency_stream(Stream& in, const std::string& name, const ReadOptions& options) {
  Findings findings;
  Habits habits;
  CsvFile<Stream> file(in, name, options, findings, habits);
  MatrixReader reader(file, latency_matrix, nullptr, nullptr, options.limits);
  // The first pass finds the labels, and so the size of the table.
  const Findings before = findings;
  reader.read([] {},
              [&](const MatrixEntry&) {
                if (reader.rows.labels.size() >
                    options.limits.max_pairs / reader.columns.labels.size()) {
                  refuse_input(name, file.rows.line(),
                               past_limit("pairs", options.limits.max_pairs, "max_pairs"));
                }
                return true;
              });
  findings.throw_if_any();
  findings = before;
  LatencyTable table{reader.rows.labels.names(), reader.columns.labels.names(), {}, {}};
  if (table.regions.empty() || table.clusters.empty()) {
    refuse_input(name, file.header_line, "it has no latencies");
  }
  reader.read(
      [&] {
        table.latency_ms = {table.regions.size(), table.clusters.size()};
      },
      [&](const MatrixEntry& entry) { return store(table.latency_ms, entry); });
  findings.throw_if_any();
  count_gaps(table.latency_ms, name, findings);
  table.notes = findings.notes();
  return table;
}

} // namespace detail

/// Reads one file in any form that `latency.csv` may have. Rows are regions, unless the corner
/// says `cluster` or `to`. `options.latency_model` has no coordinates to work on, and is refused.
template <class Path = std::filesystem::path>
[[nodiscard]] LatencyTable read_latency_table(const Path& file, const ReadOptions& options = {}) {
  if (options.latency_model) {
    throw InputError("a latency model needs an instance, with its coordinates");
  }
  const detail::PathFor<Path>& path = file;
  auto in = detail::open_input(path, options.limits);
  return detail::read_latency_stream<std::istream>(in, path.string(), options);
}

/// Writes the files that the instance needs, all or none. Deletes nothing, so it throws
/// `InputError` if the folder has a further sheet that would be read along with them.
template <class Real, class Id>
void write_csv_instance(const std::filesystem::path& folder, const Instance<Real, Id>& instance) {

  detail::StagedFiles<> staged;
  staged.make_folder(folder);
  const detail::Folder<> old(folder);
  detail::emit_sheets(instance, [&](detail::Sheet sheet, bool needed,
                                    const detail::SheetWriter& write) {
    if (needed) {
      staged.add(old.name(sheet), write);
    } else if (old.has(sheet)) {
      detail::refuse_output(folder, "its " + detail::file_name(sheet) +
                                        " is no part of this instance, but would be read with it; "
                                        "remove that file, or choose another folder");
    }
  });
  staged.commit();
}

/// A row a route, with its cluster's replicas and load beside it; then a row, without a region,
/// for each open cluster that has no route in normal operation; then the failovers' routes.
template <class Real, class Id> void write_csv_plan(std::ostream& out, const Plan<Real, Id>& plan) {
  using namespace detail;
  struct Open {
    std::string replicas = "0";
    std::string load_rps = "0";
    std::string types;
    bool routed = false;
  };
  std::unordered_map<std::string, Open> open;
  for (const auto& cluster : plan.clusters()) {
    std::vector<std::string> types;
    for (const TypeCount& part : cluster.types.value_or(std::vector<TypeCount>{})) {
      types.push_back(part.type + "=" + std::to_string(part.replicas));
    }
    open[label(cluster.id)] = {csv_cell(cluster.replicas), csv_number(widen(cluster.load_rps)),
                               csv_cell(types)};
  }
  const auto write_routes = [&](const auto& routes, const std::string& failure) {
    for (const auto& route : routes) {
      Open& at = open[label(route.cluster)];
      at.routed = true;
      out << csv_line({csv_text(label(route.region)), csv_text(label(route.cluster)),
                       csv_number(widen(route.fraction)), csv_number(widen(route.latency_ms)),
                       at.replicas, at.load_rps, at.types, csv_cell(route.estimated),
                       csv_cell(route.period), csv_text(failure)});
    }
  };
  out << "region,cluster,fraction,latency_ms,replicas,load_rps,types,estimated,period,failure\n";
  write_routes(plan.routes(), "");
  for (const auto& cluster : plan.clusters()) {
    if (const Open& at = open[label(cluster.id)]; !at.routed) {
      out << csv_line({"", csv_text(label(cluster.id)), "", "", at.replicas, at.load_rps, at.types,
                       "", "", ""});
    }
  }
  for (const auto& failover : plan.failovers()) {
    write_routes(failover.routes, failover.failure);
  }
}

} // namespace gwplace
