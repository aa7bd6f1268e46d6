// Demand from a saved response of Prometheus's `query` or `query_range`; needs nlohmann/json
// (`gwplace::json`). The query must give requests a second, in one series a region.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/io/demand_series.hpp"
#include "gwplace/io/detail/prometheus_reader.hpp"
#include "gwplace/io/read_options.hpp"

namespace gwplace {

struct DemandOptions {
  /// A region without a series keeps the instance's `rps`, with a warning. By default it is
  /// refused.
  bool keep_missing = false;
};

/// `source` is a path or a `std::istream`. Throws `InputError`.
template <class Source = std::filesystem::path>
[[nodiscard]] DemandSeries read_prometheus(Source&& source, const PrometheusOptions& options = {}) {
  return detail::with_input(source, options.limits, [&](auto& in, const std::string& name) {
    return detail::PrometheusReader<>(name, options).read(in);
  });
}

namespace detail {

/// For each region of the instance, its series' samples, or null where it keeps its `rps`.
template <class I>
std::vector<const std::vector<std::optional<double>>*>
match_series(const I& instance, const DemandSeries& series, const DemandOptions& options,
             Findings& findings) {
  const bool whole = series.rps.size() == series.regions.size() &&
                     std::all_of(series.rps.begin(), series.rps.end(), [&](const auto& samples) {
                       return samples.size() == series.times.size();
                     });
  if (!whole || series.times.empty()) {
    throw InputError("the demand series needs a time, and an entry for each region at each time");
  }
  std::vector<const std::vector<std::optional<double>>*> matched(instance.regions().size());
  std::vector<std::string> strangers;
  for (std::size_t s = 0; s < series.regions.size(); ++s) {
    const auto& samples = series.rps[s];
    if (const auto i = instance.find_region(series.regions[s]); !i) {
      strangers.push_back(series.regions[s]);
    } else if (std::any_of(samples.begin(), samples.end(), [](auto v) { return v.has_value(); })) {
      matched[*i] = &samples;
    }
  }
  std::vector<std::string> kept;
  for (std::size_t i = 0; i < matched.size() && !findings.full(""); ++i) {
    const std::string& id = instance.regions()[i].id;
    if (matched[i] == nullptr && options.keep_missing) {
      kept.push_back(id);
    } else if (matched[i] == nullptr) {
      findings.add({named("region", id) + " has no series, which does not mean that it is idle" +
                        nearest_hint(id, strangers, "unused series"),
                    named("region", id), "rps"});
    }
  }
  findings.throw_if_any();
  if (!kept.empty()) {
    findings.warn("", "kept the instance's rps for " + how_many(kept.size(), "region") +
                          " without a series: " + listed(kept));
  }
  if (!strangers.empty()) {
    findings.warn("", "left out the demand of " + how_many(strangers.size(), "region") +
                          " that the instance lacks: " + listed(strangers));
  }
  return matched;
}

/// Interpolates between ranks, as Prometheus's `quantile_over_time` does.
template <class Samples> double percentile_of(const Samples& samples, double percentile) {
  std::vector<double> sorted;
  for (const std::optional<double>& sample : samples) {
    if (sample) {
      sorted.push_back(*sample);
    }
  }
  std::sort(sorted.begin(), sorted.end());
  const double rank = percentile * static_cast<double>(sorted.size() - 1) / 100;
  const auto below = static_cast<std::size_t>(rank);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)],
                   rank - static_cast<double>(below));
}

inline std::vector<std::string> notes_of(const DemandSeries& series, const Findings& findings) {
  std::vector<std::string> notes = series.notes;
  for (std::string& note : findings.notes()) {
    notes.push_back(std::move(note));
  }
  std::stable_partition(notes.begin(), notes.end(),
                        [](const std::string& note) { return note.starts_with("warning: "); });
  return notes;
}

} // namespace detail

/// Sets each region's `rps` to a percentile (0 to 100) of its samples, and drops any periods.
/// Throws `InputError` for a region without a series.
[[nodiscard]] inline Loaded with_percentile_demand(const Instance<>& instance,
                                                   const DemandSeries& series, double percentile,
                                                   const DemandOptions& options = {}) {
  if (!(percentile >= 0 && percentile <= 100)) {
    throw InputError("the percentile is " + detail::exact_text(percentile) +
                     "; it must be from 0 to 100");
  }
  detail::Findings findings;
  const auto matched = detail::match_series(instance, series, options, findings);
  std::vector<Region<>> regions = instance.regions();
  for (std::size_t i = 0; i < regions.size(); ++i) {
    if (matched[i] != nullptr) {
      regions[i].rps = detail::percentile_of(*matched[i], percentile);
    }
  }
  if (percentile > 0 && percentile < 1) {
    findings.warn("", "percentiles run from 0 to 100, so " + detail::exact_text(percentile) +
                          " is close to the least demand");
  }
  if (!instance.periods().empty()) {
    findings.warn("", "the percentile replaces the instance's " +
                          detail::how_many(instance.periods().size(), "period"));
  }
  findings.note("", series.times.size() == 1
                        ? "demand is that of " + detail::utc_text(series.times[0])
                        : "demand is percentile " + detail::exact_text(percentile) + " of " +
                              std::to_string(series.times.size()) + " times");
  return {instance.with_regions(regions).with_periods({}), detail::notes_of(series, findings)};
}

/// Replaces the periods with one for each time, named in UTC. Where partial data was allowed, a
/// gap takes the region's peak. Throws `InputError` for a region without a series.
[[nodiscard]] inline Loaded with_period_demand(const Instance<>& instance,
                                               const DemandSeries& series,
                                               const DemandOptions& options = {}) {
  detail::Findings findings;
  const auto matched = detail::match_series(instance, series, options, findings);
  std::vector<Period<>> periods;
  periods.reserve(series.times.size());
  for (const double time : series.times) {
    periods.push_back({detail::utc_text(time), {}});
  }
  std::vector<Region<>> regions = instance.regions();
  std::size_t gaps = 0;
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const auto* const samples = matched[i];
    regions[i].rps = samples != nullptr ? detail::percentile_of(*samples, 100) : regions[i].rps;
    for (std::size_t p = 0; p < periods.size(); ++p) {
      const std::optional<double> sample = samples != nullptr ? (*samples)[p] : regions[i].rps;
      gaps += sample ? 0U : 1U;
      periods[p].demand.push_back({regions[i].id, sample.value_or(regions[i].rps)});
    }
  }
  if (gaps > 0) {
    findings.warn("", "filled " + detail::how_many(gaps, "gap") + " with the region's peak");
  }
  findings.note("", "demand has " + detail::how_many(periods.size(), "period") + ", from " +
                        periods.front().name + " to " + periods.back().name);
  return {instance.with_regions(regions).with_periods(std::move(periods)),
          detail::notes_of(series, findings)};
}

} // namespace gwplace
