// The steps that `SearchPlacer` and `MilpSolver` share: free routing, and explaining infeasibility.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/diagnosis/diagnose.hpp"
#include "gwplace/detail/fleet/price_tiers.hpp"
#include "gwplace/detail/fleet/zone_groups.hpp"
#include "gwplace/detail/methods/choose_method.hpp"
#include "gwplace/detail/methods/free/fleet_solver.hpp"
#include "gwplace/detail/methods/single_source/single_source_solver.hpp"
#include "gwplace/detail/routing/fleet_routing.hpp"
#include "gwplace/detail/solve/starts.hpp"

namespace gwplace::detail {

/// Infinite if there is proved to be no plan.
template <class AnyOutcome> double proved_bound(const AnyOutcome& outcome) {
  return outcome.status == Status::infeasible ? infinity : outcome.lower_bound;
}

GWPLACE_LAZY Note settled_before_cbc() {
  return info_note("cbc_not_run",
                   "gwplace's own first plan and bound settled this instance, so CBC did not run");
}

/// A valid plan that was known before takes the place of a dearer one, or of none.
GWPLACE_LAZY void keep_if_cheaper(const View& view, const std::optional<Solution>& known,
                                  Outcome& outcome) {
  if (!known || outcome.status == Status::optimal || outcome.status == Status::infeasible) {
    return;
  }
  const double cost = price(view, *known).total();
  if (!outcome.solution || cost < price(view, *outcome.solution).total() * (1 - cost_tolerance)) {
    outcome.status = Status::feasible;
    outcome.solution = known;
    for (auto* const other : {&outcome.free_routing, &outcome.without_autoscaling}) {
      if (*other && (other == &outcome.free_routing || known->by_period.empty())) {
        *other = {std::min((*other)->cost, cost), std::min((*other)->lower_bound, cost)};
      }
    }
  }
}

/// For free routing and a view without commitments. The plan is routed by `deadline`.
GWPLACE_LAZY Outcome solve_with_free_routing(const View& view, const SolveLimits& limits,
                                             const Deadline& deadline,
                                             const std::vector<Counts>& starts = {}) {
  if (choose_method(Engine::exact, view) == Method::single_source) {
    return solve_single_source(view, limits, deadline, starts);
  }
  const FleetOutcome fleet =
      solve_fleet(view, limits, leaving_time_to_route(view, deadline), starts);
  Outcome outcome;
  outcome.status = fleet.status;
  outcome.stop_reason = fleet.stop_reason;
  outcome.lower_bound = fleet.lower_bound;
  outcome.statistics = fleet.statistics;
  if (fleet.counts) {
    outcome.solution = routed(view, *fleet.counts);
  }
  return outcome;
}

/// The same instance with its clusters pinned as they run, if one change would cost far more than
/// a whole plan without any. A solver would subtract such a cost from itself, and lose the rest.
template <class FirstPlan>
std::optional<View> without_changes(const View& view, const Deadline& deadline,
                                    FirstPlan first_plan) {
  double running = 0;
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    const Cluster<>& cluster = view.clusters[j];
    if (cluster.pin != Pin::none && view.runs_now(j) != (cluster.pin == Pin::open)) {
      return std::nullopt;
    }
    running += view.runs_now(j) ? cluster.fixed_cost + cluster.replica_cost : 0;
  }
  if (view.settings.change_cost <= 1000 * running || !view.has_current_fleet()) {
    return std::nullopt;
  }
  View frozen = view;
  frozen.settings.change_cost = 0;
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    frozen.clusters[j].pin = view.runs_now(j) ? Pin::open : Pin::closed;
  }
  const std::optional<Solution> plan = first_plan(frozen, deadline).solution;
  if (plan && price(frozen, *plan).total() <= view.settings.change_cost) {
    return frozen;
  }
  return std::nullopt;
}

/// Limits under which a solve ends at its first plan, or gives up after a while.
GWPLACE_LAZY SolveLimits any_plan_limits() { return {.gap = 1, .most_work = 5e8}; }

/// Runs `solve(view, starts)` with zones restated, and gives its plan in replicas.
template <class Solve>
Outcome solve_in_zone_groups(const View& view, const Starts& given, Solve solve) {
  const int zones = view.settings.zones;
  if (zones == 1) {
    return solve(view, given);
  }
  Starts starts = given;
  for (Counts& counts : starts.fleets) {
    counts = to_groups(std::move(counts), zones);
  }
  if (starts.plan) {
    recount(*starts.plan, to_groups<>, zones);
  }
  Outcome outcome = solve(in_zone_groups(view), starts);
  if (outcome.solution) {
    recount(*outcome.solution, to_replicas<>, zones);
  }
  return outcome;
}

/// `solve(view, starts)` does the work, and `first_plan(view, deadline)` goes only as far as any
/// plan. Both get views in which zones are restated.
/// Where routing is no flow that can be hard, so each step of a diagnosis waits at most `patience`.
template <class Solve, class FirstPlan>
Outcome solve_and_explain(const View& view, const Starts& starts, const Deadline& deadline,
                          Seconds patience, Solve solve, FirstPlan first_plan) {
  Outcome outcome = solve_in_zone_groups(view, starts, [&](const View& same, const Starts& from) {
    const std::optional<View> frozen = without_changes(same, deadline, first_plan);
    return solve(frozen ? *frozen : same, from);
  });
  keep_if_cheaper(view, starts.plan, outcome);
  const auto has_plan = [&](const View& asked) {
    const View changed = in_zone_groups(asked);
    const Status status = choose_method(Engine::exact, changed) == Method::free
                              ? solve_fleet(changed, any_plan_limits(), deadline).status
                              : first_plan(changed, deadline.within(patience)).status;
    return status == Status::no_plan ? std::nullopt : std::optional(status != Status::infeasible);
  };
  if (outcome.status == Status::infeasible) {
    outcome.diagnosis = diagnose(view, has_plan, deadline);
  }
  return outcome;
}

} // namespace gwplace::detail
