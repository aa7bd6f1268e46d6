#pragma once

#include <vector>

#include "gwplace/detail/methods/nearest/nearest_solver.hpp"
#include "gwplace/detail/solve/fleet_placer.hpp"
#include "gwplace/detail/solve/steady_steps.hpp"

namespace gwplace::detail {

/// For free or steady routing. `known`, if given, is a valid plan.
GWPLACE_LAZY Outcome search_at_fixed_size(const View& view, const SolveLimits& limits,
                                          const Deadline& deadline,
                                          const std::vector<Counts>& starts,
                                          const Solution* known) {
  const auto solve_free = [&](const View& free, const SolveLimits& its_limits,
                              const Deadline& until) {
    return solve_with_free_routing(free, its_limits, until, starts);
  };
  if (!view.is_steady()) {
    return solve_free(view, limits, deadline);
  }
  return solve_beside_free_twin(
      view, limits, deadline, starts, solve_free, [&](const FreeStart& free) {
        return SteadySolver<>(view, limits, {}, deadline).run(starts, free, known);
      });
}

GWPLACE_INLINE Outcome solve_by_search(const View& view, const SearchOptions& options,
                                       const Deadline& deadline, const Starts& starts) {
  choose_method(Engine::search, view);
  const SolveLimits limits{options.gap, options.threads, options.seed, options.effort,
                           options.on_progress};
  // The work alone limits an explanation, so that a result repeats.
  return solve_and_explain(
      view, starts, deadline, Seconds{infinity},
      [&](const View& same, const Starts& from) {
        const auto solve_linear = [&](const View& linear, const std::vector<Counts>& tiered) {
          return search_at_fixed_size(linear, limits, deadline, tiered,
                                      from.plan ? &*from.plan : nullptr);
        };
        return same.is_nearest() ? solve_nearest(same, limits, deadline, from.fleets)
                                 : solve_with_commitments(same, from.fleets, solve_linear);
      },
      [](const View& changed, const Deadline& until) {
        if (changed.is_nearest()) {
          return solve_nearest(changed, any_plan_limits(), until);
        }
        Outcome fixed = search_at_fixed_size(changed, any_plan_limits(), until, {}, nullptr);
        // A fleet that scales may keep rules that none of fixed size can.
        return changed.scales() && fixed.status == Status::infeasible ? Outcome() : fixed;
      });
}

} // namespace gwplace::detail
