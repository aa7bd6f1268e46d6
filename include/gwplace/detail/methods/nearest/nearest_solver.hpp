// Finds the cheapest plan under nearest routing, or the best that the limits allow.
// docs/internals/nearest.md describes the method.
#pragma once

#include <vector>

#include "gwplace/detail/mip/monitor.hpp"
#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/outcome.hpp"

namespace gwplace::detail {

/// It takes commitments and autoscale as they are. `starts` need not be valid. `fixed` is a
/// valid plan of fixed size, or null.
GWPLACE_INLINE Outcome solve_nearest(const View& view, const SolveLimits& limits,
                                     const Deadline& deadline,
                                     const std::vector<Counts>& starts = {},
                                     const Solution* fixed = nullptr);

} // namespace gwplace::detail

#ifndef GWPLACE_COMPILED
#include "gwplace/detail/methods/nearest/nearest_solver.ipp"
#endif
