// The floor and the target of a HorizontalPodAutoscaler that runs at least a plan's replicas.
//
// The autoscaler sees only its own cluster's load, and a failure comes faster than any pod starts.
// So the reserve must be running in normal operation. With n replicas at a utilisation of u, the
// autoscaler adds one only if u > (1 + tolerance) * target. A period that needs y replicas for a
// normal load of L replicas' worth is therefore safe if y is at most the floor, or if
//
//   L / (y - 1) > (1 + tolerance) * target
//
// A higher floor frees the target from the quiet periods. The pair that runs fewest replicas wins.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#include "gwplace/output/kustomize_options.hpp"

namespace gwplace::detail::output {

struct LoadTarget {
  int floor = 1;
  int cpu_percent = 0;
  std::vector<int> counts{}; ///< By period: what it settles at.
};

/// `load` is by period, in replicas at full load. No floor is under `least`.
GWPLACE_LAZY LoadTarget load_target(const std::vector<int>& planned,
                                    const std::vector<double>& load, int least, int most,
                                    double headroom, const ScalingOptions& options) {
  // Below this share of a full load, what an idle pod uses would decide the count.
  constexpr double lowest_target = 0.1;
  const int peak = *std::max_element(planned.begin(), planned.end());
  std::set<int> floors(planned.begin(), planned.end());
  floors.insert(least);
  LoadTarget best;
  for (auto floor = floors.lower_bound(least); floor != floors.end(); ++floor) {
    double target = std::floor(headroom * options.full_load_cpu + 1e-9);
    for (std::size_t p = 0; p < planned.size(); ++p) {
      if (planned[p] > *floor) { // Kubernetes cuts a utilisation to a whole percent.
        const double seen = std::floor(options.full_load_cpu * load[p] / (planned[p] - 1));
        target = std::min(target, std::ceil(seen / (1 + options.tolerance) - 1e-9) - 1);
      }
    }
    if (*floor < peak && target < std::max(1.0, lowest_target * options.full_load_cpu)) {
      continue;
    }
    LoadTarget tried{*floor, std::max(1, static_cast<int>(target))};
    tried.counts.reserve(load.size());
    for (const double replicas : load) {
      const double wanted = std::ceil(replicas * options.full_load_cpu / tried.cpu_percent - 1e-6);
      tried.counts.push_back(static_cast<int>(std::clamp<double>(wanted, *floor, most)));
    }
    const auto total = [](const LoadTarget& of) {
      return std::accumulate(of.counts.begin(), of.counts.end(), 0.0);
    };
    if (best.counts.empty() || total(tried) <= total(best)) {
      best = std::move(tried);
    }
  }
  return best;
}

} // namespace gwplace::detail::output
