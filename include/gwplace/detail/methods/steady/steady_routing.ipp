#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/steady_router.hpp"
#include "gwplace/detail/methods/steady/steady_routing.hpp"

namespace gwplace::detail {

GWPLACE_INLINE Outcome route_steadily(const View& view, Solution fleet, const Deadline& deadline,
                                      const ProgramMaker& make_program) {
  std::vector<std::size_t> primary_of(fleet.routings.empty() ? 0 : view.regions.size(), none);
  for (const ScenarioRouting& routing : fleet.routings) {
    for (const Share& share : routing.shares) {
      primary_of[share.region] = share.cluster;
    }
  }
  SteadyRouting routing =
      SteadyRouter<>(view, fleet, make_program, deadline, std::move(primary_of)).run();
  Outcome outcome;
  if (deadline.passed() || !routing.routes) {
    outcome.stop_reason = deadline.passed() ? deadline.reason() : StopReason::work_limit;
    return outcome;
  }
  if (!routing.proved) {
    outcome.notes.push_back(info_note("routes_unproved", unproved_steady_note));
  }
  outcome.status = Status::violates;
  outcome.solution = steady_solution(view, std::move(fleet), std::move(*routing.routes));
  return outcome;
}

} // namespace gwplace::detail
