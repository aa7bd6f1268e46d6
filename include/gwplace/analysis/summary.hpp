// The few figures by which plans are set side by side.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/analysis/normal_operation.hpp"

namespace gwplace {

/// A plan in figures, for normal operation. Latency is that of the whole route: the round trips and
/// the backend leg.
template <class Real = double> struct PlanSummary {
  int clusters = 0;         ///< Those that are open.
  int replicas = 0;         ///< The sum of the clusters' peaks.
  Real mean_latency_ms = 0; ///< Weighted by traffic. Infinite if an unusable pair carries any.
  Real max_latency_ms = 0;  ///< Of the slowest route that carries traffic.
  int late_regions = 0;     ///< Regions with a route over their limit.
  /// The least latency within which half of the routed requests of all periods are served.
  Real p50_latency_ms = 0;
  Real p95_latency_ms = 0; ///< The same, for 95% of them.
  Real p99_latency_ms = 0; ///< The same, for 99%.
  /// With `target_ms`: the share of all requests that is served within it, in the worst period.
  std::optional<Real> share_within_target{};
  std::optional<std::string> target_period{}; ///< That period.
  bool meets_target = true;                   ///< Also without a target.
  int fewest_replicas = 0;                    ///< Running at once, in any period.
  int most_replicas = 0;                      ///< Below `replicas` if clusters peak apart.
  int reserved_replicas = 0;                  ///< For the whole month, in all clusters.
};

namespace detail {

/// Requests a second by the latency of their route, summed over the periods of normal operation.
GWPLACE_LAZY std::map<double, double> traffic_by_latency(const View& view,
                                                         const Solution& solution) {
  std::map<double, double> traffic;
  for (const ScenarioRouting& routing : solution.routings) {
    for (const Share& share : routing.shares) {
      const double rps = share.fraction * view.demand[routing.scenario.period][share.region];
      if (rps > 0 && !routing.scenario.is_failure()) {
        traffic[view.latency_ms(share.region, share.cluster)] += rps;
      }
    }
  }
  return traffic;
}

/// The least latency that covers `share` of the traffic, but for `tolerance`; 0 without traffic.
GWPLACE_LAZY double latency_quantile(const std::map<double, double>& traffic, double share,
                                     double tolerance = check_tolerance) {
  double total = 0;
  for (const auto& [ms, rps] : traffic) {
    total += rps;
  }
  double covered = 0;
  for (const auto& [ms, rps] : traffic) {
    covered += rps;
    if (covered >= (share - tolerance) * total) {
      return ms;
    }
  }
  return 0;
}

/// Of one period's demand. A request without a route is not within the target.
GWPLACE_LAZY double share_within_target(const View& view, const ScenarioRouting& routing) {
  double fast = 0;
  for (const Share& share : routing.shares) {
    if (share.fraction > 0 && !view.is_slow(share.region, share.cluster)) {
      fast += share.fraction * view.demand[routing.scenario.period][share.region];
    }
  }
  const double total = view.total_demand(routing.scenario.period);
  return total > 0 ? std::min(1.0, fast / total) : 1;
}

GWPLACE_LAZY void add_latency_figures(const View& view, const Solution& solution, double tolerance,
                                      PlanSummary<>& summary) {
  const std::map<double, double> traffic = traffic_by_latency(view, solution);
  double total = 0;
  double weighted = 0;
  for (const auto& [ms, rps] : traffic) {
    total += rps;
    weighted += rps * ms;
    summary.max_latency_ms = ms;
  }
  summary.mean_latency_ms = total > 0 ? weighted / total : 0;
  summary.p50_latency_ms = latency_quantile(traffic, 0.5, tolerance);
  summary.p95_latency_ms = latency_quantile(traffic, 0.95, tolerance);
  summary.p99_latency_ms = latency_quantile(traffic, 0.99, tolerance);

  std::vector<bool> late(view.regions.size());
  for (const ScenarioRouting& routing : solution.routings) {
    for (const auto& [i, j, fraction] : routing.shares) {
      late[i] = late[i] || (fraction * view.demand[routing.scenario.period][i] > 0 &&
                            view.latency_ms(i, j) > view.limit_ms[i]);
    }
    if (view.settings.target_ms) {
      const double share = share_within_target(view, routing);
      // Of periods that differ by rounding alone, the first is named.
      if (share < summary.share_within_target.value_or(infinity) - tolerance) {
        summary.target_period = view.period_name(routing.scenario);
      }
      summary.share_within_target = std::min(share, summary.share_within_target.value_or(1));
    }
  }
  summary.late_regions = static_cast<int>(std::count(late.begin(), late.end(), true));
  summary.meets_target = summary.share_within_target.value_or(1) >=
                         view.settings.target_share.value_or(0) - 2 * tolerance;
}

GWPLACE_LAZY void add_replica_figures(const View& view, const Solution& solution,
                                      PlanSummary<>& summary) {
  for (std::size_t p = 0; p < view.demand.size(); ++p) {
    long long sum = 0;
    for (const int count : solution.counts_in(p)) {
      sum += count;
    }
    const auto running = static_cast<int>(sum);
    summary.fewest_replicas = p == 0 ? running : std::min(summary.fewest_replicas, running);
    summary.most_replicas = std::max(summary.most_replicas, running);
  }
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    summary.reserved_replicas += reserved_replicas(view, solution, j);
  }
}

/// The same figures in another number type.
template <class To, class From> PlanSummary<To> summary_as(const PlanSummary<From>& from) {
  const auto as = [](From value) { return static_cast<To>(widen(value)); };
  return {from.clusters,
          from.replicas,
          as(from.mean_latency_ms),
          as(from.max_latency_ms),
          from.late_regions,
          as(from.p50_latency_ms),
          as(from.p95_latency_ms),
          as(from.p99_latency_ms),
          from.share_within_target ? std::optional(as(*from.share_within_target)) : std::nullopt,
          from.target_period,
          from.meets_target,
          from.fewest_replicas,
          from.most_replicas,
          from.reserved_replicas};
}

} // namespace detail

/// The latencies that requests see, and the replicas that run. The plan need not be valid.
template <class Real, class Id>
[[nodiscard]] PlanSummary<Real> summarize(const Instance<Real, Id>& instance,
                                          const Plan<Real, Id>& plan) {
  const detail::View& view = detail::view_of(instance);
  const detail::Solution solution = detail::normal_operation(instance, plan);
  PlanSummary<> summary{static_cast<int>(plan.clusters().size()), plan.total_replicas()};
  detail::add_latency_figures(view, solution, detail::share_tolerance<Real>(), summary);
  detail::add_replica_figures(view, solution, summary);
  return detail::summary_as<Real>(summary);
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
