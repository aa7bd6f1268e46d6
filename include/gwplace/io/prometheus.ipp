#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/io/detail/assembly/demand_grid.hpp"
#include "gwplace/io/detail/assembly/stated_demand.hpp"
#include "gwplace/io/detail/json/prometheus_reader.hpp"
#include "gwplace/io/prometheus.hpp"

namespace gwplace {
namespace detail {

using Samples = std::vector<std::optional<double>>;

GWPLACE_LAZY std::vector<double> values_of(const Samples& samples) {
  std::vector<double> values;
  for (const std::optional<double>& sample : samples) {
    if (sample) {
      values.push_back(*sample);
    }
  }
  return values;
}

/// For each region of the instance, its series' samples, or null where it keeps its `rps`.
GWPLACE_LAZY std::vector<const Samples*> match_series(const Instance<>& instance,
                                                      const DemandSeries& series,
                                                      const DemandOptions& options,
                                                      ReadLog<>& log) {
  const bool whole =
      series.rps.size() == series.regions.size() && all_of(series.rps, [&](const auto& samples) {
        return samples.size() == series.times.size();
      });
  if (!whole || series.times.empty()) {
    throw InputError("the demand series needs a time, and an entry for each region at each time");
  }
  Labels<> ids;
  for (const Region<>& region : instance.regions()) {
    ids.add(region.id);
  }
  std::vector<std::size_t> positions = ids.match_all(series.regions);
  std::vector<std::size_t> spellings(ids.size());
  std::vector<double> totals(series.regions.size());
  for (std::size_t s = 0; s < positions.size(); ++s) {
    for (const std::optional<double>& sample : series.rps[s]) {
      totals[s] += sample.value_or(0);
    }
    if (positions[s] != none) {
      ++spellings[positions[s]];
    }
  }
  std::vector<const Samples*> matched(ids.size());
  for (std::size_t s = 0; s < positions.size(); ++s) {
    std::size_t& i = positions[s];
    // Of two series that differ in spelling alone, only an exact one is the region's.
    i = i != none && (spellings[i] == 1 || ids[i] == series.regions[s]) ? i : none;
    if (i != none && !values_of(series.rps[s]).empty()) {
      matched[i] = &series.rps[s];
    }
  }
  const std::vector<std::string> strangers =
      remark_on_regions(series.regions, totals, positions, ids, "", log);
  std::vector<std::string> kept;
  for (std::size_t i = 0; i < matched.size() && !log.full(""); ++i) {
    const std::string& id = instance.regions()[i].id;
    if (matched[i] == nullptr && options.keep_missing) {
      kept.push_back(id);
    } else if (matched[i] == nullptr) {
      log.add({named("region", id) + " has no series, which does not mean that it is idle" +
                   nearest_hint(id, strangers, "unused series"),
               named("region", id), "rps"});
    }
  }
  log.throw_if_any();
  if (!kept.empty()) {
    log.warn("demand_kept", "",
             "kept the instance's rps for " + how_many(kept.size(), "region") +
                 " without a series: " + listed(kept));
  }
  return matched;
}

GWPLACE_LAZY std::vector<std::string> period_names(const DemandSeries& series) {
  std::vector<std::string> names;
  names.reserve(series.times.size());
  for (const double time : series.times) {
    names.push_back(utc_text(time));
  }
  return names;
}

GWPLACE_LAZY void review_series(const Instance<>& instance, const DemandSeries& series,
                                const std::vector<const Samples*>& matched, double percentile,
                                ReadLog<>& log) {
  std::vector<std::string> regions;
  std::vector<std::vector<double>> rps;
  for (std::size_t i = 0; i < matched.size(); ++i) {
    if (matched[i] != nullptr) {
      regions.push_back(instance.regions()[i].id);
      rps.emplace_back();
      for (const std::optional<double>& sample : *matched[i]) {
        rps.back().push_back(sample.value_or(no_demand));
      }
    }
  }
  review_demand(regions, period_names(series), rps, percentile, "", log);
}

GWPLACE_LAZY void review_percentile(double percentile, ReadLog<>& log) {
  if (!(percentile >= 0 && percentile <= 100)) {
    throw InputError("the percentile is " + exact_text(percentile) + "; it must be from 0 to 100");
  }
  if (percentile > 0 && percentile < 1) {
    log.warn("low_percentile", "",
             "percentiles run from 0 to 100, so " + exact_text(percentile) +
                 " is close to the least demand");
  }
}

/// A log that starts with what the series came with.
GWPLACE_LAZY ReadLog<> log_of(const DemandSeries& series) {
  ReadLog<> log;
  for (Note& note : notes_of(series)) {
    log.add_note(std::move(note));
  }
  return log;
}

GWPLACE_JSON_INLINE DemandSeries parse_series(const Input& input,
                                              const PrometheusOptions& options) {
  return with_input(input, options.limits, [&](std::istream& in, const std::string& name) {
    return PrometheusReader<>(name, options).read(in);
  });
}

} // namespace detail

GWPLACE_JSON_API DemandTable read_traffic(const std::filesystem::path& file,
                                          const ReadOptions& table,
                                          const PrometheusOptions& response) {
  if (!detail::starts_as_json(file, table)) {
    return read_demand_table(file, table);
  }
  PrometheusOptions options = response;
  options.allow_partial = options.allow_partial || table.allow_partial;
  options.counts_per = options.counts_per ? options.counts_per : table.counts_per;
  std::ifstream in = detail::open_input(file, options.limits);
  const DemandSeries series = detail::PrometheusReader<>(file.string(), options, true).read(in);
  std::vector<Region<>> regions;
  regions.reserve(series.regions.size());
  for (const std::string& id : series.regions) {
    regions.push_back({id, 0, 0});
  }
  const Loaded loaded = with_period_demand({{}, regions, PairTable(regions.size(), 0)}, series);
  const detail::View& view = detail::view_of(loaded.instance);
  return {series.regions, view.periods, detail::stated_demand(detail::records_of(loaded.instance)),
          loaded.notes, loaded.coded_notes};
}

GWPLACE_JSON_API Loaded with_percentile_demand(const Instance<>& instance,
                                               const DemandSeries& series, double percentile,
                                               const DemandOptions& options) {
  detail::ReadLog<> log = detail::log_of(series);
  detail::review_percentile(percentile, log);
  const auto matched = detail::match_series(instance, series, options, log);
  detail::review_series(instance, series, matched, percentile, log);
  std::vector<Region<>> regions = instance.regions();
  for (std::size_t i = 0; i < regions.size(); ++i) {
    if (matched[i] != nullptr) {
      regions[i].rps = detail::percentile_of(detail::values_of(*matched[i]), percentile);
    }
  }

  if (!instance.periods().empty()) {
    log.warn("periods_replaced", "",
             "the percentile replaces the instance's " +
                 detail::how_many(instance.periods().size(), "period"));
  }
  log.note("demand_source", "",
           series.times.size() == 1 ? "demand is that of " + detail::utc_text(series.times[0])
                                    : "demand is percentile " + detail::exact_text(percentile) +
                                          " of " + std::to_string(series.times.size()) + " times");
  return detail::with_notes(Loaded{instance.with_regions(regions).with_periods({})}, log.notes());
}

GWPLACE_JSON_API Loaded with_percentile_demand(const Instance<>& instance, double percentile) {
  const detail::View& view = detail::view_of(instance);
  if (view.periods.empty()) {
    throw InputError("a percentile needs demand over time, from demand.csv or from Prometheus");
  }
  detail::ReadLog<> log;
  detail::review_percentile(percentile, log);
  std::vector<Region<>> regions = instance.regions();
  const auto rps = detail::stated_demand(detail::records_of(instance));
  for (std::size_t i = 0; i < regions.size(); ++i) {
    regions[i].rps = detail::percentile_of(rps[i], percentile);
  }
  log.note("demand_source", "",
           "demand is percentile " + detail::exact_text(percentile) + " of " +
               detail::how_many(view.periods.size(), "period"));
  return detail::with_notes(Loaded{instance.with_regions(regions).with_periods({})}, log.notes());
}

GWPLACE_JSON_API Loaded with_period_demand(const Instance<>& instance, const DemandSeries& series,
                                           const DemandOptions& options) {
  detail::ReadLog<> log = detail::log_of(series);
  const auto matched = detail::match_series(instance, series, options, log);
  detail::review_series(instance, series, matched, 100, log);
  std::vector<Period<>> periods;
  periods.reserve(series.times.size());
  // A sample looks back over its step, and a name is the start of its period.
  const double step = detail::usual_step(series.times);
  for (const double time : series.times) {
    periods.push_back({detail::utc_text(time - step), {}});
  }
  std::vector<Region<>> regions = instance.regions();
  std::size_t gaps = 0;
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const auto* const samples = matched[i];
    regions[i].rps = samples != nullptr ? detail::percentile_of(detail::values_of(*samples), 100)
                                        : regions[i].rps;
    for (std::size_t p = 0; p < periods.size(); ++p) {
      const std::optional<double> sample = samples != nullptr ? (*samples)[p] : regions[i].rps;
      gaps += sample ? 0U : 1U;
      periods[p].demand.push_back({regions[i].id, sample.value_or(regions[i].rps)});
    }
  }
  if (gaps > 0) {
    log.warn("gaps_filled", "",
             "filled " + detail::how_many(gaps, "gap") + " with the region's peak");
  }
  log.note("demand_source", "",
           "demand has " + detail::how_many(periods.size(), "period") + ", from " +
               periods.front().name + " to " + periods.back().name);
  return detail::with_notes(Loaded{instance.with_regions(regions).with_periods(std::move(periods))},
                            log.notes());
}

} // namespace gwplace
