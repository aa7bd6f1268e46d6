// Finds the cheapest fleet when regions may be split, or the best that the limits allow.
//
// Presolve splits the problem into components, and each gets its own branch and cut: see
// docs/internals/method.md. Components advance in rounds of equal work, and threads meet only
// between rounds. So a run repeats for a seed and a number of threads, and the host's callback runs
// on the host's own thread.
#pragma once

#include <optional>
#include <vector>

#include "gwplace/detail/mip/monitor.hpp"
#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/solution.hpp"

namespace gwplace::detail {

struct FleetOutcome {
  Status status = Status::no_plan;
  StopReason stop_reason = StopReason::completed;
  std::optional<Counts> counts;
  double cost = infinity;
  double lower_bound = 0;
  Statistics statistics;
};

/// Routing is taken to be free and split. `starts` need not be valid. Of equally cheap fleets, the
/// earliest start is kept.
GWPLACE_INLINE FleetOutcome solve_fleet(const View& view, const SolveLimits& limits,
                                        const Deadline& deadline,
                                        const std::vector<Counts>& starts = {});

} // namespace gwplace::detail

#ifndef GWPLACE_COMPILED
#include "gwplace/detail/methods/free/fleet_solver.ipp"
#endif
