// How near to its latency target an instance can come, with every cluster at its cap.
//
// One min-cost flow a period, in which a slow route costs 1. It keeps closed pins and no other
// policy, so no plan reaches a higher share.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/diagnosis/capacity_fixes.hpp"
#include "gwplace/detail/flow/min_cost_flow.hpp"
#include "gwplace/detail/util/row.hpp"
#include "gwplace/model/deadline.hpp"

namespace gwplace::detail {

/// Of the period in which the best share is lowest.
struct TargetReach {
  double share = 1;
  std::size_t period = 0;
  std::vector<std::size_t> distant{}; ///< Regions without a fast cluster, the largest first.
  std::vector<std::size_t> crowded{}; ///< Regions whose fast clusters have no room for them.
  bool complete = true;               ///< False if time ran out before the last period.

  GWPLACE_LAZY [[nodiscard]] bool misses(const View& view) const {
    return share < view.settings.target_share.value_or(0) - capacity_slack;
  }
};

/// `capacity` is by cluster, after headroom.
GWPLACE_LAZY TargetReach target_reach_in(const View& view, const std::vector<double>& capacity,
                                         std::size_t period) {
  const std::vector<double>& demand = view.demand[period];
  std::vector<std::size_t> regions = largest_first(demand);
  while (!regions.empty() && demand[regions.back()] == 0) {
    regions.pop_back();
  }
  MinCostFlow<double> flow;
  flow.reset(capacity);
  for (const std::size_t i : regions) {
    flow.add_source(demand[i]);
    for (std::size_t j = 0; j < capacity.size(); ++j) {
      if (capacity[j] > 0 && view.eligible(i, j)) {
        flow.add_arc(j, view.is_slow(i, j) ? 1 : 0);
      }
    }
  }
  flow.solve();
  std::vector<bool> has_fast(regions.size());
  std::vector<bool> is_late(regions.size());
  for (const auto& arc : flow.arcs()) {
    has_fast[arc.source] = has_fast[arc.source] || arc.cost == 0;
    is_late[arc.source] =
        is_late[arc.source] || arc.cost * arc.flow > check_tolerance * demand[regions[arc.source]];
  }
  TargetReach reach{regions.empty() ? 1 : 1 - flow.money() / view.total_demand(period), period};
  for (std::size_t s = 0; s < regions.size(); ++s) {
    if (is_late[s]) {
      (has_fast[s] ? reach.crowded : reach.distant).push_back(regions[s]);
    }
  }
  return reach;
}

GWPLACE_LAZY TargetReach target_reach(const View& view, const Deadline& deadline) {
  std::vector<double> capacity = most_capacity(view);
  for (std::size_t j = 0; j < capacity.size(); ++j) {
    capacity[j] *= view.clusters[j].pin == Pin::closed ? 0 : view.headroom(false);
  }
  TargetReach worst;
  for (std::size_t p = 0; p < view.demand.size() && worst.complete; ++p) {
    if (TargetReach reach = target_reach_in(view, capacity, p); reach.share < worst.share) {
      worst = std::move(reach);
    }
    worst.complete = p + 1 == view.demand.size() || !deadline.passed();
  }
  return worst;
}

} // namespace gwplace::detail
