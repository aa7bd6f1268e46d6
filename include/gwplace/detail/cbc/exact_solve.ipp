#pragma once

#include <utility>
#include <vector>

#include "gwplace/detail/cbc/cbc_solver.hpp"
#include "gwplace/detail/cbc/exact_solve.hpp"
#include "gwplace/detail/cbc/steady_on_cbc.hpp"
#include "gwplace/detail/methods/steady/steady_routing.hpp"
#include "gwplace/detail/solve/exact_methods.hpp"

namespace gwplace::detail {

GWPLACE_MILP_INLINE Outcome solve_exactly(const View& view, const MilpOptions& options,
                                          const Deadline& deadline, const Starts& starts) {
  const Engine engine = options.formulation == Formulation::paper ? Engine::paper
                        : options.backend == Backend::cbc         ? Engine::exact_on_cbc
                                                                  : Engine::exact;
  choose_method(engine, view);
  const Coin coin{make_clp_program<>, solve_freely_on_cbc<>, solve_steadily_on_cbc<>};
  const SolveLimits limits{options.gap, options.threads, options.seed, infinity,
                           options.on_progress};
  return solve_and_explain(
      view, starts, deadline, Seconds{2},
      [&](const View& same, const Starts& from) {
        return ExactMethods<>(engine, coin, from.plan ? &*from.plan : nullptr)
            .solve(same, limits, deadline, from.fleets);
      },
      [&](const View& changed, const Deadline& until) {
        return ExactMethods<>(Engine::exact, coin).solve(changed, {.gap = 1}, until, {});
      });
}

GWPLACE_MILP_INLINE Outcome route_on_clp(const View& view, Solution fleet,
                                         const Deadline& deadline) {
  return view.is_steady() ? route_steadily(view, std::move(fleet), deadline, make_clp_program<>)
                          : complete_routing(view, std::move(fleet), deadline);
}

} // namespace gwplace::detail
