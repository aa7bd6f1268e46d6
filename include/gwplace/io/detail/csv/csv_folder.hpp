// The files of an instance folder, and the order in which they are read.
#pragma once

#include <algorithm>

#include <cstddef>
#include <filesystem>
#include <fstream>
#include <memory>
#include <string>
#include <system_error>
#include <vector>

#include "gwplace/io/detail/assembly/references.hpp"
#include "gwplace/io/detail/csv/csv_demand.hpp"
#include "gwplace/io/detail/csv/csv_pairs.hpp"
#include "gwplace/io/detail/csv/csv_records.hpp"
#include "gwplace/io/detail/text/sheets.hpp"

namespace gwplace::detail {

/// The position of the sheet that a file is named after, or `none`.
GWPLACE_LAZY std::size_t sheet_in(const std::filesystem::path& file) {
  const std::string name = file.filename().string();
  if (is_one_of(file.extension().string(), ".csv .tsv") && name[0] != '.' && name[0] != '~') {
    for (std::size_t k = 0; k < sheet_names.size(); ++k) {
      if (squeezed(file.stem().string()) == squeezed(sheet_names[k])) {
        return k;
      }
    }
  }
  return none;
}

/// Takes a file for the sheet that it is named after, or for a lookalike of those it resembles.
GWPLACE_LAZY void sort_into(Folder<>& folder, const std::filesystem::path& file) {
  const std::string name = file.filename().string();
  const std::string stem = squeezed(file.stem().string());
  const std::string extension = file.extension().string();
  const bool workbook = is_one_of(extension, ".xlsx .xlsm .xlsb .xls .ods .numbers");
  if (name.empty() || name[0] == '.' || name[0] == '~' ||
      !(workbook || is_one_of(extension, ".csv .tsv .txt .gz"))) {
    return;
  }
  folder.workbook = workbook ? file.string() : folder.workbook;
  if (const std::size_t k = sheet_in(file); k != none) {
    SheetFile& sheet = folder.sheets[k];
    if (sheet.open) {
      refuse_input(file.string(), 0,
                   "it and " + std::filesystem::path(sheet.name).filename().string() +
                       " both give the " + std::string(sheet_names[k]) + "; remove one");
    }
    sheet.name = file.string();
    sheet.open = [file](const ReadLimits& limits) -> std::unique_ptr<std::istream> {
      return std::make_unique<std::ifstream>(open_input(file, limits));
    };
    return;
  }
  bool resembles = false;
  for (std::size_t k = 0; k < sheet_names.size(); ++k) {
    const std::string sheet = squeezed(sheet_names[k]);
    const std::size_t slips = sheet.ends_with('y') ? 3 : sheet.size() < 6 ? 1 : 2;
    if (stem.find(sheet) != std::string::npos || edit_distance(stem, sheet, 4) <= slips) {
      folder.sheets[k].lookalike = name;
      resembles = resembles || !folder.sheets[k].open;
    }
  }
  if (!resembles && names_a_constraint(file.stem().string())) {
    folder.unread.push_back(name);
  }
}

/// The sheets on disk. Names may be in any case, and end in `.csv` or `.tsv`.
GWPLACE_LAZY Folder<> list_folder(const std::filesystem::path& path) {
  std::error_code error;
  std::vector<std::filesystem::path> files;
  for (std::filesystem::directory_iterator at(path, error), end; !error && at != end;
       at.increment(error)) {
    files.push_back(at->path());
  }
  if (error) {
    refuse_input(path.string(), 0,
                 error == std::errc::not_a_directory
                     ? "it is a file; an instance in CSV is the folder that holds clusters.csv, "
                       "regions.csv and latency.csv"
                     : "it cannot be read: " + error.message());
  }
  std::sort(files.begin(), files.end());
  Folder<> folder;
  for (SheetFile& sheet : folder.sheets) {
    sheet.name = (path / sheet.name).string();
  }
  for (const std::filesystem::path& file : files) {
    sort_into(folder, file);
  }
  return folder;
}

GWPLACE_LAZY class SheetReader {
public:
  SheetReader(const Folder<>& folder, InstanceDraft<>& draft, Habits& habits)
      : folder_(folder), draft_(draft), habits_(habits) {}

  void run() {
    auto& records = draft_.records;
    if (!folder_.workbook.empty() && !folder_.has(Sheet::clusters) &&
        !folder_.has(Sheet::regions)) {
      refuse_input(folder_.workbook, 0,
                   "it is a workbook, which gwplace does not read; save each of its sheets in "
                   "this folder as CSV: clusters.csv, regions.csv and latency.csv");
    }
    for (const std::string& name : folder_.unread) {
      draft_.log.warn("constraint_ignored", "",
                      "the file " + shown(name) +
                          " is ignored, though it may hold constraints; those go in rules.csv, "
                          "quotas.csv and settings.csv");
    }
    require(Sheet::clusters, "");
    require(Sheet::regions, "");
    Region<> region{};
    region.rps = folder_.has(Sheet::demand) || draft_.options.demand_follows ? rps_from_periods : 0;
    const bool clusters = read_list(Sheet::clusters, records.clusters);
    const bool regions = read_list(Sheet::regions, records.regions, region);
    read_list(Sheet::replica_types, records.replica_types);
    read_list(Sheet::quotas, records.quotas);
    read_list(Sheet::failure_domains, records.failure_domains);
    const bool backends = read_list(Sheet::backends, records.backends);
    const bool rules = read_list(Sheet::rules, records.rules);
    if (rules || !folder_.has(Sheet::rules)) {
      read_list(Sheet::rule_terms, draft_.terms);
    }
    if (regions) {
      read_list(Sheet::current_routes, records.current_routes);
    }
    read(Sheet::settings, [&](CsvFile<>& file) { read_settings(file, draft_); });
    if (!draft_.latency_model()) {
      require(Sheet::latency, without_latency);
    }
    // Without all the ids, each reference to a lost one would be a false alarm.
    if (clusters) {
      References<>(draft_).resolve();
    }
    if (regions) {
      read(Sheet::demand, [&](CsvFile<>& file) {
        DemandGrid grid = DemandReader<>(file, &draft_.regions).read();
        if (!draft_.log.has_problem(file.name)) {
          join_demand(std::move(grid), file.name, draft_);
        }
      });
    }
    if (clusters && regions) {
      read_tables();
    }
    if (clusters && (backends || !folder_.has(Sheet::backends))) {
      read_backend_latency();
    }
  }

private:
  void require(Sheet sheet, const std::string& advice) {
    if (!folder_.has(sheet)) {
      const std::string& other = folder_[sheet].lookalike;
      draft_.log.add(
          {"it is missing" + (other.empty() ? "" : ", though there is " + shown(other)) + advice,
           "", "", "", folder_[sheet].name});
    }
  }

  /// Returns whether the file was read to its end.
  template <class Step> bool read(Sheet sheet, Step step) {
    const std::string& name = folder_[sheet].name;
    if (const std::string& other = folder_[sheet].lookalike;
        !other.empty() && !folder_.has(sheet)) {
      draft_.log.warn("file_misspelt", "",
                      "the file " + shown(other) + " is ignored; did you mean " +
                          shown(file_name(sheet)) + "?");
    }
    bool finished = false;
    if (folder_.has(sheet)) {
      draft_.log.attempt([&] {
        const auto in = folder_[sheet].open(draft_.options.limits);
        CsvFile<> file(*in, name, draft_.options, draft_.log, habits_);
        const bool optional = sheet > Sheet::demand;
        if (!optional || !file.has_only_comments()) {
          step(file);
        }
        finished = !draft_.log.full(name) && !file.dropped_rows();
      });
    }
    return finished;
  }

  template <class Record>
  bool read_list(Sheet sheet, std::vector<Record>& list, const Record& blank = {}) {
    return read(sheet, [&](CsvFile<>& file) { read_records(file, draft_, list, blank); });
  }

  void read_tables() {
    draft_.latency_file = folder_[Sheet::latency].name;
    draft_.route_cost_file = folder_[Sheet::route_cost].name;
    const auto read_table = [&](Sheet sheet, std::optional<PairTable>& table,
                                std::vector<std::size_t>& lines) {
      read(sheet, [&](CsvFile<>& file) { table = read_pairs(file, draft_, sheet, lines); });
    };
    std::vector<std::size_t> lines;
    read_table(Sheet::latency, draft_.latency, lines);
    read_table(Sheet::measured, draft_.measured, lines);
    read_table(Sheet::route_cost, draft_.route_costs, draft_.route_cost_lines);
  }

  void read_backend_latency() {
    draft_.leg_file = folder_[Sheet::backend_latency].name;
    const bool any = draft_.backends.size() > 0;
    if (any && !draft_.latency_model()) {
      require(Sheet::backend_latency, without_latency);
    }
    read(Sheet::backend_latency, [&](CsvFile<>& file) {
      if (!folder_.has(Sheet::backends)) {
        require(Sheet::backends, "; it lists the backends that backend_latency.csv names");
      } else {
        draft_.legs = read_legs(file, draft_);
      }
    });
  }

  const Folder<>& folder_;
  InstanceDraft<>& draft_;
  Habits& habits_;
};

} // namespace gwplace::detail
