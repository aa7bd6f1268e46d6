// What `SearchPlacer` and `MilpSolver` share: options, starts, and turning a fleet into a result.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/diagnosis/diagnose.hpp"
#include "gwplace/detail/methods/free/fleet_solver.hpp"
#include "gwplace/detail/methods/single_source/single_source_solver.hpp"
#include "gwplace/detail/routing/fleet_routing.hpp"
#include "gwplace/detail/solve/price_tiers.hpp"

namespace gwplace::detail {

template <class Options> void validate_options(const Options& options, Faults& faults) {
  if (options.time_limit) {
    faults.require("options", "", "time_limit", options.time_limit->count(),
                   {0, infinity, false, "0 seconds or more"});
  }
  faults.require("options", "", "gap", options.gap, {0, 1, false, "a fraction from 0 to 1"});
  faults.require("options", "", "threads", options.threads, {1, 1024, false, "from 1 to 1024"});
}

/// The running fleet first, so that it is kept in a tie; then whatever the instance still knows of
/// an earlier plan.
template <class Real, class Id>
std::vector<Counts> starting_fleets(const Instance<Real, Id>& instance,
                                    const Plan<Real, Id>* earlier) {
  const View& view = view_of(instance);
  std::vector<Counts> starts;
  if (view.has_current_fleet()) {
    Counts& counts = starts.emplace_back(view.sizes.size());
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      counts[j] = view.clusters[j].current_replicas.value_or(0);
    }
  }
  if (earlier != nullptr) {
    Counts& counts = starts.emplace_back(view.sizes.size());
    for (const Replicas<Id>& entry : earlier->fleet()) {
      const auto j = instance.find_cluster(entry.cluster);
      if (const std::size_t t = j ? find_size(view, *j, entry.type.value_or("")) : none;
          t != none) {
        counts[t] = std::max(0, entry.count);
      }
    }
  }
  return starts;
}

inline Outcome to_outcome(const View& view, const FleetOutcome& fleet) {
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

/// For free routing and a view without commitments. The plan is routed by `deadline`.
inline Outcome solve_with_free_routing(const View& view, const FleetLimits& limits,
                                       const Deadline& deadline,
                                       const std::vector<Counts>& starts = {}) {
  if (view.settings.single_source) {
    return solve_single_source(view, limits, deadline, starts);
  }
  return to_outcome(view, solve_fleet(view, limits, leaving_time_to_route(view, deadline), starts));
}

/// The same instance with its clusters pinned as they run, if one change would cost far more than
/// a whole plan without any. A solver would subtract such a cost from itself, and lose the rest.
/// `first_plan` solves a view as far as any plan.
template <class Solve> std::optional<View> without_changes(const View& view, Solve first_plan) {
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
  const std::optional<Solution> plan = first_plan(frozen).solution;
  if (plan && price(frozen, *plan).total() <= view.settings.change_cost) {
    return frozen;
  }
  return std::nullopt;
}

/// Limits under which a solve ends at its first plan, or gives up after a while.
inline FleetLimits any_plan_limits() { return {.gap = 1, .most_work = 5e8}; }

inline std::optional<bool> has_plan(Status status) {
  return status == Status::no_plan ? std::nullopt : std::optional(status != Status::infeasible);
}

} // namespace gwplace::detail
