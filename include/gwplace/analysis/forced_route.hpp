// The best plan that sends one region whole to one cluster in normal operation, while its failovers
// stay free. No constraint of an instance says that, so a stand-in is solved. Nothing here is
// public.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include "gwplace/analysis/solves.hpp"
#include "gwplace/model/check.hpp"

namespace gwplace::detail {

/// A failover scale above 1 that admits no pair which the instance's own does not.
GWPLACE_LAZY double failover_scale_above_one(const View& view) {
  if (view.settings.failover_sla_scale > 1) {
    return view.settings.failover_sla_scale;
  }
  double next = 1.01;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      if (view.latency_ms(i, j) > view.limit_ms[i]) {
        next = std::min(next, view.latency_ms(i, j) / view.limit_ms[i]);
      }
    }
  }
  return (1 + next) / 2;
}

/// Whether `stand_in` has the pairs of `view`, but for the region's other ones in normal operation.
GWPLACE_LAZY bool forces_route(const View& view, const View& stand_in, std::size_t region,
                               std::size_t cluster) {
  bool same = true;
  for (std::size_t i = 0; same && i < view.regions.size(); ++i) {
    for (std::size_t j = 0; same && j < view.clusters.size(); ++j) {
      same = stand_in.eligible(i, j) == (view.eligible(i, j) && (i != region || j == cluster)) &&
             (view.domains.empty() || stand_in.eligible(i, j, true) == view.eligible(i, j, true));
    }
  }
  return same;
}

/// The region's other pairs go, or where clusters fail, move to between its limit and its failover
/// limit. Empty if there is no room between those.
template <class Real, class Id>
std::optional<Instance<Real, Id>> with_other_pairs_barred(const Instance<Real, Id>& instance,
                                                          std::size_t i, std::size_t cluster) {
  const View& view = view_of(instance);
  Settings<Real> settings = instance.settings();
  if (!view.domains.empty()) {
    settings.failover_sla_scale = static_cast<Real>(failover_scale_above_one(view));
  }
  const double between_ms = view.limit_ms[i] * (1 + widen(settings.failover_sla_scale)) / 2;
  PairTable latency = instance.latency();
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    const Leg* const leg = view.leg(i, j);
    const double ms =
        (between_ms - (leg != nullptr ? leg->ms : 0)) / view.settings.client_round_trips;
    if (j == cluster || !view.eligible(i, j)) {
      continue;
    }
    if (view.domains.empty() || !latency_range.holds(ms)) {
      latency.erase(i, j);
    } else {
      latency.set(i, j, ms);
    }
  }
  const Instance<Real, Id> stand_in = instance.with_latency(latency).with_settings(settings);
  return forces_route(view, view_of(stand_in), i, cluster) ? std::optional(stand_in) : std::nullopt;
}

/// The region's other pairs cost far more than a plan of `cost`. Only normal operation pays that.
template <class Real, class Id>
Instance<Real, Id> with_other_pairs_dear(const Instance<Real, Id>& instance, std::size_t region,
                                         std::size_t cluster, double cost) {
  const View& view = view_of(instance);
  const double penalty = std::min(1e14, 1e3 * std::max(cost, 1e-6) / view.mean_demand(region));
  PairTable costs(view.regions.size(), view.clusters.size());
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      if (const auto own = view.route_costs ? view.route_costs->get(i, j) : 0.0) {
        costs.set(i, j, i == region && j != cluster ? std::max(*own, penalty) : *own);
      }
    }
  }
  return instance.with_route_costs(costs);
}

/// Under nearest routing, the cluster must be open and all that come before it closed. Empty if one
/// of those is pinned open.
template <class Real, class Id>
std::optional<Instance<Real, Id>> with_nearer_closed(const Instance<Real, Id>& instance,
                                                     std::size_t region, std::size_t cluster) {
  const View& view = view_of(instance);
  const NearestRouting<> candidates(view, Counts(view.sizes.size(), 1));
  auto records = records_of(instance);
  for (const std::size_t j : candidates.ranking(region)) {
    if (j == cluster) {
      break;
    }
    if (std::exchange(records.clusters[j].pin, Pin::closed) == Pin::open) {
      return std::nullopt;
    }
  }
  records.clusters[cluster].pin = Pin::open;
  return instance_of(std::move(records), cluster);
}

/// The plan is priced on `instance`. The pair must be eligible, and the region have demand.
template <class Real, class Id, class P>
Result<Real, Id> solve_with_route(const Instance<Real, Id>& instance, std::size_t region,
                                  std::size_t cluster, const P& placer,
                                  const Plan<Real, Id>& start) {
  if (view_of(instance).is_nearest()) {
    Result<Real, Id> impossible;
    impossible.status = Status::infeasible;
    const auto pinned = with_nearer_closed(instance, region, cluster);
    return pinned ? solve_from(placer, *pinned, &start) : impossible;
  }
  const auto barred = with_other_pairs_barred(instance, region, cluster);
  Result<Real, Id> result = solve_from(
      placer,
      barred ? *barred : with_other_pairs_dear(instance, region, cluster, widen(start.cost())),
      &start);
  if (const Plan<Real, Id>* plan = valid_plan(result)) {
    // A price only discourages. Its bound holds all the same: a plan that obeys pays none of it.
    const bool obeys = all_of(plan->routes(), [&](const auto& route) {
      return route.region != instance.regions()[region].id ||
             route.cluster == instance.clusters()[cluster].id || route.fraction == 0;
    });
    if (obeys) {
      result.plan = make_plan(instance, plan->fleet(), plan->routes(), plan->failovers());
    } else {
      result.plan.reset();
      result.status = Status::no_plan;
    }
  }
  return result;
}

} // namespace gwplace::detail
