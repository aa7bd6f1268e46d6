// A first plan under single-source routing, from fleets that were sized for split routing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/placers/routing.hpp"

namespace gwplace::detail {

/// Some single-source routing of a fleet in every scenario.
inline std::optional<Solution> route_whole(const View& view, const Counts& counts,
                                           const Deadline& deadline) {
  Solution solution = unrouted(view, counts);
  for (const Scenario& scenario : scenarios_to_route(view, counts)) {
    WholeRouter router(view, counts, scenario);
    const bool priced = !scenario.is_failure() && view.has_route_costs();
    WholeRouting routing =
        priced ? std::move(router).best(deadline) : std::move(router).any(deadline);
    if (!routing.shares) {
      return std::nullopt;
    }
    solution.routings.push_back({scenario, std::move(*routing.shares)});
  }
  return solution;
}

/// Drops the replicas that a plan's routes do not use, as far as policy lets it.
inline void trim_to_loads(const View& view, Solution& solution) {
  std::vector<double> spare = raw_capacity(view, solution.counts);
  const std::vector<double> capacity = spare;
  for (const Routing& routing : solution.routings) {
    const std::vector<double> load = loads(view, routing);
    const double headroom = view.headroom(routing.scenario.is_failure());
    for (std::size_t j = 0; j < load.size(); ++j) {
      spare[j] = std::min(spare[j], capacity[j] - load[j] / headroom);
    }
  }
  const Solution whole = solution;
  for (const bool closing : {false, true}) {
    Solution trimmed = whole;
    std::vector<double> left = spare;
    std::vector<long long> totals = cluster_totals(view, whole.counts);
    for (std::size_t t = 0; t < view.sizes.size(); ++t) {
      const std::size_t j = view.sizes[t].cluster;
      const bool may_close =
          closing && spare[j] == capacity[j] && view.clusters[j].pin != Pin::open;
      const long long floor = may_close ? 0 : std::max(1, view.clusters[j].min_replicas);
      const double unused = may_close ? infinity : left[j] / view.sizes[t].rps;
      const int dropped = static_cast<int>(std::clamp<double>(
          std::min(unused, static_cast<double>(totals[j] - floor)), 0, trimmed.counts[t]));
      trimmed.counts[t] -= dropped;
      totals[j] -= dropped;
      left[j] -= dropped * view.sizes[t].rps;
      trimmed.open[j] = totals[j] > 0;
    }
    if (price(view, trimmed).total() < price(view, solution).total() &&
        Checker(view, trimmed).run().empty()) {
      solution = std::move(trimmed);
    }
  }
}

} // namespace gwplace::detail
