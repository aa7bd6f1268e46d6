// The files of an instance folder, and the order in which they are read.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "gwplace/io/detail/csv_pairs.hpp"
#include "gwplace/io/detail/csv_records.hpp"

namespace gwplace::detail {

enum class Sheet {
  clusters,
  regions,
  latency,
  route_cost,
  demand,
  replica_types,
  quotas,
  failure_domains,
  settings
};

inline constexpr std::array<std::string_view, 9> sheet_names{
    "clusters",      "regions", "latency",         "route_cost", "demand",
    "replica_types", "quotas",  "failure_domains", "settings"};

inline std::string file_name(Sheet sheet) {
  return std::string(sheet_names[static_cast<std::size_t>(sheet)]) + ".csv";
}

/// The sheets in a folder. Names may be in any case, and end in `.csv` or `.tsv`.
template <class Path = std::filesystem::path> class Folder {
public:
  explicit Folder(const Path& path) : path_(path) {
    std::error_code error;
    std::vector<Path> files;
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
    for (const Path& file : files) {
      sort_in(file);
    }
  }

  [[nodiscard]] bool has(Sheet sheet) const { return !found(sheet).empty(); }

  /// Where the sheet is, or would be.
  [[nodiscard]] std::string name(Sheet sheet) const {
    return (has(sheet) ? found(sheet) : path_ / file_name(sheet)).string();
  }

  /// A file that may have been meant as an absent sheet; empty if there is none.
  [[nodiscard]] std::string lookalike(Sheet sheet) const {
    return has(sheet) ? "" : lookalikes_[static_cast<std::size_t>(sheet)];
  }

  [[nodiscard]] auto open(Sheet sheet, const ReadLimits& limits) const {
    return open_input(found(sheet), limits);
  }

private:
  [[nodiscard]] const Path& found(Sheet sheet) const {
    return sheets_[static_cast<std::size_t>(sheet)];
  }

  void sort_in(const Path& file) {
    const std::string name = file.filename().string();
    const std::string stem = squeezed(file.stem().string());
    const std::string extension = file.extension().string();
    if (name.empty() || name[0] == '.' || name[0] == '~' ||
        !is_one_of(extension, ".csv .tsv .txt .xlsx .xls .ods .gz")) {
      return;
    }
    for (std::size_t k = 0; k < sheet_names.size(); ++k) {
      const std::string sheet = squeezed(sheet_names[k]);
      if (stem == sheet && is_one_of(extension, ".csv .tsv")) {
        if (!sheets_[k].empty()) {
          refuse_input(file.string(), 0,
                       "it and " + sheets_[k].filename().string() + " both give the " +
                           std::string(sheet_names[k]) + "; remove one");
        }
        sheets_[k] = file;
      } else if (stem.find(sheet) != std::string::npos ||
                 edit_distance(stem, sheet, 4) < (sheet.ends_with('y') ? 4U : 3U)) {
        lookalikes_[k] = name;
      }
    }
  }

  Path path_;
  std::array<Path, sheet_names.size()> sheets_;
  std::array<std::string, sheet_names.size()> lookalikes_;
};

template <class Source, class Draft> class SheetReader {
public:
  SheetReader(const Source& folder, Draft& draft, Habits& habits)
      : folder_(folder), draft_(draft), habits_(habits) {}

  void run() {
    auto& records = draft_.records;
    require(Sheet::clusters, "");
    require(Sheet::regions, "");
    Region<> region{};
    region.rps = folder_.has(Sheet::demand) ? rps_from_periods : 0;
    const bool clusters = read_list(Sheet::clusters, records.clusters);
    const bool regions = read_list(Sheet::regions, records.regions, region);
    read_list(Sheet::replica_types, records.replica_types);
    read_list(Sheet::quotas, records.quotas);
    read_list(Sheet::failure_domains, records.failure_domains);
    read(Sheet::settings, [&](auto& file) { read_settings(file, draft_); });
    const bool estimating = draft_.latency_model().has_value();
    if (!estimating) {
      require(Sheet::latency, without_latency);
    }
    // Without all the ids, each reference to a lost one would be a false alarm.
    if (clusters) {
      draft_.join();
    }
    if (regions) {
      read(Sheet::demand, [&](auto& file) { read_demand(file, draft_); });
    }
    if (clusters && regions) {
      read_tables(estimating);
    }
  }

private:
  void require(Sheet sheet, const std::string& advice) {
    if (!folder_.has(sheet)) {
      const std::string other = folder_.lookalike(sheet);
      draft_.findings.add(
          {"it is missing" + (other.empty() ? "" : ", though there is " + shown(other)) + advice,
           "", "", "", folder_.name(sheet)});
    }
  }

  /// Returns whether the file was read to its end.
  template <class Step> bool read(Sheet sheet, Step step) {
    const std::string name = folder_.name(sheet);
    if (const std::string other = folder_.lookalike(sheet); !other.empty()) {
      draft_.findings.warn("", "the file " + shown(other) + " is ignored; did you mean " +
                                   shown(file_name(sheet)) + "?");
    }
    bool finished = false;
    if (folder_.has(sheet)) {
      draft_.findings.attempt([&] {
        auto in = folder_.open(sheet, draft_.options.limits);
        CsvFile<> file(in, name, draft_.options, draft_.findings, habits_);
        step(file);
        finished = !draft_.findings.full(name) && !file.dropped_rows();
      });
    }
    return finished;
  }

  template <class Record>
  bool read_list(Sheet sheet, std::vector<Record>& list, const Record& blank = {}) {
    return read(sheet, [&](auto& file) { read_records(file, draft_, list, blank); });
  }

  void read_tables(bool estimating) {
    draft_.latency_file = folder_.name(Sheet::latency);
    draft_.route_cost_file = folder_.name(Sheet::route_cost);
    read(Sheet::latency, [&](auto& file) {
      std::vector<std::size_t> lines;
      draft_.latency = read_pairs(file, draft_, latency_matrix, estimating, lines);
      if (!estimating) {
        count_gaps(*draft_.latency, file.name, draft_.findings);
      }
    });
    read(Sheet::route_cost, [&](auto& file) {
      draft_.route_costs =
          read_pairs(file, draft_, route_cost_matrix, false, draft_.route_cost_lines);
    });
  }

  const Source& folder_;
  Draft& draft_;
  Habits& habits_;
};

/// `folder` is a `Folder`, or anything with its members.
template <class I = Instance<>, class Source>
Loaded read_sheets(const Source& folder, const ReadOptions& options) {
  Habits habits;
  for (bool again = false;; again = true) {
    Draft<I> draft(options);
    SheetReader(folder, draft, habits).run();
    if (again || !habits.learnt_late()) {
      return draft.finish();
    }
  }
}

} // namespace gwplace::detail
