#pragma once

#include <algorithm>
#include <filesystem>
#include <istream>
#include <ostream>
#include <string>

#include "gwplace/io/csv.hpp"
#include "gwplace/io/detail/assembly/instance_assembly.hpp"
#include "gwplace/io/detail/csv/csv_folder.hpp"
#include "gwplace/io/detail/csv/csv_output.hpp"

namespace gwplace {
namespace detail {

GWPLACE_INLINE Loaded read_sheets(const Folder<>& folder, const ReadOptions& options) {
  require_sound(options);
  Habits habits;
  for (bool again = false;; again = true) {
    InstanceDraft<> draft(options);
    SheetReader<>(folder, draft, habits).run();
    if (again || !habits.learnt_late()) {
      return assemble(draft);
    }
  }
}

GWPLACE_INLINE Loaded read_folder(const std::filesystem::path& folder, const ReadOptions& options) {
  return read_sheets(list_folder(folder), options);
}

GWPLACE_INLINE LatencyTable read_latency_stream(std::istream& in, const std::string& name,
                                                const ReadOptions& options) {
  require_sound(options);
  ReadLog<> log;
  Habits habits;
  CsvFile<> file(in, name, options, log, habits);
  MatrixReader<> reader(file, latency_matrix, nullptr, nullptr);
  const Labels<>& regions = reader.rows.labels;
  const Labels<>& clusters = reader.columns.labels;
  // The first pass finds the labels, and so the size of the table.
  const ReadLog<>::Mark before = log.mark();
  reader.read([] {},
              [&](const MatrixEntry&) {
                if (regions.size() > options.limits.max_pairs / clusters.size()) {
                  refuse_past(name, file.rows.line(), "pairs", options.limits.max_pairs,
                              "max_pairs");
                }
                return true;
              });
  review_options(options, log);
  log.throw_if_any();
  log.return_to(before);
  LatencyTable table{regions.names(), clusters.names(), {}, {}};
  if (table.regions.empty() || table.clusters.empty()) {
    refuse_input(name, file.header_line, "it has no latencies");
  }
  PairStore<> store;
  reader.read(
      [&] {
        store = {{table.regions.size(), table.clusters.size()}, options.repeats_percentile};
      },
      [&](const MatrixEntry& entry) { return store.add(entry); });
  log.throw_if_any();
  table.latency_ms = store.finish(name, log);
  review_diagonal(table.latency_ms, regions, clusters, options.diagonal_ms, name, log);
  count_gaps(table.latency_ms, name, log);
  return with_notes(std::move(table), log.notes());
}

GWPLACE_INLINE LatencyTable read_latency_file(const std::filesystem::path& file,
                                              const ReadOptions& options) {
  if (options.latency_model) {
    throw InputError("a latency model needs an instance, with its coordinates");
  }
  std::ifstream in = open_input(file, options.limits);
  return read_latency_stream(in, file.string(), options);
}

GWPLACE_INLINE DemandTable read_demand_stream(std::istream& in, const std::string& name,
                                              const ReadOptions& options) {
  ReadLog<> log;
  Habits habits;
  CsvFile<> file(in, name, options, log, habits);
  require_sound(options);
  return to_demand_table(DemandReader<>(file, nullptr).read(), name, options, log);
}

GWPLACE_INLINE void emit_sheets(const PlainRecords& records, const View& view, const SheetSink& add,
                                const SolveDefaults& defaults) {
  const auto add_list = [&](Sheet sheet, const auto& list, bool always) {
    add(sheet, always || !list.empty(), [&](std::ostream& out) { write_records(out, list); });
  };
  const auto add_table = [&](Sheet sheet, const PairTable* table) {
    add(sheet, table != nullptr, [&](std::ostream& out) { write_pairs(out, records, *table); });
  };
  add_list(Sheet::clusters, records.clusters, true);
  add_list(Sheet::regions, records.regions, true);
  add_list(Sheet::replica_types, records.replica_types, false);
  add_list(Sheet::quotas, records.quotas, false);
  add_list(Sheet::failure_domains, records.failure_domains, false);
  add_list(Sheet::rules, records.rules, false);
  add_list(Sheet::rule_terms, term_rows(records.rules), false);
  add_list(Sheet::backends, records.backends, false);
  add_list(Sheet::backend_latency, records.backend_latency, false);
  add(Sheet::measured, false, {});
  add_table(Sheet::latency, records.latency.get());
  add_table(Sheet::route_cost, records.route_costs.get());
  add(Sheet::demand, !view.periods.empty(),
      [&](std::ostream& out) { write_demand(out, records, view); });
  add(Sheet::settings, records.settings != Settings<>{} || defaults != SolveDefaults{},
      [&](std::ostream& out) {
        out << "setting,value\n";
        write_settings(out, records.settings);
        write_settings(out, defaults);
      });
}

GWPLACE_INLINE void write_sheets(const std::filesystem::path& folder, const PlainRecords& records,
                                 const View& view, const SolveDefaults& defaults) {
  StagedFiles<> staged;
  staged.make_folder(folder);
  const Folder<> old = list_folder(folder);
  const auto stage = [&](Sheet sheet, bool needed, const SheetWriter& write) {
    if (needed) {
      staged.add(old[sheet].name, write);
    } else if (old.has(sheet)) {
      refuse_output(folder, "its " + file_name(sheet) +
                                " is no part of this instance, but would be read with it; "
                                "remove that file, or choose another folder");
    }
  };
  emit_sheets(records, view, stage, defaults);
  staged.commit();
}

GWPLACE_LAZY DemandTable read_demand_file(const std::filesystem::path& file,
                                          const ReadOptions& options) {
  std::ifstream in = open_input(file, options.limits);
  DemandTable table = read_demand_stream(in, file.string(), options);
  double peak = 0;
  for (std::size_t p = 0; p < table.periods.size(); ++p) {
    double total = 0;
    for (const std::vector<double>& row : table.rps) {
      total += row[p];
    }
    peak = std::max(peak, total);
  }
  if (peak <= options.counts_above_rps.value_or(infinity) ||
      !any_of(table.coded_notes, [](const Note& note) { return note.code == "unit_missing"; })) {
    return table;
  }
  ReadOptions counting = options;
  counting.counts_per = "period";
  in = open_input(file, options.limits);
  table = read_demand_stream(in, file.string(), counting);
  std::vector<Note> notes = std::move(table.coded_notes);
  notes.insert(notes.begin(),
               warning_note("counts_assumed",
                            printable(file.string()) +
                                ": its whole numbers have no unit, and as rates they would reach " +
                                words::quantity(peak) +
                                " requests a second, so they are read as counts for each period; "
                                "--counts-per second reads them as rates"));
  return with_notes(DemandTable{table.regions, table.periods, std::move(table.rps)}, notes);
}

} // namespace detail

GWPLACE_BEGIN_API(csv)

GWPLACE_DEFINE bool is_instance_file(const std::filesystem::path& file) {
  return detail::sheet_in(file) != detail::none;
}

GWPLACE_DEFINE DemandTable read_demand_table(const std::filesystem::path& file,
                                             const ReadOptions& options) {
  return detail::read_demand_file(file, options);
}

GWPLACE_END_API(csv);

} // namespace gwplace
