// Finds the cheapest plan in which each region goes whole to one cluster in every scenario, or the
// best that the limits allow. docs/internals/single_source.md describes the method.
#pragma once

#include <vector>

#include "gwplace/detail/methods/free/fleet_solver.hpp"
#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/outcome.hpp"

namespace gwplace::detail {

/// For free routing and a view without commitments. `starts` need not be valid. Of equally cheap
/// fleets, the earliest start is kept. Only its first bound, from split routing, uses threads.
GWPLACE_INLINE Outcome solve_single_source(const View& view, const SolveLimits& limits,
                                           const Deadline& deadline,
                                           const std::vector<Counts>& starts = {});

/// Lowers a valid plan's latency, and the traffic that it moves between scenarios, at no more cost.
/// It adds a note if the routes are not proved the best for the fleet.
GWPLACE_INLINE void polish_single_source(const View& view, Outcome& outcome,
                                         const Deadline& deadline);

} // namespace gwplace::detail

#ifndef GWPLACE_COMPILED
#include "gwplace/detail/methods/single_source/single_source_solver.ipp"
#endif
