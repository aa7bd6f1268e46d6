#pragma once

#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "gwplace/analysis/current.hpp"
#include "gwplace/analysis/pinned_load.hpp"
#include "gwplace/model/nearest.hpp"

namespace gwplace::detail {

/// Where health-checked DNS sends a route's traffic while its cluster is down.
GWPLACE_LAZY class AssumedBackups {
public:
  AssumedBackups(const View& view, const Solution& fleet, const List<SteadyRoute>& routes)
      : view_(view), totals_(cluster_totals(view, fleet.counts)), weights_(view.regions.size()),
        domains_of_(view.clusters.size()) {
    for (const SteadyRoute& route : routes) {
      weights_[route.region].push_back({route.cluster, route.fraction});
    }
    for (std::size_t d = 0; d < view.domains.size(); ++d) {
      for (const std::size_t j : view.domains[d].clusters) {
        domains_of_[j].push_back(d);
      }
    }
  }

  [[nodiscard]] bool are_needed(const SteadyRoute& route) const {
    return route.backups.empty() && !domains_of_[route.cluster].empty();
  }

  /// Empty if no cluster is left for it.
  [[nodiscard]] List<Term> of(const SteadyRoute& route) const {
    const std::size_t i = route.region;
    List<Term> others = weights_[i];
    erase_where(others, [&](const Term& other) { return !outlives(other.column, route.cluster); });
    if (!others.empty()) {
      return adding_up_to_one(std::move(others));
    }
    double least_ms = infinity;
    for (std::size_t j = 0; j < totals_.size(); ++j) {
      if (outlives(j, route.cluster) && view_.allowed(i, j) && view_.latency_ms(i, j) < least_ms) {
        least_ms = view_.latency_ms(i, j);
        others = {{j, 1}};
      }
    }
    return others;
  }

private:
  [[nodiscard]] bool outlives(std::size_t backup, std::size_t lost) const {
    return totals_[backup] > 0 && !any_of(domains_of_[lost], [&](std::size_t d) {
             return contains(domains_of_[backup], d);
           });
  }

  const View& view_;
  std::vector<long long> totals_;
  List<List<Term>> weights_; ///< By region.
  std::vector<std::vector<std::size_t>> domains_of_;
};

/// Every scenario of free routing: the plan's own routes for it, and `routes` for the regions that
/// have none there. `whole` is cleared if some failure needs those.
GWPLACE_LAZY List<ScenarioRouting> spelt_out(const View& view, const CarriedPlan& carried,
                                             const List<SteadyRoute>& routes, bool& whole) {
  std::map<std::pair<std::size_t, std::size_t>, const List<Share>*> own;
  for (const auto& [scenario, shares] : carried.routings) {
    own[{scenario.period, scenario.failure}] = &shares;
  }
  List<ScenarioRouting> routings;
  for (const Scenario& scenario : scenarios_to_route(view, carried.fleet.counts)) {
    const auto found = own.find({scenario.period, scenario.failure});
    List<Share> shares = found != own.end() ? *found->second : List<Share>();
    std::vector<bool> routed(view.regions.size());
    for (const Share& share : shares) {
      routed[share.region] = true;
    }
    for (const Share& share : steady_shares(routes, view.down(scenario))) {
      if (!routed[share.region] && view.demand[scenario.period][share.region] > 0) {
        shares.push_back(share);
        whole = whole && !scenario.is_failure();
      }
    }
    routings.push_back({scenario, merged(std::move(shares))});
  }
  return routings;
}

GWPLACE_LAZY Outcome judged(Solution solution) {
  Outcome outcome;
  outcome.status = Status::violates; // For `finish` to settle.
  outcome.solution = std::move(solution);
  return outcome;
}

/// Under nearest routing, the regions without a route have no choice.
GWPLACE_LAZY Solution beside_nearest(const View& view, const Solution& fleet,
                                     List<SteadyRoute> routes,
                                     const std::vector<std::size_t>& loose) {
  for (const SteadyRoute& route : NearestRouting<>(view, fleet.counts).routes()) {
    if (contains(loose, route.region)) {
      routes.push_back(route);
    }
  }
  return steady_solution(view, fleet, std::move(routes));
}

GWPLACE_INLINE Outcome hold_routes(const View& view, CarriedPlan carried,
                                   const Deadline& deadline) {
  const Solution& fleet = carried.fleet;
  List<SteadyRoute> routes = without_gone_clusters(view, std::move(carried.routes));
  erase_where(routes,
              [&](const SteadyRoute& route) { return view.mean_demand(route.region) == 0; });
  const AssumedBackups<> backups(view, fleet, routes);
  bool assumed = false;
  for (SteadyRoute& route : routes) {
    if (backups.are_needed(route)) {
      route.backups = backups.of(route);
      assumed = true;
    }
  }
  const std::vector<std::size_t> loose = regions_without(view, routes);
  Outcome outcome;
  if (routes.empty()) {
    outcome = complete_routing(view, fleet, deadline);
  } else if (!view.has_fixed_routes() && !(loose.empty() && carried.routings.empty())) {
    bool whole = true;
    Solution held = fleet;
    held.routings = spelt_out(view, carried, routes, whole);
    assumed = assumed && !whole;
    outcome = loose.empty()
                  ? judged(std::move(held))
                  : PinnedLoad<>(view, fleet, loose).around(std::move(held.routings), deadline);
  } else if (loose.empty()) {
    outcome = judged(steady_solution(view, fleet, routes));
  } else if (view.is_nearest()) {
    outcome = judged(beside_nearest(view, fleet, routes, loose));
  } else {
    outcome = PinnedLoad<>(view, fleet, loose).around(routes, deadline);
  }
  if (!routes.empty() && !loose.empty()) {
    carried.notes.push_back(
        info_note("routed_around", "for want of current routes, " + region_list(view, loose) +
                                       " got the best routes that the others leave room for"));
  }
  if (assumed) {
    carried.notes.push_back(info_note(
        "backups_assumed",
        "where routes have no backups, a lost cluster's share is taken to go to the region's other "
        "clusters in proportion to their weights, as health-checked DNS does, or else to its "
        "nearest live cluster"));
  }
  append(carried.notes, outcome.notes);
  outcome.notes = std::move(carried.notes);
  return outcome;
}

} // namespace gwplace::detail
