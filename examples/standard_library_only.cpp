// A plan and a bound with no dependency, on the host's own ids and latency function.
//
//   g++ -std=c++20 -O2 -Iinclude examples/standard_library_only.cpp
#include <cstdlib>
#include <exception>
#include <iostream>
#include <vector>

#include <gwplace/gwplace.hpp>

int main() try {
  // Towns along a road, numbered by kilometre. Every fourth could host a cluster.
  using Road = gwplace::Instance<double, int>;
  std::vector<Road::cluster_type> clusters;
  std::vector<Road::region_type> regions;
  for (int km = 0; km <= 6000; km += 100) {
    regions.push_back({.id = km, .rps = 300, .sla_ms = 35});
    if (km % 400 == 0) {
      clusters.push_back({.id = km,
                          .fixed_cost = 70,
                          .replica_cost = 200.0 + km % 37,
                          .replica_rps = 1200,
                          .max_replicas = 8});
    }
  }
  const Road road(clusters, regions, [](int region, int cluster) {
    return estimate_latency_ms(gwplace::LatencyModel::fitted, std::abs(region - cluster));
  });

  const auto result = gwplace::SearchPlacer<Road>{}.solve(road);
  if (!result.ok() || !result.plan) {
    return 1;
  }
  std::cout << result.plan->cost() << " a month; no plan costs less than " << result.lower_bound
            << '\n';
  for (const auto& cluster : result.plan->clusters()) {
    std::cout << "  km " << cluster.id << ": " << cluster.replicas << " replicas\n";
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
