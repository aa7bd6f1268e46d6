#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/steady_routing.hpp"
#include "gwplace/detail/routing/fleet_routing.hpp"
#include "gwplace/detail/routing/single_source_router.hpp"
#include "gwplace/detail/routing/split_router.hpp"
#include "gwplace/detail/routing/target_router.hpp"
#include "gwplace/model/nearest.hpp"

namespace gwplace::detail {

GWPLACE_INLINE List<Scenario> scenarios_to_route(const View& view, const Counts& counts) {
  const std::vector<long long> totals = cluster_totals(view, counts);
  List<Scenario> list = view.scenarios();
  erase_where(list, [&](const Scenario& scenario) {
    if (!scenario.is_failure() || view.tighter_in_failure()) {
      return false;
    }
    long long lost = 0;
    for (const std::size_t j : view.domains[scenario.failure].clusters) {
      lost += totals[j];
    }
    return lost == 0;
  });
  return list;
}

/// Routes scenarios one by one, with regions split where that helps.
GWPLACE_LAZY class ScenarioRouter {
public:
  ScenarioRouter(const View& view, const Solution& fleet)
      : view_(view), fleet_(fleet), failover_(view.demand.size()) {}

  List<Share> shares(const Scenario& scenario, const List<Share>* before) {
    const Counts& counts = fleet_.counts_in(scenario.period);
    if (!scenario.is_failure()) {
      List<Share> best = SplitRouter<>(view_, counts, scenario.period, false, before).shares();
      if (view_.has_target() && !meets_target(view_, scenario.period, best)) {
        return TargetRouter<>(view_, counts, scenario.period).shares();
      }
      return best;
    }
    std::optional<SplitRouter<>>& router = failover_[scenario.period];
    if (!router) {
      router.emplace(view_, counts, scenario.period, true, before);
    }
    return router->shares(view_.domains[scenario.failure].clusters);
  }

private:
  const View& view_;
  const Solution& fleet_;
  List<std::optional<SplitRouter<>>> failover_;
};

GWPLACE_INLINE Solution routed(const View& view, const Counts& counts) {
  Solution solution = unrouted(view, counts);
  ScenarioRouter<> router(view, solution);
  for (const Scenario& scenario : scenarios_to_route(view, counts)) {
    solution.routings.push_back(
        {scenario, router.shares(scenario, routing_before(solution, scenario))});
  }
  return solution;
}

GWPLACE_INLINE Outcome complete_routing(const View& view, Solution solution,
                                        const Deadline& deadline) {
  if (view.is_steady()) {
    return route_steadily(view, std::move(solution), deadline);
  }
  Outcome outcome;
  if (view.is_nearest()) {
    refuse_overlapping_domains(view);
    outcome.status = Status::violates;
    outcome.solution = nearest_solution(view, std::move(solution));
    return outcome;
  }
  const List<Scenario> scenarios = scenarios_to_route(view, solution.counts);
  ScenarioRouter<> router(view, solution);
  bool best = true;
  for (std::size_t s = solution.routings.size(); s < scenarios.size(); ++s) {
    const List<Share>* const before = routing_before(solution, scenarios[s]);
    SingleSourceRouting single{std::nullopt, true};
    if (view.settings.single_source) {
      single =
          SingleSourceRouter<>(view, solution.counts_in(scenarios[s].period), scenarios[s], before)
              .best(deadline);
    }
    if (deadline.passed() || (!single.shares && !single.proved)) {
      outcome.stop_reason = deadline.passed() ? deadline.reason() : StopReason::work_limit;
      return outcome;
    }
    best = best && single.proved;
    solution.routings.push_back({scenarios[s], single.shares
                                                   ? std::move(*single.shares)
                                                   : router.shares(scenarios[s], before)});
  }
  if (!best) {
    outcome.notes.push_back(info_note("routes_unproved", unproved_routing_note));
  }
  outcome.status = Status::violates;
  outcome.solution = std::move(solution);
  return outcome;
}

} // namespace gwplace::detail
