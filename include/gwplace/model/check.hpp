// Checks and prices any plan, whoever made it.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/model/checker.hpp"
#include "gwplace/model/instance.hpp"
#include "gwplace/model/outcome.hpp"
#include "gwplace/model/result.hpp"

namespace gwplace {

/// What `check` finds.
template <class Real = double, class Id = std::string> struct CheckReport {
  std::vector<Violation<Real, Id>> violations; ///< One for each item, period and failure.
  CostBreakdown<Real> cost;                    ///< At this instance's prices.

  /// Whether the plan breaks nothing.
  [[nodiscard]] bool ok() const { return violations.empty(); }
};

/// Lists every constraint that `plan` breaks, and a stated cost that is not the true one. Throws
/// `InputError` if the plan names an id that the instance lacks.
///
/// A latency has no tolerance against its limit. A load or a rule's sum may pass its bound by 1e-9
/// of its size, or by the precision of a plan in `float`.
template <class Real, class Id>
[[nodiscard]] CheckReport<Real, Id> check(const Instance<Real, Id>& instance,
                                          const Plan<Real, Id>& plan) {
  const detail::View& view = detail::view_of(instance);
  const detail::Solution solution = detail::to_solution(instance, plan);
  // A plan in `float` holds its fractions to fewer digits.
  const double tolerance = std::max(detail::check_tolerance,
                                    2 * static_cast<double>(std::numeric_limits<Real>::epsilon()));
  auto found = detail::find_violations(view, solution, tolerance);
  const CostBreakdown<> cost = detail::price(view, solution);
  const auto stated = static_cast<double>(plan.cost());
  if (detail::is_nan(stated) || !(std::abs(stated - cost.total()) <= tolerance * cost.total())) {
    found.push_back({ViolationKind::cost,
                     "the plan states a cost of " + detail::number_text(stated) + " but costs " +
                         detail::number_text(cost.total()),
                     stated, cost.total()});
  }
  return {detail::to_violations(instance, found), detail::narrow<Real>(cost)};
}

/// A plan from a fleet and a routing of the host's own. Costs, loads and latencies are filled in
/// from the instance; nothing is checked but the ids.
template <class Real, class Id>
[[nodiscard]] Plan<Real, Id>
make_plan(const Instance<Real, Id>& instance, const std::type_identity_t<Fleet<Id>>& fleet,
          const std::type_identity_t<std::vector<Route<Real, Id>>>& routes,
          const std::type_identity_t<std::vector<Failover<Real, Id>>>& failovers = {}) {
  return detail::to_plan(instance, detail::to_solution(instance, fleet, routes, failovers));
}

/// A checked plan as a `Result`: `feasible`, or `violates` with the list. The last step of a
/// host's own placer.
template <class Real, class Id>
[[nodiscard]] Result<Real, Id> evaluate(const Instance<Real, Id>& instance, Plan<Real, Id> plan) {
  Result<Real, Id> result;
  result.violations = check(instance, plan).violations;
  result.status = result.violations.empty() ? Status::feasible : Status::violates;
  const detail::Solution solution = detail::to_solution(instance, plan);
  if (const detail::View& view = detail::view_of(instance); view.current_routes) {
    result.moved_share = static_cast<Real>(detail::moved_share(view, solution));
  }
  result.plan = std::move(plan);
  detail::add_notes(result, detail::cautions(detail::view_of(instance)));
  detail::add_notes(result, detail::city_cautions(detail::view_of(instance), solution));
  return result;
}

/// The fleet that `current_replicas` describes.
template <class Real, class Id>
[[nodiscard]] Fleet<Id> current_fleet(const Instance<Real, Id>& instance) {
  Fleet<Id> fleet;
  for (const Cluster<Real, Id>& cluster : instance.clusters()) {
    if (cluster.current_replicas.value_or(0) > 0) {
      fleet.push_back({cluster.id, *cluster.current_replicas});
    }
  }
  return fleet;
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
