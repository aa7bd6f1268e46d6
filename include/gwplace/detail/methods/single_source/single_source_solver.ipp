#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/single_source/portfolio.hpp"
#include "gwplace/detail/methods/single_source/single_source_solver.hpp"
#include "gwplace/detail/routing/fleet_routing.hpp"
#include "gwplace/detail/routing/single_source_router.hpp"

namespace gwplace::detail::single {

/// The work for split routing, which gives a bound and a fleet to start from. It grows with the
/// instance, because the more regions there are, the nearer that bound comes.
GWPLACE_LAZY double split_work(const View& view) {
  const auto pairs = static_cast<double>(view.regions.size() * view.clusters.size());
  return std::min(3e9, 1e5 + 3 * pairs * pairs);
}

/// Where it deserves more than this, a short run comes first, so that a plan is soon in hand.
inline constexpr double long_split_work = 2e8;

GWPLACE_LAZY FleetOutcome solve_split(const View& view, const SolveLimits& limits, double most_work,
                                      ProgressCallback on_progress, const Deadline& deadline,
                                      const std::vector<Counts>& starts) {
  const SolveLimits split{
      limits.gap / 2, limits.threads,         limits.seed,
      limits.effort,  std::move(on_progress), std::min(limits.most_work, most_work)};
  return solve_fleet(view, split, deadline.shortened(0.5), starts);
}

/// For an instance that is not proved infeasible with regions split.
GWPLACE_LAZY class Solver {
public:
  Solver(const View& view, const SolveLimits& limits, const Deadline& deadline, double bound)
      : view_(view), limits_(limits), deadline_(deadline), monitor_(limits, deadline),
        state_(view, deadline, [this] { report(); }), portfolio_(state_, limits.seed),
        bound_(bound) {}

  Outcome run(const std::vector<Counts>& starts, const FleetOutcome& split) && {
    state_.budget.set_limit(limits_.most_work);
    start(starts, split.counts);
    std::size_t split_nodes = split.statistics.nodes;
    if (split.stop_reason == StopReason::work_limit && split_work(view_) > long_split_work &&
        !settled()) {
      split_nodes += resume(split);
    }
    while (!settled()) {
      portfolio_.step(bound_);
      report();
    }
    Statistics statistics = portfolio_.statistics();
    statistics = statistics.nodes > 0
                     ? statistics
                     : Statistics{split.statistics.variables, split.statistics.rows};
    statistics.nodes += split_nodes + state_.subproblems.nodes();
    return conclude(statistics);
  }

private:
  /// Where regions are small beside a cluster, the split optimum often packs, which also proves it.
  void start(const std::vector<Counts>& starts, const std::optional<Counts>& split) {
    const Work thorough = effort::thorough_packing * state_.subproblems.packing_work();
    for (const Counts& counts : starts) {
      state_.search.attempt(state_.problem.to_point(counts), thorough);
    }
    if (split && !state_.search.attempt(state_.problem.to_point(*split), thorough)) {
      state_.search.repair(state_.problem.to_point(*split));
    }
    if (!state_.best.best() &&
        state_.subproblems.evaluate(state_.problem.fullest(), thorough, 0).bound == infinity) {
      bound_ = infinity;
    }
    if (!settled()) {
      state_.search.descend(effort::descent * state_.subproblems.packing_work());
    }
  }

  /// Returns the nodes of the long run of split routing.
  std::size_t resume(const FleetOutcome& first) {
    const auto note = [&](const Progress& progress) {
      bound_ = std::max(bound_, progress.lower_bound);
      report();
    };
    std::vector<Counts> starts;
    if (first.counts) {
      starts.push_back(*first.counts);
    }
    const FleetOutcome split =
        solve_split(view_, limits_, split_work(view_), note, deadline_, starts);
    bound_ = split.status == Status::infeasible ? infinity : std::max(bound_, split.lower_bound);
    if (split.counts != first.counts && !settled()) {
      start({}, split.counts);
    }
    return split.statistics.nodes;
  }

  /// For `SearchPlacer`: some thousands of packings, and fewer where each takes long. Without a
  /// plan, the search gets far more.
  [[nodiscard]] double work_budget() const {
    const double size = static_cast<double>(state_.subproblems.packing_work()) *
                        std::sqrt(static_cast<double>(state_.table.size()));
    const double usual = std::min(2'000 * size, 5e8 + 50 * size);
    return std::min(limits_.most_work,
                    (state_.best.best() ? limits_.effort : 20 * std::max(limits_.effort, 1.0)) *
                        usual);
  }

  bool settled() {
    state_.budget.set_limit(work_budget());
    return monitor_.may_stop(state_.best.standing(bound_)) || state_.budget.stopped();
  }

  void report() {
    bound_ = std::max(bound_, std::min(portfolio_.bound(), state_.best.cost()));
    monitor_.report(state_.best.standing(bound_));
  }

  [[nodiscard]] Solution solution_of(const RoutedFleet& plan) const {
    Counts counts(view_.sizes.size());
    state_.problem.write(plan.fleet, counts);
    Solution solution = unrouted(view_, counts);
    for (const Scenario& scenario : scenarios_to_route(view_, counts)) {
      const std::size_t s =
          (scenario.is_failure() ? scenario.failure + 1 : 0) * state_.table.periods() +
          scenario.period;
      List<Share> shares;
      shares.reserve(state_.table.items(s));
      for (std::size_t i = 0; i < state_.table.items(s); ++i) {
        shares.push_back(
            {state_.table.region(s, i), state_.problem.sites[plan.sites[s][i]].cluster, 1});
      }
      solution.routings.push_back({scenario, merged(std::move(shares))});
    }
    return solution;
  }

  [[nodiscard]] Outcome conclude(const Statistics& statistics) const {
    Outcome outcome;
    outcome.statistics = statistics;
    if (const std::optional<RoutedFleet>& plan = state_.best.best()) {
      outcome.solution = solution_of(*plan);
    }
    monitor_.conclude(state_.best.standing(bound_), outcome);
    return outcome;
  }

  const View& view_;
  const SolveLimits& limits_;
  const Deadline& deadline_;
  Monitor<> monitor_;
  SearchState<> state_;
  Portfolio<> portfolio_;
  double bound_;
};

} // namespace gwplace::detail::single

namespace gwplace::detail {

GWPLACE_INLINE void polish_single_source(const View& view, Outcome& outcome,
                                         const Deadline& deadline) {
  if (!outcome.solution) {
    return;
  }
  Solution& solution = *outcome.solution;
  bool best = true;
  for (ScenarioRouting& routing : solution.routings) {
    SingleSourceRouting better;
    if (!deadline.passed()) {
      better = SingleSourceRouter<>(view, solution.counts_in(routing.scenario.period),
                                    routing.scenario, routing_before(solution, routing.scenario))
                   .best(deadline, &routing.shares);
    }
    if (better.shares) {
      routing.shares = std::move(*better.shares);
    }
    best = best && better.proved;
  }
  if (!best) {
    outcome.notes.push_back(info_note("routes_unproved", unproved_routing_note));
  }
}

GWPLACE_INLINE Outcome solve_single_source(const View& view, const SolveLimits& limits,
                                           const Deadline& deadline,
                                           const std::vector<Counts>& starts) {
  const auto note = [&](const Progress& progress) {
    if (limits.on_progress) { // Its cost is that of a fleet that may not pack.
      limits.on_progress({std::nullopt, progress.lower_bound, deadline.elapsed()});
    }
  };
  const double work = single::split_work(view);
  const FleetOutcome split = single::solve_split(
      view, limits, work > single::long_split_work ? work / 100 : work, note, deadline, starts);
  if (split.status == Status::infeasible) {
    Outcome outcome;
    outcome.status = Status::infeasible;
    return outcome;
  }
  const Deadline early = deadline.shortened(0.97); // The rest is for the polish.
  Outcome outcome = single::Solver<>(view, limits, early, split.lower_bound).run(starts, split);
  polish_single_source(view, outcome, deadline);
  return outcome;
}

} // namespace gwplace::detail
