#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/components.hpp"
#include "gwplace/detail/fleet/formulate.hpp"
#include "gwplace/detail/methods/single_source/forest.hpp"
#include "gwplace/detail/methods/single_source/single_source_solver.hpp"
#include "gwplace/detail/routing/fleet_routing.hpp"
#include "gwplace/detail/routing/single_source_router.hpp"

namespace gwplace::detail::single {

/// The work for split routing, which gives a bound and a fleet to start from. It grows with the
/// instance, because the more regions there are, the nearer that bound comes.
inline double split_work(const View& view) {
  const auto pairs = static_cast<double>(view.regions.size() * view.clusters.size());
  return std::min(3e9, 1e5 + 3 * pairs * pairs);
}

/// Where it deserves more than this, a short run comes first, so that a plan is soon in hand.
inline constexpr double long_split_work = 2e8;

inline FleetOutcome solve_split(const View& view, const FleetLimits& limits, double most_work,
                                ProgressCallback on_progress, const Deadline& deadline,
                                const std::vector<Counts>& starts) {
  const FleetLimits split{
      limits.gap / 2, limits.threads,         limits.seed,
      limits.effort,  std::move(on_progress), std::min(limits.most_work, most_work)};
  return solve_fleet(view, split, deadline.within(Seconds{deadline.remaining() / 2}), starts);
}

/// For an instance that is not proved infeasible with regions split.
class Solver {
public:
  Solver(const View& view, const FleetLimits& limits, const Deadline& deadline, double bound)
      : view_(view), limits_(limits), deadline_(deadline), problem_(usable_part(formulate(view))),
        table_(view, problem_), meter_(deadline, [this] { report(false); }),
        best_(problem_, table_, [this] { report(true); }), judge_(problem_, table_, best_, meter_),
        search_(problem_, table_, best_, judge_, meter_),
        forest_(problem_, table_, best_, judge_, search_, meter_, limits.seed), bound_(bound) {}

  Outcome run(const std::vector<Counts>& starts, const FleetOutcome& split) && {
    meter_.set_limit(limits_.most_work);
    start(starts, split.counts);
    std::size_t split_nodes = split.statistics.nodes;
    if (split.stop_reason == StopReason::work_limit && split_work(view_) > long_split_work &&
        !settled()) {
      split_nodes += resume(split);
    }
    while (!settled()) {
      forest_.step(bound_);
      report(false);
    }
    Statistics statistics = forest_.statistics();
    statistics = statistics.nodes > 0
                     ? statistics
                     : Statistics{split.statistics.variables, split.statistics.rows};
    statistics.nodes += split_nodes + judge_.nodes();
    return conclude(statistics);
  }

private:
  /// Where regions are small beside a cluster, the split optimum often packs, which also proves it.
  void start(const std::vector<Counts>& starts, const std::optional<Counts>& split) {
    const Work thorough = 8 * judge_.glance();
    for (const Counts& counts : starts) {
      search_.attempt(problem_.to_point(counts), thorough);
    }
    if (split && !search_.attempt(problem_.to_point(*split), thorough)) {
      search_.repair(problem_.to_point(*split));
    }
    if (!best_.plan() && judge_.examine(problem_.fullest(), thorough, 0).bound == infinity) {
      bound_ = infinity;
    }
    if (!settled()) {
      search_.descend(10 * judge_.glance());
    }
  }

  /// Returns the nodes of the long run of split routing.
  std::size_t resume(const FleetOutcome& first) {
    const auto note = [&](const Progress& progress) {
      bound_ = std::max(bound_, progress.lower_bound);
      report(false);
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

  [[nodiscard]] bool proved() const { return bound_ >= best_.cutoff(); }

  [[nodiscard]] bool within_gap() const {
    return limits_.gap > 0 && best_.plan() && best_.cost() - bound_ <= limits_.gap * best_.cost();
  }

  /// Without a plan, the search gets far more.
  [[nodiscard]] double work_budget() const {
    const double size =
        static_cast<double>(judge_.glance()) * std::sqrt(static_cast<double>(table_.size()));
    const double usual = std::min(2'000 * size, 5e8 + 50 * size);
    return std::min(limits_.most_work,
                    (best_.plan() ? limits_.effort : 20 * std::max(limits_.effort, 1.0)) * usual);
  }

  bool settled() {
    meter_.set_limit(work_budget());
    return proved() || within_gap() || meter_.stopped();
  }

  void report(bool better) {
    const double before = bound_;
    bound_ = std::max(bound_, std::min(forest_.bound(), best_.cost()));
    const double now = deadline_.elapsed();
    if (limits_.on_progress && bound_ < infinity &&
        (better || now > told_ + (bound_ > before ? 0.01 : 0.2))) {
      told_ = now;
      limits_.on_progress({best_.plan() ? std::optional(best_.cost()) : std::nullopt,
                           std::min(bound_, best_.cost()), now});
    }
  }

  [[nodiscard]] Solution solution_of(const RoutedFleet& plan) const {
    Counts counts(view_.sizes.size());
    problem_.write(plan.fleet, counts);
    Solution solution = unrouted(view_, counts);
    for (const Scenario& scenario : scenarios_to_route(view_, counts)) {
      const std::size_t s =
          (scenario.is_failure() ? scenario.failure + 1 : 0) * table_.periods() + scenario.period;
      std::vector<Share> shares;
      shares.reserve(table_.items(s));
      for (std::size_t i = 0; i < table_.items(s); ++i) {
        shares.push_back({table_.region(s, i), problem_.sites[plan.sites[s][i]].cluster, 1});
      }
      solution.routings.push_back({scenario, merged(std::move(shares))});
    }
    return solution;
  }

  [[nodiscard]] Outcome conclude(const Statistics& statistics) const {
    Outcome outcome;
    outcome.statistics = statistics;
    const std::optional<RoutedFleet>& plan = best_.plan();
    if (plan) {
      outcome.solution = solution_of(*plan);
    }
    if (proved()) {
      outcome.status = plan ? Status::optimal : Status::infeasible;
      outcome.lower_bound = plan ? best_.cost() : 0;
      return outcome;
    }
    outcome.status = plan ? Status::feasible : Status::no_plan;
    outcome.lower_bound = bound_;
    outcome.stop_reason = within_gap()         ? StopReason::gap_limit
                          : deadline_.passed() ? deadline_.reason()
                                               : StopReason::work_limit;
    return outcome;
  }

  const View& view_;
  const FleetLimits& limits_;
  const Deadline& deadline_;
  Problem problem_;
  RouteTable table_;
  Meter meter_;
  BestPlan best_;
  Judge judge_;
  FleetSearch search_;
  Forest forest_;
  double bound_;
  double told_ = 0;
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
      better = SingleSourceRouter(view, solution.counts_in(routing.scenario.period),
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

GWPLACE_INLINE Outcome solve_single_source(const View& view, const FleetLimits& limits,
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
  const Deadline early = deadline.within(Seconds{0.97 * deadline.remaining()}); // For the polish.
  Outcome outcome = single::Solver(view, limits, early, split.lower_bound).run(starts, split);
  polish_single_source(view, outcome, deadline);
  return outcome;
}

} // namespace gwplace::detail
