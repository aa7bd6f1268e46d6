#pragma once

#include <vector>

#include "gwplace/detail/methods/nearest/nearest_solver.hpp"
#include "gwplace/detail/solve/fleet_placer.hpp"
#include "gwplace/detail/solve/shared_steps.hpp"

namespace gwplace::detail {

GWPLACE_INLINE Outcome solve_by_search(const View& view, const SearchOptions& options,
                                       const Deadline& deadline,
                                       const std::vector<Counts>& starts) {
  choose_method(Engine::search, view);
  const SolveLimits limits{options.gap, options.threads, options.seed, options.effort,
                           options.on_progress};
  const auto solve_linear = [&](const View& linear, const std::vector<Counts>& tiered_starts) {
    return solve_with_free_routing(linear, limits, deadline, tiered_starts);
  };
  // The work alone limits an explanation, so that a result repeats.
  return solve_and_explain(
      view, deadline, Seconds{infinity},
      [&](const View& same) {
        return same.is_nearest() ? solve_nearest(same, limits, deadline, starts)
                                 : solve_with_commitments(same, starts, solve_linear);
      },
      [](const View& changed, const Deadline& until) {
        if (changed.is_nearest()) {
          return solve_nearest(changed, any_plan_limits(), until);
        }
        Outcome fixed = solve_with_free_routing(changed, any_plan_limits(), until);
        // A fleet that scales may keep rules that none of fixed size can.
        return changed.scales() && fixed.status == Status::infeasible ? Outcome() : fixed;
      });
}

} // namespace gwplace::detail
