// What an instance amounts to, for a person to compare with what the files were meant to say.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/detail/util/wording.hpp"
#include "gwplace/io/detail/meaning/times.hpp"
#include "gwplace/io/detail/text/names.hpp"
#include "gwplace/model/instance.hpp"

namespace gwplace {

/// What an instance amounts to. A range is from 0 to 0 where there is no value.
struct InputSummary {
  std::size_t regions = 0;  ///< How many there are.
  std::size_t clusters = 0; ///< How many there are.
  std::size_t periods = 0;  ///< 0 where demand is flat.
  /// The earliest, if the periods are times, and else the first. One with a date and a zone is in
  /// UTC.
  std::string first_period{};
  std::string last_period{};            ///< The latest, likewise.
  std::optional<double> span_seconds{}; ///< To the end of the last period, if they are times.
  double peak_rps = 0;                  ///< Of all regions together, after `demand_scale`.
  double min_fixed_cost = 0;            ///< A month, over all clusters.
  double max_fixed_cost = 0;            ///< A month, over all clusters.
  double min_replica_cost = 0;          ///< A month, over all sizes.
  double max_replica_cost = 0;          ///< A month, over all sizes.
  double min_latency_ms = 0;            ///< Of one round trip, over the pairs that have one.
  double max_latency_ms = 0;            ///< Likewise.
  std::string text{};                   ///< All this in one line. Its wording may change.
};

namespace detail {

struct Extent {
  double least = 0;
  double most = 0;
  bool any = false;

  void add(double value) {
    least = any ? std::min(least, value) : value;
    most = any ? std::max(most, value) : value;
    any = true;
  }

  GWPLACE_LAZY [[nodiscard]] std::string text() const {
    return words::quantity(least) + (least < most ? " to " + words::quantity(most) : "");
  }
};

/// Sets the span of the periods, and returns it in words.
GWPLACE_LAZY std::string summarise_periods(const std::vector<std::string>& periods,
                                           InputSummary& summary) {
  if (periods.empty()) {
    return "no periods";
  }
  summary.first_period = periods.front();
  summary.last_period = periods.back();
  if (const Timeline line = timeline_of(periods); !line.seconds.empty()) {
    const auto name = [&](auto at) {
      return line.dated && line.zoned && !line.mixed
                 ? utc_text(*at)
                 : periods[static_cast<std::size_t>(at - line.seconds.begin())];
    };
    const auto [first, last] = std::minmax_element(line.seconds.begin(), line.seconds.end());
    summary.first_period = name(first);
    summary.last_period = name(last);
    if (line.step > 0) {
      // A clock without a zone hides the hour that it repeats.
      const bool repeats = !line.zoned && any_of(periods, [](const std::string& period) {
        return period.ends_with(second_pass);
      });
      summary.span_seconds = *last - *first + line.step + (repeats ? 3600 : 0);
    }
  }
  return how_many(periods.size(), "period") + " (" + printable(summary.first_period) +
         (periods.size() > 1 ? " to " + printable(summary.last_period) : "") + ")" +
         (summary.span_seconds ? " over " + duration_text(*summary.span_seconds) : "");
}

GWPLACE_LAZY InputSummary summary_of(const View& view) {
  InputSummary summary{view.regions.size(), view.clusters.size(), view.periods.size()};
  for (const std::vector<double>& period : view.demand) {
    double total = 0;
    for (const double rps : period) {
      total += rps;
    }
    summary.peak_rps = std::max(summary.peak_rps, total);
  }
  Extent fixed;
  Extent replica;
  Extent latency;
  for (const Cluster<>& cluster : view.clusters) {
    fixed.add(cluster.fixed_cost);
  }
  for (const Size& size : view.sizes) {
    replica.add(size.cost);
  }
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      if (const auto ms = view.client_latency->get(i, j)) {
        latency.add(*ms);
      }
    }
  }
  summary.min_fixed_cost = fixed.least;
  summary.max_fixed_cost = fixed.most;
  summary.min_replica_cost = replica.least;
  summary.max_replica_cost = replica.most;
  summary.min_latency_ms = latency.least;
  summary.max_latency_ms = latency.most;
  const std::string periods = summarise_periods(view.periods, summary);
  summary.text = how_many(summary.regions, "region") + "; " + periods + "; a peak of " +
                 words::quantity(summary.peak_rps) + " requests a second; " +
                 how_many(summary.clusters, "cluster") + " at " + fixed.text() +
                 " a month, and replicas at " + replica.text() + "; " +
                 (latency.any ? "round trips of " + latency.text() + " ms" : "no latency");
  return summary;
}

} // namespace detail

/// An instance's counts and ranges, for a person to look over. Files can be wrong in ways that no
/// reader foresees, and a wrong unit shows in these figures.
template <class Real, class Id>
[[nodiscard]] InputSummary summarise_input(const Instance<Real, Id>& instance) {
  return detail::summary_of(detail::view_of(instance));
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
