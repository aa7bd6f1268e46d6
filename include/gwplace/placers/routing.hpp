// `route`: the best routing of a fleet that the host has chosen.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <type_traits>

#include "gwplace/detail/routing/fleet_routing.hpp"

namespace gwplace {

/// Routes `fleet` at the least route cost, then the least traffic-weighted latency, then the
/// least change between periods. A failover moves the least traffic, at the least latency.
///
/// The status is `feasible`; or `violates`, with as much demand routed as fits; or `no_plan`, when
/// cancelled or when the search for a single-source routing ran out of work. Under steady routing,
/// demand that does not fit goes to the nearest clusters, so the violations are their overloads.
/// Nearest routing leaves no choice. With single source this is a search, and a note says when its
/// routes are not proved the fastest.
template <class Real, class Id>
[[nodiscard]] Result<Real, Id> route(const Instance<Real, Id>& instance,
                                     const std::type_identity_t<Fleet<Id>>& fleet,
                                     const StopOptions& options = {}) {
  const detail::Deadline deadline(options.stop_token);
  return detail::finish(instance,
                        detail::complete_routing(detail::view_of(instance),
                                                 detail::to_solution(instance, fleet), deadline),
                        deadline);
}

/// Routes the fleet of `plan` anew.
template <class Real, class Id, class PlanReal>
[[nodiscard]] Result<Real, Id> route(const Instance<Real, Id>& instance,
                                     const Plan<PlanReal, Id>& plan,
                                     const StopOptions& options = {}) {
  return route(instance, plan.fleet(), options);
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
