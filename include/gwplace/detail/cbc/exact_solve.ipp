#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/cbc/cbc_solver.hpp"
#include "gwplace/detail/cbc/clp_program.hpp"
#include "gwplace/detail/cbc/exact_solve.hpp"
#include "gwplace/detail/cbc/steady_on_cbc.hpp"
#include "gwplace/detail/methods/autoscale/autoscale_solver.hpp"
#include "gwplace/detail/methods/steady/steady_routing.hpp"
#include "gwplace/detail/methods/steady/steady_solver.hpp"

namespace gwplace::detail {

inline Outcome solve_freely(const View& view, const MilpOptions& options,
                            const std::vector<Counts>& starts, const Deadline& deadline) {
  if (options.formulation == Formulation::paper || options.backend == Backend::cbc) {
    return CbcSolver(view, options, deadline).run(starts);
  }
  const FleetLimits limits{options.gap, options.threads, options.seed, infinity,
                           options.on_progress};
  return solve_with_free_routing(view, limits, deadline, starts);
}

inline std::unique_ptr<LinearProgram> make_clp_program() { return std::make_unique<ClpProgram>(); }

inline Outcome solve_autoscaled(const View& view, const MilpOptions& options, const Solution* fixed,
                                const Deadline& deadline) {
  const auto solve_period = [&](const View& period, double gap, const std::vector<Counts>& starts,
                                const Deadline& until) {
    PeriodAnswer answer;
    if (options.backend == Backend::cbc || view.settings.single_source) {
      Outcome outcome = solve_freely(
          period, {.gap = gap, .seed = options.seed, .backend = options.backend}, starts, until);
      answer.cost = outcome.solution ? price(period, *outcome.solution).total() : infinity;
      answer.bound = outcome.status == Status::optimal || outcome.status == Status::infeasible
                         ? answer.cost
                         : outcome.lower_bound;
      answer.solution = std::move(outcome.solution);
      answer.nodes = outcome.statistics.nodes;
      return answer;
    }
    // Most fleets are thrown away, so none is routed yet.
    const auto note = [&](const Progress& progress) {
      answer.cost = progress.cost.value_or(infinity);
    };
    const FleetOutcome outcome =
        solve_fleet(period, {gap, 1, options.seed, infinity, note}, until, starts);
    answer.bound = outcome.status == Status::infeasible ? infinity : outcome.lower_bound;
    answer.solution =
        outcome.counts ? std::optional(unrouted(period, *outcome.counts)) : std::nullopt;
    answer.nodes = outcome.statistics.nodes;
    return answer;
  };
  return AutoscaleSolver(view, options, solve_period, make_clp_program(), fixed, deadline).run();
}

/// Solves the free twin of a steady instance, with a share of the time. Empty if it has no plan.
inline std::optional<FreeStart> free_start(const View& free, const MilpOptions& options,
                                           const std::vector<Counts>& starts,
                                           const Deadline& deadline) {
  const Deadline early = deadline.shortened(free.scales() ? 0.3 : 0.15);
  const double gap = options.gap * options.gap; // The bound matters more than the plan.
  FreeStart start;
  const auto note = [&](const Progress& progress) {
    start.cost = progress.cost.value_or(infinity);
    if (options.on_progress) {
      options.on_progress({std::nullopt, progress.lower_bound, progress.seconds});
    }
  };
  FleetOutcome outcome;
  if (free.settings.single_source || free.scales()) {
    // Its own gap can be slow to close, and is small beside the price of steadiness.
    const MilpOptions quick{.gap = free.scales() ? std::max(gap, 2e-3) : gap,
                            .threads = options.threads,
                            .seed = options.seed,
                            .on_progress = note};
    const Outcome single = free.scales() ? solve_autoscaled(free, quick, nullptr, early)
                                         : solve_freely(free, quick, starts, early);
    outcome = {single.status,
               single.stop_reason,
               single.solution ? std::optional(single.solution->counts) : std::nullopt,
               single.lower_bound,
               {}};
  } else {
    const double most_work = options.time_limit ? infinity : 6e8;
    outcome = solve_fleet(free, {gap, options.threads, options.seed, infinity, note, most_work},
                          early, starts);
  }
  start.counts = std::move(outcome.counts);
  start.bound = outcome.status == Status::optimal ? start.cost : outcome.lower_bound;
  return outcome.status == Status::infeasible ? std::nullopt : std::optional(std::move(start));
}

/// Where nothing fails and demand does not change, or where there is none, every plan is steady.
inline bool is_steady_anyway(const View& view) {
  bool idle = true;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    idle = idle && view.mean_demand(i) == 0;
  }
  return idle || (view.domains.empty() && view.demand.size() == 1);
}

/// `free` is the same instance under free routing, and has a routing for period 0.
inline void make_steady(const View& view, Solution& free) {
  std::vector<SteadyRoute> routes;
  for (const Share& share : free.routings.front().shares) {
    routes.push_back({share.region, share.cluster, share.fraction});
  }
  free = steady_solution(view, std::move(free), std::move(routes));
}

/// `fixed` is a valid plan of fixed size, for a view that autoscales.
inline Outcome solve_steadily(const View& view, const MilpOptions& options,
                              const std::vector<Counts>& starts, const Solution* fixed,
                              const Deadline& deadline) {
  View free = view;
  free.settings.routing = Routing::free;
  Outcome outcome;
  FreeStart start;
  if (is_steady_anyway(view)) {
    outcome = view.scales() ? solve_autoscaled(free, options, nullptr, deadline)
                            : solve_freely(free, options, starts, deadline);
    start.bound = outcome.lower_bound;
    if (outcome.solution) {
      make_steady(view, *outcome.solution);
    }
  } else if (std::optional<FreeStart> found = free_start(free, options, starts, deadline)) {
    start = std::move(*found);
    outcome =
        options.backend == Backend::cbc
            ? solve_steadily_on_cbc(view, options, starts, start, make_clp_program, deadline, fixed)
            : SteadySolver(view, options, make_clp_program, deadline).run(starts, start, fixed);
  } else {
    outcome.status = Status::infeasible;
  }
  if (outcome.solution) {
    const double cost = std::min(start.cost, price(view, *outcome.solution).total());
    outcome.free_routing = {cost, std::min(cost, start.bound)};
  }
  return outcome;
}

inline Outcome solve_at_fixed_size(const View& view, const MilpOptions& options,
                                   const std::vector<Counts>& starts, const Deadline& deadline) {
  return solve_with_commitments(view, starts, [&](const View& linear, const auto& tiered_starts) {
    return view.is_steady() ? solve_steadily(linear, options, tiered_starts, nullptr, deadline)
                            : solve_freely(linear, options, tiered_starts, deadline);
  });
}

/// A fleet of fixed size comes first: it is a valid plan, and tells what autoscaling saves.
inline Outcome solve_with_autoscale(const View& view, const MilpOptions& options,
                                    const std::vector<Counts>& starts, const Deadline& deadline) {
  View unscaled = view;
  unscaled.settings.autoscale = false;
  MilpOptions first = options;
  first.on_progress = [&](const Progress& progress) {
    if (options.on_progress) { // Its bound does not hold for a fleet that scales.
      options.on_progress({progress.cost, 0, progress.seconds});
    }
  };
  const Outcome fixed = solve_at_fixed_size(unscaled, first, starts,
                                            deadline.shortened(view.is_steady() ? 0.3 : 0.15));
  const Solution* const plan = fixed.solution ? &*fixed.solution : nullptr;
  Outcome outcome = view.is_steady() ? solve_steadily(view, options, starts, plan, deadline)
                                     : solve_autoscaled(view, options, plan, deadline);
  if (view.settings.single_source && !view.is_steady()) {
    polish_single_source(view, outcome, deadline);
  }
  if (plan != nullptr) {
    const double cost = price(unscaled, *plan).total();
    outcome.without_autoscaling = {
        cost, fixed.status == Status::optimal ? cost : std::min(cost, fixed.lower_bound)};
  }
  return outcome;
}

inline Outcome solve_exactly(const View& view, const MilpOptions& options,
                             const std::vector<Counts>& starts, const Deadline& deadline) {
  return (view.scales() ? solve_with_autoscale : solve_at_fixed_size)(view, options, starts,
                                                                      deadline);
}

inline IndexDiagnosis diagnose_exactly(const View& view, const Deadline& deadline) {
  const auto oracle = [&](const View& changed) {
    if (!changed.settings.single_source && !changed.is_steady() && !changed.scales()) {
      return has_plan(solve_fleet(changed, any_plan_limits(), deadline).status);
    }
    // These can be hard, and an explanation is not worth a long wait.
    const Deadline soon = deadline.within(Seconds{2});
    return has_plan(solve_exactly(changed, {.gap = 1}, {}, soon).status);
  };
  return diagnose(view, oracle, deadline);
}

GWPLACE_MILP_INLINE Outcome solve_and_explain(const View& view, const MilpOptions& options,
                                              const std::vector<Counts>& starts,
                                              const Deadline& deadline) {
  if (options.formulation == Formulation::paper) {
    require_paper_model(view, "the paper's formulation");
  }
  const std::optional<View> frozen = without_changes(
      view, [&](const View& changed) { return solve_exactly(changed, {.gap = 1}, {}, deadline); });
  Outcome outcome = solve_exactly(frozen ? *frozen : view, options, starts, deadline);
  if (outcome.status == Status::infeasible) {
    outcome.diagnosis = diagnose_exactly(view, deadline);
  }
  return outcome;
}

GWPLACE_MILP_INLINE Outcome route_on_clp(const View& view, Solution fleet,
                                         const Deadline& deadline) {
  return view.is_steady() ? route_steadily(view, std::move(fleet), deadline, make_clp_program)
                          : complete_routing(view, std::move(fleet), deadline);
}

} // namespace gwplace::detail
