#pragma once

#include <algorithm>
#include <cstddef>
#include <fstream>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/io/detail/assembly/trace_rows.hpp"
#include "gwplace/io/detail/csv/csv_demand.hpp"
#include "gwplace/io/detail/json/prometheus_reader.hpp"
#include "gwplace/io/trace.hpp"

namespace gwplace::detail {

GWPLACE_LAZY DemandGrid response_grid(const std::filesystem::path& file, const ReadOptions& table,
                                      PrometheusOptions options, ReadLog<>& log) {
  options.allow_partial = options.allow_partial || table.allow_partial;
  options.counts_per = options.counts_per ? options.counts_per : table.counts_per;
  std::ifstream in = open_input(file, options.limits);
  const DemandSeries series = PrometheusReader<>(file.string(), options, true).read(in);
  for (const Note& note : series.coded_notes) {
    log.add_note(note);
  }
  log.used("counts_per");
  DemandGrid grid;
  // A sample looks back over its step, and a name is the start of its period.
  const double step = usual_step(series.times);
  for (const double time : series.times) {
    grid.periods.add(utc_text(time - step));
  }
  for (std::size_t s = 0; s < series.regions.size(); ++s) {
    std::vector<double>& row = grid.rps[grid.add_region(series.regions[s], 0)];
    for (const std::optional<double>& sample : series.rps[s]) {
      row.push_back(sample.value_or(no_demand));
    }
  }
  return grid;
}

GWPLACE_LAZY DemandGrid table_grid(const std::filesystem::path& path, Labels<> ids,
                                   const TraceOptions& options, ReadLog<>& log) {
  for (const auto& alias : options.aliases) { // These too tell which way the table runs.
    ids.add(alias.first);
  }
  std::ifstream in = open_input(path, options.table.limits);
  Habits habits;
  const std::string name = path.string();
  CsvFile<> file(in, name, options.table, log, habits);
  DemandGrid grid = DemandReader<>(file, &ids).read();
  log.throw_if_any();
  return grid;
}

/// Adds the row of each alias to that of its region.
GWPLACE_LAZY DemandGrid with_aliases(DemandGrid given, const Labels<>& ids,
                                     const std::map<std::string, std::string>& aliases,
                                     const std::string& file) {
  std::vector<std::size_t> positions = ids.match_all(given.regions.names());
  std::vector<std::size_t> targets;
  for (const auto& [text, region] : aliases) {
    const std::size_t k = given.regions.match(text, Fit::words).at;
    targets.push_back(ids.match(region).at);
    if (k == none || targets.back() == none) {
      refuse_input(file, 0,
                   "the alias of " + shown(text) + " cannot apply: " +
                       (k == none ? given.regions.unknown("the label", text)
                                  : ids.unknown("region", region)),
                   "aliases");
    }
    positions[k] = targets.back();
  }
  DemandGrid grid{{}, {}, std::move(given.periods), {}};
  for (std::size_t k = 0; k < positions.size(); ++k) {
    const std::string& text =
        contains(targets, positions[k]) ? ids[positions[k]] : given.regions[k];
    std::vector<double>& sum = grid.rps[grid.add_region(text, given.lines[k])];
    sum.resize(grid.periods.size());
    for (std::size_t p = 0; p < sum.size(); ++p) {
      const double part = given.rps[k][p];
      sum[p] = sum[p] == no_demand || part == no_demand ? no_demand : sum[p] + part;
    }
  }
  return grid;
}

/// A row of totals would be the peak of the whole trace.
GWPLACE_LAZY void drop_sums(DemandTable& table, const std::string& file, ReadLog<>& log) {
  for (std::size_t p = table.periods.size(); p-- > 0 && table.periods.size() > 1;) {
    if (const std::string& name = table.periods[p]; !any_of(name, is_digit) && names_a_sum(name)) {
      log.note("sum_left_out", file, "left out " + shown(name) + ", as a sum of the periods");
      const auto at = static_cast<std::ptrdiff_t>(p);
      table.periods.erase(table.periods.begin() + at);
      for (std::vector<double>& row : table.rps) {
        row.erase(row.begin() + at);
      }
    }
  }
}

GWPLACE_JSON_INLINE DemandTable read_trace_file(const View& view, const std::filesystem::path& file,
                                                const TraceOptions& options) {
  const ReadOptions& table = options.table;
  require_sound(table);
  const std::string name = file.string();
  const Labels<> ids = region_labels(view);
  const bool is_response = starts_as_json(file, table);
  ReadLog<> log;
  DemandGrid given = is_response ? response_grid(file, table, options.response, log)
                                 : table_grid(file, ids, options, log);
  review_options(table, log);
  if (!options.aliases.empty()) {
    given = with_aliases(std::move(given), ids, options.aliases, name);
  }

  DemandGrid grid{{}, {}, std::move(given.periods), {}};
  for (const std::size_t k : trace_rows(ids, given.regions.names(), given.totals(), name, log)) {
    const std::size_t i = grid.add_region(ids[grid.regions.size()], given.lines[k]);
    grid.rps[i] = std::move(given.rps[k]);
  }
  // A response's reader has refused the gaps that were not allowed.
  close_gaps(grid, {}, name, {.allow_partial = is_response || table.allow_partial}, log);
  log.throw_if_any();

  DemandTable trace{ids.names(), grid.periods.names(), std::move(grid.rps)};
  drop_sums(trace, name, log);
  review_rises(trace.regions, trace.periods, trace.rps, name, log);
  return with_notes(std::move(trace), log.notes());
}

} // namespace gwplace::detail
