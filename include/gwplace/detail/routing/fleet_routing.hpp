// The best routing of a given fleet, in every scenario.
#pragma once

#include <algorithm>
#include <cmath>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/outcome.hpp"

namespace gwplace::detail {

inline constexpr const char* unproved_routing_note =
    "single-source routes meet every limit, but are not proved the fastest for this fleet";

/// The routing that a scenario should depart from as little as it can: for a failure, normal
/// operation; for a period, the one before. `solution` has the earlier scenarios, in order.
GWPLACE_LAZY const List<Share>* routing_before(const Solution& solution, const Scenario& scenario) {
  if (scenario.is_failure()) {
    return &solution.routings[scenario.period].shares;
  }
  return scenario.period > 0 ? &solution.routings[scenario.period - 1].shares : nullptr;
}

/// The deadline for a search whose fleet must then be routed, checked and turned into a result
/// before `deadline`. It keeps back a little more than that was measured to take, and at most
/// half the time.
GWPLACE_LAZY Deadline leaving_time_to_route(const View& view, const Deadline& deadline) {
  const auto clusters = static_cast<double>(view.clusters.size());
  // Only the failures of open clusters are routed, and few of many clusters open.
  const double failures =
      std::min(static_cast<double>(view.domains.size()), 2 * std::sqrt(clusters));
  const double seconds = static_cast<double>(view.regions.size() * view.demand.size()) *
                         (8e-7 * (1 + failures) + 1e-8 * clusters);
  const double left = deadline.remaining();
  return deadline.within(Seconds{std::max(left / 2, left - seconds)});
}

/// Normal operation, and each failure that the normal routing might not survive.
GWPLACE_INLINE List<Scenario> scenarios_to_route(const View& view, const Counts& counts);

/// Routes a fleet that is known to fit. It ignores the clock: a plan is of no use without routes.
GWPLACE_INLINE Solution routed(const View& view, const Counts& counts);

/// Adds the routings that `solution` lacks; they must come after those that it has. Where the
/// fleet falls short, the plan shows how: demand is left unserved, or regions are split.
GWPLACE_INLINE Outcome complete_routing(const View& view, Solution solution,
                                        const Deadline& deadline);

} // namespace gwplace::detail

#ifndef GWPLACE_COMPILED
#include "gwplace/detail/routing/fleet_routing.ipp"
#endif
