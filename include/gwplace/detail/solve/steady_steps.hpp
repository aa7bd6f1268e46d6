// What both placers do around a steady solve. Every steady plan is a free plan, so the same
// instance under free routing gives a bound, and tells what steadiness costs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/steady_solver.hpp"
#include "gwplace/detail/solve/shared_steps.hpp"

namespace gwplace::detail {

/// Where nothing fails and demand does not change, or where there is none, every plan is steady.
/// It need not keep the limits on weights.
GWPLACE_LAZY bool is_steady_anyway(const View& view) {
  bool idle = true;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    idle = idle && view.mean_demand(i) == 0;
  }
  const bool has_slivers = view.settings.min_share > 0 && !view.settings.single_source;
  return idle ||
         (view.domains.empty() && view.demand.size() == 1 && !has_slivers && !view.current_routes);
}

/// `free` is the same instance under free routing, and has a routing for period 0.
GWPLACE_LAZY void make_steady(const View& view, Solution& free) {
  List<SteadyRoute> routes;
  for (const Share& share : free.routings.front().shares) {
    routes.push_back({share.region, share.cluster, share.fraction});
  }
  free = steady_solution(view, std::move(free), std::move(routes));
}

/// Solves the free twin with a share of the time, or else a fixed amount of work. Its bound is
/// infinite if it has no plan.
template <class SolveFree>
FreeStart free_start(const View& free, const SolveLimits& limits, const Deadline& deadline,
                     const std::vector<Counts>& starts, SolveFree solve_free) {
  FreeStart start;
  const auto note = [&](const Progress& progress) {
    start.cost = progress.cost.value_or(infinity);
    if (limits.on_progress) {
      limits.on_progress({std::nullopt, progress.lower_bound, progress.seconds});
    }
  };
  SolveLimits quick{limits.gap * limits.gap, limits.threads, limits.seed, limits.effort, note};
  quick.most_work = deadline.remaining() < infinity ? infinity : 6e8;
  const Deadline early = deadline.shortened(0.12);
  if (choose_method(Engine::exact, free) == Method::free) {
    FleetOutcome fleet = solve_fleet(free, quick, early, starts);
    return {std::move(fleet.counts), fleet.cost, proved_bound(fleet)};
  }
  // The gap of an autoscaled month is slow to close, and small beside the price of steadiness.
  quick.gap = free.scales() ? std::max(limits.gap / 2, 2e-3) : quick.gap;
  const Outcome outcome = solve_free(free, quick, early);
  start.counts = outcome.solution ? std::optional(outcome.solution->counts) : std::nullopt;
  start.bound = proved_bound(outcome);
  return start;
}

/// `solve_free(view, limits, deadline)` solves the twin, and `solve_steady(FreeStart)` the rest.
template <class SolveFree, class SolveSteady>
Outcome solve_beside_free_twin(const View& view, const SolveLimits& limits,
                               const Deadline& deadline, const std::vector<Counts>& starts,
                               SolveFree solve_free, SolveSteady solve_steady) {
  View free = view;
  free.settings = rerouted(free.settings, Routing::free);
  Outcome outcome;
  FreeStart start;
  if (is_steady_anyway(view)) {
    outcome = solve_free(free, limits, deadline);
    start.bound = outcome.lower_bound;
    if (outcome.solution) {
      make_steady(view, *outcome.solution);
    }
  } else if ((start = free_start(free, limits, deadline, starts, solve_free)).bound == infinity) {
    outcome.status = Status::infeasible;
  } else {
    outcome = solve_steady(start);
  }
  if (outcome.solution) {
    const double cost = std::min(start.cost, price(view, *outcome.solution).total());
    outcome.free_routing = {cost, std::min(cost, start.bound)};
  }
  return outcome;
}

} // namespace gwplace::detail
