// Steady routing by position: one set of weights, and a backup split for each route.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/model/solution.hpp"

namespace gwplace::detail {

/// Where traffic goes while the flagged clusters are down. A route without a backup stays put.
GWPLACE_LAZY List<Share> steady_shares(const List<SteadyRoute>& routes,
                                       const std::vector<bool>& down) {
  List<Share> shares;
  for (const SteadyRoute& route : routes) {
    if (!down[route.cluster] || route.backups.empty()) {
      shares.push_back({route.region, route.cluster, route.fraction});
      continue;
    }
    for (const Term& backup : route.backups) {
      shares.push_back({route.region, backup.column, route.fraction * backup.value});
    }
  }
  return merged(std::move(shares));
}

/// Adds the routing of each period, in normal operation or under one failure.
GWPLACE_LAZY void add_steady_routings(const View& view, const List<SteadyRoute>& routes,
                                      std::size_t failure, Solution& solution) {
  const List<Share> shares = steady_shares(routes, view.down({0, failure}));
  for (std::size_t p = 0; p < view.demand.size(); ++p) {
    solution.routings.push_back({{p, failure}, shares});
  }
}

GWPLACE_LAZY bool runs_in(const Domain& domain, const Solution& fleet) {
  return any_of(domain.clusters, [&](std::size_t j) { return fleet.open[j]; });
}

/// A fleet with these routes, and what they come to after the loss of any open cluster.
GWPLACE_LAZY Solution steady_solution(const View& view, Solution fleet, List<SteadyRoute> routes) {
  fleet.routings.clear();
  add_steady_routings(view, routes, none, fleet);
  for (std::size_t d = 0; d < view.domains.size(); ++d) {
    if (runs_in(view.domains[d], fleet)) {
      add_steady_routings(view, routes, d, fleet);
    }
  }
  fleet.steady = std::move(routes);
  return fleet;
}

} // namespace gwplace::detail
