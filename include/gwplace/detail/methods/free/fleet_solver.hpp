// Finds the cheapest fleet when regions may be split, or the best that the limits allow.
//
// Presolve splits the problem into components, and each gets its own branch and cut: see
// docs/method.md. Components advance in rounds of equal work, and threads meet only between rounds.
// So a run repeats for a seed and a number of threads, and the host's callback runs on the host's
// own thread.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/deadline.hpp"
#include "gwplace/model/solution.hpp"

namespace gwplace::detail {

struct FleetLimits {
  double gap = 0;
  int threads = 1;
  std::uint64_t seed = 0;
  double effort = infinity; ///< Multiplies the work budget.
  ProgressCallback on_progress = {};
  double most_work = infinity; ///< Whatever the effort.
  /// A valid fleet, best an optimal one, against which the self-check build tests every cut, bound
  /// and fixing. It does not steer the search, and other builds ignore it.
  std::optional<Counts> debug_solution = {};
};

struct FleetOutcome {
  Status status = Status::no_plan;
  StopReason stop_reason = StopReason::completed;
  std::optional<Counts> counts;
  double lower_bound = 0;
  Statistics statistics;
  double work = 0; ///< After the first fleet. Of threads that run together, the longest counts.
};

/// Routing is taken to be free and split. `starts` need not be valid. Of equally cheap fleets, the
/// earliest start is kept.
GWPLACE_INLINE FleetOutcome solve_fleet(const View& view, const FleetLimits& limits,
                                        const Deadline& deadline,
                                        const std::vector<Counts>& starts = {});

} // namespace gwplace::detail

#ifndef GWPLACE_COMPILED
#include "gwplace/detail/methods/free/fleet_solver.ipp"
#endif
