// A placer of one's own: any type with this `solve`. experiment.cpp measures it, and unit_test.cpp
// tests it.
#pragma once

#include <cmath>
#include <map>
#include <string>
#include <vector>

#include <gwplace/instance.hpp>

/// Sends each region to its nearest cluster, and sizes the clusters for what arrives.
struct NearestPlacer {
  [[nodiscard]] gwplace::Result<> solve(const gwplace::Instance<>& instance) const {
    std::vector<gwplace::Route<>> routes;
    std::map<std::string, double> load_rps;
    for (const auto& region : instance.regions()) {
      gwplace::Route<> nearest{region.id, "", 1, INFINITY};
      for (const auto& cluster : instance.clusters()) {
        const double ms = instance.latency_ms(region.id, cluster.id).value_or(INFINITY);
        if (ms < nearest.latency_ms) {
          nearest = {region.id, cluster.id, 1, ms};
        }
      }
      if (region.rps > 0 && !nearest.cluster.empty()) {
        routes.push_back(nearest);
        load_rps[nearest.cluster] += region.rps;
      }
    }
    gwplace::Fleet<> fleet;
    for (const auto& [id, rps] : load_rps) {
      const double usable_rps = instance.settings().headroom * instance.cluster(id).replica_rps;
      fleet.push_back({id, static_cast<int>(std::ceil(rps / usable_rps))});
    }
    // `evaluate` checks the plan, so the status is `violates` wherever this rule falls short.
    return gwplace::evaluate(instance, gwplace::make_plan(instance, fleet, routes));
  }
};

static_assert(gwplace::Placer<NearestPlacer>);
