// How much of all traffic a plan takes off the routes that run today.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/model/solution.hpp"

namespace gwplace::detail {

/// A plan's weights in normal operation. Those of a free plan are the mean over the periods,
/// weighted by the region's demand.
GWPLACE_LAZY List<Share> mean_weights(const View& view, const Solution& solution) {
  List<Share> weights;
  if (solution.steady) {
    for (const SteadyRoute& route : *solution.steady) {
      weights.push_back({route.region, route.cluster, route.fraction});
    }
    return merged(std::move(weights));
  }
  std::vector<double> all_periods(view.regions.size());
  for (std::size_t i = 0; i < all_periods.size(); ++i) {
    all_periods[i] = view.mean_demand(i) * static_cast<double>(view.demand.size());
  }
  for (const auto& [scenario, shares] : solution.routings) {
    for (const auto& [i, j, fraction] : shares) {
      if (const double rps = view.demand[scenario.period][i]; rps > 0 && !scenario.is_failure()) {
        weights.push_back({i, j, fraction * (rps / all_periods[i])});
      }
    }
  }
  return merged(std::move(weights));
}

/// From 0 to 1. It is 0 without current routes, and without demand.
GWPLACE_LAZY double moved_share(const View& view, const Solution& solution) {
  if (!view.current_routes) {
    return 0;
  }
  double moved_rps = 0;
  for (const auto& [i, j, weight] : mean_weights(view, solution)) {
    moved_rps += view.mean_demand(i) * view.moved(i, j, weight);
  }
  double all_rps = 0;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    all_rps += view.mean_demand(i);
  }
  return all_rps > 0 ? moved_rps / all_rps : 0;
}

} // namespace gwplace::detail
