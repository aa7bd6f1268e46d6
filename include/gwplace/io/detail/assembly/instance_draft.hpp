// An instance while it is being read: its records, and the line that each came from.
#pragma once

#include <cstddef>

#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <unordered_map>
#include <utility>
#include <vector>

#include "gwplace/io/detail/assembly/pair_store.hpp"
#include "gwplace/io/detail/meaning/fields.hpp"
#include "gwplace/io/detail/meaning/labels.hpp"
#include "gwplace/io/detail/meaning/zones.hpp"
#include "gwplace/io/detail/text/read_log.hpp"
#include "gwplace/io/read_options.hpp"
#include "gwplace/model/instance.hpp"

namespace gwplace::detail {

struct Origin {
  std::string file;
  std::size_t line = 0;
};

// A record's name, as the instance's own validation gives it.
GWPLACE_LAZY std::string item_of(const Cluster<>& cluster) { return named("cluster", cluster.id); }
GWPLACE_LAZY std::string item_of(const Region<>& region) { return named("region", region.id); }
GWPLACE_LAZY std::string item_of(const Quota& quota) { return named("quota", quota.provider); }
GWPLACE_LAZY std::string item_of(const Rule<>& rule) { return named("rule", rule.name); }
GWPLACE_LAZY std::string item_of(const RuleTermRow& row) {
  return named("a term of rule", row.rule);
}
GWPLACE_LAZY std::string item_of(const Settings<>& /*settings*/) { return "settings"; }
GWPLACE_LAZY std::string item_of(const FailureDomain<>& domain) {
  return named("failure domain", domain.name);
}
GWPLACE_LAZY std::string item_of(const ReplicaType<>& type) {
  return named("cluster", type.cluster) + named(" type", type.type);
}

GWPLACE_LAZY std::string item_of(const BackendSite<>& backend) {
  return named("backend", backend.id);
}

/// A pair of a cluster and a backend that a file lists, with or without a latency.
struct ListedLeg {
  std::size_t cluster;
  std::size_t backend;
  std::optional<double> transfer_per_gb;
  std::size_t line;
};

struct DraftLegs {
  PairTable ms; ///< A row a cluster, and a column a backend.
  List<ListedLeg> listed;
};

/// The `rps` of a region that leaves it to the periods.
inline constexpr double rps_from_periods = -1;

inline constexpr const char* without_latency =
    "; add it, or choose a latency model (--latency-model) to estimate latency "
    "from lat and lon";

GWPLACE_LAZY class InstanceDraft {
public:
  explicit InstanceDraft(const ReadOptions& given) : options(given) {}

  const ReadOptions& options;
  ReadLog<> log;
  PlainRecords records;
  std::vector<RuleTermRow> terms; ///< Until they are given to their rules.
  List<Origin> term_origins;
  Labels<> clusters;
  Labels<> regions;
  Labels<> backends;
  std::optional<PairTable> latency;
  std::string latency_file;
  std::optional<PairTable> measured; ///< Wins over `latency` and over estimates.
  List<FailedProbe> failed_probes;   ///< No estimate makes these pairs usable.
  std::optional<PairTable> route_costs;
  std::string route_cost_file;
  std::vector<std::size_t> route_cost_lines; ///< By region: where its costs start.

  std::optional<DraftLegs> legs;
  std::string leg_file;

  std::optional<LatencyModel> default_model; ///< From the settings.
  SolveDefaults solve_defaults;

  [[nodiscard]] std::optional<LatencyModel> latency_model() const {
    return options.latency_model ? options.latency_model : default_model;
  }

  /// Calls `visit(field, value)` for all that the settings of a file may hold.
  template <class Visit> void for_each_setting(Visit visit) {
    for_each_column(records.settings, visit);
    visit({"latency_model"}, default_model);
    for_each_column(solve_defaults, visit);
  }

  /// Keeps a record that is not a repeat.
  template <class Record> void add(std::vector<Record>& list, Record record, const Origin& at) {
    if (list.size() >= options.limits.max_records) {
      refuse_past(at.file, at.line, "records", options.limits.max_records, "max_records");
    }
    if constexpr (std::is_same_v<Record, RuleTermRow>) {
      term_origins.push_back(at); // Terms add up, so they may repeat.
    } else if (!locate(item_of(record), at)) {
      return;
    }
    if constexpr (std::is_same_v<Record, Cluster<>>) {
      clusters.add(record.id);
    } else if constexpr (std::is_same_v<Record, Region<>>) {
      regions.add(record.id);
    } else if constexpr (std::is_same_v<Record, BackendSite<>>) {
      backends.add(record.id);
    }
    list.push_back(std::move(record));
  }

  /// Remembers where an item stands. Returns false, with a problem, if it stood elsewhere before.
  bool locate(const std::string& item, const Origin& at) {
    const auto [entry, added] = origins_.try_emplace(item, at);
    if (!added) {
      log.add({item + " is repeated; it is first on line " + std::to_string(entry->second.line),
               item, "id", "", at.file, at.line});
    }
    return added;
  }

  /// Adds a problem at the line of its item.
  void add_located(InputProblem problem) {
    Origin at = origin(problem.item == "settings" ? problem.column : problem.item);
    if (at.file.empty() && problem.column.starts_with("target_")) { // It lacks its other half.
      at = origin(problem.column == "target_ms" ? "target_share" : "target_ms");
    }
    if (at.file.empty() && problem.column == "cost") {
      constexpr std::size_t start = std::string_view("region '").size();
      const std::size_t i =
          regions.find(problem.item.substr(start, problem.item.find("' to cluster '") - start));
      at = {route_cost_file, i < route_cost_lines.size() ? route_cost_lines[i] : 0};
    }
    problem.file = at.file;
    problem.line = at.line;
    log.add(std::move(problem));
  }

  /// Warns at the line of an item.
  void warn_at(const char* code, const std::string& item, const std::string& text) {
    const Origin at = origin(item);
    log.warn(code, at.line > 0 ? at.file + ":" + std::to_string(at.line) : at.file, text);
  }

  /// Before a file is read again.
  void forget(const std::string& file) {
    std::erase_if(origins_, [&](const auto& entry) { return entry.second.file == file; });
  }

  [[nodiscard]] PairTable empty_table(const std::string& file) const {
    return empty_table(regions, clusters, file);
  }

  [[nodiscard]] PairTable empty_table(const Labels<>& rows, const Labels<>& columns,
                                      const std::string& file) const {
    if (columns.size() > 0 && rows.size() > options.limits.max_pairs / columns.size()) {
      refuse_past(file, 0, "pairs", options.limits.max_pairs, "max_pairs");
    }
    return {rows.size(), columns.size()};
  }

  [[nodiscard]] Origin origin(const std::string& item) const {
    const auto found = origins_.find(item);
    return found == origins_.end() ? Origin{} : found->second;
  }

private:
  std::unordered_map<std::string, Origin> origins_;
};

template <class Place>
void require_coordinates(InstanceDraft<>& draft, const std::vector<Place>& places) {
  for (const Place& place : places) {
    if (!place.lat || !place.lon) {
      draft.add_located({item_of(place) + ": it needs lat and lon, for its latency to be estimated",
                         item_of(place), place.lat ? "lon" : "lat"});
    }
  }
}

/// Throws `InputError` for an option that makes no sense.
GWPLACE_LAZY void require_sound(const ReadOptions& options) {
  if (const double p = options.repeats_percentile.value_or(0); !(p >= 0 && p <= 100)) {
    throw InputError("the percentile of repeats is " + exact_text(p) +
                     "; it must be from 0 to 100");
  }
  if (const double ms = options.diagonal_ms.value_or(0); !latency_range.holds(ms)) {
    throw InputError("the diagonal's latency is " + exact_text(ms) + "; it must be " +
                     latency_range.wording);
  }
  if (options.time_zone && !zone_named(*options.time_zone).known) {
    throw InputError("the time zone " + shown(*options.time_zone) +
                     " is ambiguous or unknown; give its offset, as in +05:30, or the IANA name of "
                     "a large city with the same clocks");
  }
  if (options.counts_per && *options.counts_per != "period" &&
      !(seconds_in(*options.counts_per) > 0)) {
    throw InputError(
        "counts per " + shown(*options.counts_per) +
        " cannot be read; give period, or a length of time such as hour, 5min or 7days");
  }
}

/// Once all is read: a choice that no file had use for is likely a slip.
GWPLACE_LAZY void review_options(const ReadOptions& options, ReadLog<>& log) {
  for (const auto& [field, header] : options.columns) {
    if (!log.has_used(field) && log.ok()) {
      log.add({"the column " + shown(header) + " was chosen for " + shown(field) +
                   ", but no CSV file has both that field and such a column",
               "", field, header});
    }
  }
  for (const auto& [header, value] : options.where) {
    if (!log.has_used("where " + header) && log.ok()) {
      log.add({"the rows with " + shown(value) + " under " + shown(header) +
                   " were chosen, but no CSV file has such a column",
               "", header, value});
    }
  }
  if (options.time_zone && !log.has_used("time_zone")) {
    log.warn("idle_option", "",
             "--times-in changes nothing: no CSV file has a time that lacks a known zone");
  }
  if (options.day_first && !log.has_used("day_first")) {
    log.warn("idle_option", "",
             "--date-order changes nothing: no CSV file has a date that reads both ways");
  }
  if (options.counts_per && !log.has_used("counts_per")) {
    log.warn("idle_option", "",
             "--counts-per changes nothing: no table of demand has a number without a unit");
  }
}

} // namespace gwplace::detail
