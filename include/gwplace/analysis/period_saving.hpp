// What planning period by period saves against sizing for every region's peak at once.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/analysis/rerouting.hpp"
#include "gwplace/analysis/solves.hpp"
#include "gwplace/model/check.hpp"
#include "gwplace/model/options.hpp"
#include "gwplace/model/placer.hpp"

namespace gwplace {

/// What `period_saving` gives.
template <class Real = double, class Id = std::string> struct PeriodSaving {
  Real busiest_period_rps = 0; ///< Of all regions together, after `demand_scale`.
  Real sum_of_peaks_rps = 0;   ///< Each region at its own peak, likewise.
  /// The fleet for all peaks at once. A valid one is then routed and priced on the real periods,
  /// so that traffic which never flows does not count as a saving. The status is for the peaks,
  /// but `violates` if the fleet misses the latency target in a real period.
  Result<Real, Id> peak_sized;
  std::optional<CostDifference<Real>> saving{}; ///< Empty unless both have a valid plan.
};

namespace detail {

/// Moves a valid result for the `peaks` onto the real periods, with its status and its gap.
template <class Real, class Id, class P>
void reprice(const Instance<Real, Id>& instance, const Instance<Real, Id>& peaks,
             Result<Real, Id>& peak, const P& placer, const StopOptions& options) {
  const Plan<Real, Id>& plan = *peak.plan;
  const Real gap = plan.cost() - bound_of(peak);
  const View& view = view_of(instance);
  // Steady weights for the peaks serve every period, and only route costs or a target call for
  // others.
  Result<Real, Id> routed;
  if (!view.is_steady() ||
      ((view.has_route_costs() || view.has_target()) && routes_quickly(placer, instance))) {
    routed = route_with(placer, instance, plan.fleet(), options);
  }
  if (!routed.ok()) {
    // Single-source routing is a search, and any routing can be stopped; the peaks' always fits.
    Solution solution = to_solution(peaks, plan);
    solution.by_period.clear();
    for (const ScenarioRouting& routing : std::exchange(solution.routings, {})) {
      for (std::size_t p = 0; p < view.demand.size(); ++p) {
        solution.routings.push_back({{p, routing.scenario.failure}, routing.shares});
      }
    }
    routed.plan = to_plan(instance, solution);
  }
  peak.plan = std::move(routed.plan);
  peak.free_routing.reset(); // It was priced on the peaks.
  // The share of slow requests depends on the mix of regions, and the peaks have one of their own.
  if (view.has_target() && !routed.ok()) {
    peak.violations = check(instance, *peak.plan).violations;
    if (!peak.violations.empty()) {
      peak.status = Status::violates;
      peak.lower_bound = 0;
      return;
    }
  }
  // With route costs, a better fleet for the peaks could differ by more than the gap here.
  peak.lower_bound =
      gap > 0 && view.has_route_costs() ? Real{0} : std::max(peak.plan->cost() - gap, Real{0});
}

} // namespace detail

/// What `best`, a result for `instance`, saves against a fleet that is sized for every region's
/// peak at once. It takes one solve. Throws `InputError` if the instance has no periods.
///
/// Under steady routing beyond 200 regions, that fleet may pay more for traffic than it must,
/// unless the placer is a `RoutingPlacer`.
template <class Real, class Id, detail::CheckedPlacer<Instance<Real, Id>> P>
[[nodiscard]] PeriodSaving<Real, Id> period_saving(const Instance<Real, Id>& instance,
                                                   const Result<Real, Id>& best, const P& placer,
                                                   const StopOptions& options = {}) {
  const detail::View& view = detail::view_of(instance);
  if (view.periods.empty()) {
    throw InputError("the instance has no periods, so there are no peaks to compare");
  }
  PeriodSaving<Real, Id> found;
  std::vector<Region<Real, Id>> regions = instance.regions();
  for (Region<Real, Id>& region : regions) {
    region.rps = 0;
  }
  // These are before `demand_scale`, which the instance for the peaks keeps.
  for (const Period<Real, Id>& period : instance.periods()) {
    for (const Demand<Real, Id>& demand : period.demand) {
      Real& peak = regions[instance.region_index(demand.region)].rps;
      peak = std::max(peak, demand.rps);
    }
  }
  for (std::size_t p = 0; p < view.demand.size(); ++p) {
    found.busiest_period_rps =
        std::max(found.busiest_period_rps, static_cast<Real>(view.total_demand(p)));
  }
  for (const Region<Real, Id>& region : regions) {
    found.sum_of_peaks_rps += region.rps * instance.settings().demand_scale;
  }
  if (options.stop_token.stop_requested()) {
    found.peak_sized = detail::never_started<Real, Id>();
    return found;
  }
  const Instance<Real, Id> peaks = instance.with_periods({}).with_regions(regions);
  found.peak_sized = placer.solve(peaks);
  if (detail::valid_plan(found.peak_sized) == nullptr) {
    return found;
  }
  detail::reprice(instance, peaks, found.peak_sized, placer, options);
  found.saving = detail::saving(detail::best_known(found.peak_sized), detail::best_known(best));
  return found;
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
