// From one plan to another: what changes, what each costs today, and whose traffic moves where.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/analysis/migration.hpp"
#include "gwplace/model/moved.hpp"

namespace gwplace {

/// Part of a region's traffic that changes its cluster, in normal operation.
template <class Real = double, class Id = std::string> struct TrafficMove {
  Id region;         ///< Whose traffic it is.
  Id from;           ///< The instance may no longer have it.
  Id to;             ///< The cluster that gains it.
  Real fraction = 0; ///< Of the region's demand.
  Real rps = 0;      ///< At its mean demand.
};

/// What `diff` gives. A result lacks its plan only if a routing was stopped.
template <class Real = double, class Id = std::string> struct PlanDiff {
  /// The old plan on today's data: `feasible`, or `violates` with the list. Its notes say where it
  /// no longer fits.
  Result<Real, Id> before;
  Result<Real, Id> after;            ///< The new plan, likewise.
  std::vector<Change<Id>> changes{}; ///< Openings, then scalings, then closings.
  /// The largest first. What a region's clusters gain comes from those that lose, in proportion.
  std::vector<TrafficMove<Real, Id>> moves{};
  /// The share of all traffic that leaves the old plan's routes. Empty if `after` has no plan.
  std::optional<Real> moved_share{};
};

namespace detail {

GWPLACE_LAZY List<TrafficMove<double, std::size_t>> traffic_moves(const View& view,
                                                                  const List<SteadyRoute>& before,
                                                                  List<Share> after,
                                                                  double tolerance) {
  for (const SteadyRoute& route : before) {
    after.push_back({route.region, route.cluster, -route.fraction});
  }
  List<List<Term>> gains(view.regions.size());
  List<List<Term>> losses(view.regions.size());
  for (const auto& [i, j, change] : merged(std::move(after))) {
    if (change > tolerance) {
      gains[i].push_back({j, change});
    } else if (change < -tolerance) {
      losses[i].push_back({j, -change});
    }
  }
  List<TrafficMove<double, std::size_t>> moves;
  for (std::size_t i = 0; i < gains.size(); ++i) {
    const double rps = view.mean_demand(i);
    for (const auto& [from, part] : adding_up_to_one(std::move(losses[i]))) {
      for (std::size_t k = 0; rps > 0 && k < gains[i].size(); ++k) {
        const auto& [to, gain] = gains[i][k];
        moves.push_back({i, from, to, part * gain, part * gain * rps});
      }
    }
  }
  sort_stably(moves, [](const auto& a, const auto& b) { return a.rps > b.rps; });
  return moves;
}

} // namespace detail

/// Judges and prices both plans on `instance`, whatever costs they state. A plan without routes is
/// routed. The old one is taken as `evaluate_current` takes it, so it need not fit: a cluster that
/// has gone is closed, and its traffic moves. A region that it does not route moves nothing.
///
/// Throws `InputError` if the new plan names what the instance lacks.
template <class Real, class Id>
[[nodiscard]] PlanDiff<Real, Id>
diff(const Instance<Real, Id>& instance, const Plan<Real, Id>& old_plan,
     const Plan<Real, Id>& new_plan, const StopOptions& options = {}) {
  using namespace detail;
  const View& view = view_of(instance);
  const PlanCarrier old(instance, old_plan);
  const Fleet<Id> fleet = new_plan.fleet();
  PlanDiff<Real, Id> found{
      evaluate_carried(instance, old.carried(), options),
      new_plan.routes().empty()
          ? route(instance, fleet, options)
          : evaluate(instance, make_plan(instance, fleet, new_plan.routes(), new_plan.failovers())),
      changes_between(instance, old.carried().fleet, to_solution(instance, fleet))};
  for (const OpenCluster<Real, Id>& open : old_plan.clusters()) {
    if (!instance.find_cluster(open.id)) {
      found.changes.push_back({ChangeKind::close, open.id, open.replicas, 0});
    }
  }
  if (!found.after.plan) {
    return found;
  }
  double all_rps = 0;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    all_rps += view.mean_demand(i);
  }
  double moved_rps = 0;
  for (const auto& move :
       traffic_moves(view, old.carried().routes,
                     mean_weights(view, normal_operation(instance, *found.after.plan)),
                     share_tolerance<Real>())) {
    found.moves.push_back({instance.regions()[move.region].id, old.cluster_id(move.from),
                           old.cluster_id(move.to), static_cast<Real>(move.fraction),
                           static_cast<Real>(move.rps)});
    moved_rps += move.rps;
  }
  found.moved_share = static_cast<Real>(all_rps > 0 ? moved_rps / all_rps : 0);
  return found;
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
