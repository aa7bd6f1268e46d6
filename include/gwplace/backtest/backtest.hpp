// How a plan would have fared on traffic that it was not made for. See docs/backtest.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <optional>
#include <string>

#include "gwplace/analysis/normal_operation.hpp"
#include "gwplace/backtest/results.hpp"
#include "gwplace/io/loaded.hpp"

namespace gwplace {

/// The last three place an autoscaled plan's periods in time, as those of `ScalingOptions` do.
struct BacktestOptions {
  double trace_scale = 1;        ///< Multiplies the trace. The instance's `demand_scale` does not.
  std::string time_zone = "UTC"; ///< The IANA zone of times that name none.
  std::string first_day = "monday"; ///< Of times that name no day.
  /// Whatever their names, the periods follow each other from midnight, each for this long.
  std::optional<int> period_minutes{};
};

namespace detail {

/// A plan whose routes hold at all times.
struct FixedPlan {
  Solution solution; ///< With `steady`, and without `routings`.
  List<Domain> losses;
};

GWPLACE_LAZY [[noreturn]] void refuse_free_routing() {
  throw UnsupportedError(
      "the backtest does not support free routing, which has no weights for traffic that it has "
      "not seen; plan with routing steady or nearest");
}

/// The clusters whose routes a failover does without.
template <class Real, class Id>
Domain lost_in(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan,
               const Failover<Real, Id>& failover) {
  Domain lost{failover.failure, {}};
  for (const OpenCluster<Real, Id>& open : plan.clusters()) {
    const auto goes_there = [&](const Route<Real, Id>& route) { return route.cluster == open.id; };
    if (any_of(plan.routes(), goes_there) && !any_of(failover.routes, goes_there)) {
      lost.clusters.push_back(instance.cluster_index(open.id));
    }
  }
  return lost;
}

template <class Real, class Id>
FixedPlan to_fixed_plan(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan) {
  const View& view = view_of(instance);
  if (!plan.is_steady() && !(are_steady(view, plan.routes()) && plan.failovers().empty())) {
    refuse_free_routing();
  }
  FixedPlan fixed{to_solution(instance, plan.fleet()), view.domains};
  fixed.solution.steady = to_steady(instance, plan.routes());
  for (std::size_t k = 0; view.domains.empty() && k < plan.failovers().size(); ++k) {
    fixed.losses.push_back(lost_in(instance, plan, plan.failovers()[k]));
  }
  return fixed;
}

GWPLACE_INLINE Backtest<double, std::size_t> replay_plan(const View& view, const FixedPlan& plan,
                                                         const DemandTable& trace,
                                                         const BacktestOptions& options,
                                                         double tolerance);

} // namespace detail

/// Replays a steady or nearest plan with its own weights and backups, under each loss that the
/// instance names, or else that the plan lists. An autoscaled plan runs its schedule. The trace
/// comes from `read_trace`, or is any table with a row for each region.
///
/// Throws `UnsupportedError` for a free plan, and `InputError` for a region that the trace lacks or
/// a sample for which the schedule has no period.
template <class Real, class Id>
[[nodiscard]] Backtest<Real, Id> backtest(const Instance<Real, Id>& instance,
                                          const Plan<Real, Id>& plan, const DemandTable& trace,
                                          const BacktestOptions& options = {}) {
  return detail::backtest_as<Real, Id>(
      detail::replay_plan(detail::view_of(instance), detail::to_fixed_plan(instance, plan), trace,
                          options, detail::share_tolerance<Real>()),
      [&](std::size_t j) { return instance.clusters()[j].id; });
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/backtest/backtest.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
