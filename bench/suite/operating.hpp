// Backends, a latency target and price, autoscaling and commitments: each in turn, and all at once.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/io/json.hpp"
#include "gwplace/milp_solver.hpp"
#include "gwplace/synth/latency_model.hpp"
#include "textbook/operating_instances.hpp"
#include "variants.hpp"

namespace suite {

using Change = gwplace::Instance<> (*)(const gwplace::Instance<>&);

/// The routes that a region may take at any limit, nearest first.
inline std::vector<double> routes_ms(const gwplace::Instance<>& instance, std::size_t region) {
  const gwplace::detail::View& view = gwplace::detail::view_of(instance);
  std::vector<double> list;
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    list.push_back(view.allowed(region, j) ? view.latency_ms(region, j)
                                           : gwplace::detail::infinity);
  }
  std::sort(list.begin(), list.end());
  return list;
}

/// Longer routes, under limits that leave each region as many clusters as it had.
inline gwplace::Instance<> with_reach_of(const gwplace::Instance<>& before,
                                         const gwplace::Instance<>& after) {
  std::vector<gwplace::Region<>> regions = after.regions();
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const std::vector<double> old = routes_ms(before, i);
    const auto reach = std::upper_bound(old.begin(), old.end(), regions[i].sla_ms) - old.begin();
    regions[i].sla_ms = routes_ms(after, i).at(static_cast<std::size_t>(reach - 1));
  }
  return after.with_regions(regions);
}

inline gwplace::Instance<> with_three_backends(const gwplace::Instance<>& instance) {
  const std::vector<gwplace::BackendSite<>> backends{{"virginia", "aws", "US", 39.0, -77.5},
                                                     {"frankfurt", "aws", "DE", 50.1, 8.7},
                                                     {"singapore", "aws", "SG", 1.35, 103.8}};
  std::vector<gwplace::BackendLatency<>> legs;
  for (const gwplace::Cluster<>& from : instance.clusters()) {
    for (const gwplace::BackendSite<>& to : backends) {
      const double km = gwplace::great_circle_km(from.lat.value_or(0), from.lon.value_or(0),
                                                 to.lat.value_or(0), to.lon.value_or(0));
      const bool at_home = from.provider == to.provider;
      legs.push_back({from.id, to.id, std::round(1 + km / 70),
                      at_home && km < 100 ? 0
                      : at_home           ? 0.02
                                          : 0.04});
    }
  }
  return with_reach_of(instance, instance.with_backends(backends, legs));
}

inline gwplace::Instance<> with_three_round_trips(const gwplace::Instance<>& instance) {
  return with_reach_of(instance, instance.with_client_round_trips(3));
}

/// 95% within the least latency at which, with every cluster open, 97% of each period would be.
inline gwplace::Instance<> with_tight_target(const gwplace::Instance<>& instance) {
  const gwplace::detail::View& view = gwplace::detail::view_of(instance);
  std::vector<double> nearest;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    nearest.push_back(routes_ms(instance, i).front());
  }
  double ms = 0;
  for (std::size_t p = 0; p < view.demand.size(); ++p) {
    double spare = 0.03 * view.total_demand(p);
    for (const std::size_t i : gwplace::detail::largest_first(nearest)) {
      ms = (spare -= view.demand[p][i]) < 0 ? std::max(ms, nearest[i]) : ms;
    }
  }
  return instance.with_target(std::ceil(ms), 0.95);
}

inline gwplace::Instance<> with_priced_latency(const gwplace::Instance<>& instance) {
  return instance.with_latency_price(200);
}

inline gwplace::Instance<> autoscaled(const gwplace::Instance<>& instance) {
  return instance.with_autoscale();
}

inline gwplace::Instance<> grown(const gwplace::Instance<>& instance) {
  return instance.with_demand_scale(1.3);
}

/// Four replicas in every ninth cluster.
inline gwplace::Instance<> committed(const gwplace::Instance<>& instance) {
  std::vector<gwplace::Cluster<>> clusters = instance.clusters();
  for (std::size_t j = 0; j < clusters.size(); j += 9) {
    clusters[j].committed_replicas = 4;
  }
  return instance.with_clusters(clusters);
}

/// At 62% of the price on demand.
inline gwplace::Instance<> reservable(const gwplace::Instance<>& instance) {
  std::vector<gwplace::Cluster<>> clusters = instance.clusters();
  for (gwplace::Cluster<>& cluster : clusters) {
    cluster.reserved_cost = std::round(62 * cluster.replica_cost) / 100;
  }
  return instance.with_clusters(clusters);
}

inline gwplace::Instance<> steadied(const gwplace::Instance<>& instance) {
  return instance.with_routing(gwplace::Routing::steady);
}

/// Each is solved to a gap of 1%. Returns how many got no valid plan.
inline int race_operating(const std::filesystem::path& data, std::uint64_t seed) {
  using namespace gwplace;
  struct Race {
    std::string instance;
    const char* features;
    double seconds;
    std::vector<Change> changes;
  };
  const std::string day = "countries-day";
  const std::vector<Change> all{with_three_backends, with_three_round_trips,
                                with_tight_target,   with_priced_latency,
                                autoscaled,          committed,
                                reservable,          grown};
  std::vector<Race> races{{day, "backends", 10, {with_three_backends}},
                          {day, "round trips", 10, {with_three_round_trips}},
                          {day, "target", 10, {with_tight_target}},
                          {day, "latency price", 10, {with_priced_latency}},
                          {day, "demand scale", 10, {grown}},
                          {day, "committed", 10, {committed}},
                          {day, "reserved", 10, {reservable}},
                          {day, "autoscale", 10, {autoscaled}},
                          {day, "autoscale, reserved", 10, {autoscaled, reservable}},
                          {"countries-week", "autoscale, reserved", 30, {autoscaled, reservable}},
                          {day, "all", 30, all},
                          {day, "all, steady", 30, all}};
  races.back().changes.push_back(steadied);
  std::printf("%-15s %-20s %6s %10s %10s %7s %8s\n", "instance", "with", "s", "cost", "bound",
              "gap", "saves");
  int failures = 0;
  for (const Race& race : races) {
    Instance<> instance = read_instance(data / "instances" / race.instance).instance;
    if (seed != 0) {
      instance = redrawn(instance, seed + std::hash<std::string>{}(race.instance));
    }
    for (const Change change : race.changes) {
      instance = change(instance);
    }
    const Result<> result =
        MilpSolver<>{{.time_limit = Seconds{race.seconds}, .gap = 0.01}}.solve(instance);
    std::printf("%-15s %-20s %6.2f ", race.instance.c_str(), race.features, result.solve_seconds);
    if (!result.ok() || !result.plan) {
      std::puts(std::string(to_string(result.status)).c_str());
      failures += result.status == Status::infeasible && seed != 0 ? 0 : 1;
      continue;
    }
    const double cost = result.plan->cost();
    const double fixed = result.without_autoscaling ? result.without_autoscaling->cost : cost;
    std::printf("%10.2f %10.2f %6.2f%% %7.2f%%\n", cost, result.lower_bound,
                100 * result.gap().value_or(1), 100 * (1 - cost / fixed));
  }
  return failures;
}

/// Times the proofs of 10 clusters, 8 regions and 4 periods. Each gets 2 s.
inline void time_small_proofs(std::uint64_t seed) {
  using namespace gwplace;
  const auto time = [&](const std::string& name, std::uint64_t cases,
                        const std::function<Instance<>(std::uint64_t)>& make) {
    std::vector<double> runs;
    int unproved = 0;
    for (std::uint64_t k = seed; k < seed + cases; ++k) {
      const Result<> result = MilpSolver<>{{.time_limit = Seconds{2}}}.solve(make(k));
      unproved += result.stop_reason == StopReason::completed ? 0 : 1;
      runs.push_back(result.solve_seconds);
    }
    std::sort(runs.begin(), runs.end());
    const auto slow =
        std::count_if(runs.begin(), runs.end(), [](double seconds) { return seconds > 1; });
    std::printf("%-32s %5zu %10.1f %10.1f %9td %9d\n", name.c_str(), runs.size(),
                1000 * runs[runs.size() / 2], 1000 * runs.back(), slow, unproved);
  };
  std::printf("%-32s %5s %10s %10s %9s %9s\n", "with", "cases", "median ms", "worst ms", "over 1 s",
              "unproved");
  for (const auto& named : textbook::operating_features()) {
    time(named.first, 100,
         [&](std::uint64_t k) { return textbook::operating_instance(k, named.second); });
  }
  // The two kinds of routing that no flow can test are the slow ones, so they get rows of their
  // own.
  std::map<std::string, std::vector<Instance<>>> combinations;
  for (std::uint64_t k = seed; k < seed + 1000; ++k) {
    const Instance<> instance = textbook::operating_combination(k);
    const Settings<>& settings = instance.settings();
    const char* const routing = settings.single_source                ? "single source"
                                : settings.routing == Routing::steady ? "steady"
                                                                      : "free";
    combinations[std::string("mixes: ") + routing + (settings.autoscale ? ", autoscale" : "")]
        .push_back(instance);
  }
  for (const auto& group : combinations) {
    time(group.first, group.second.size(), [&](std::uint64_t k) { return group.second[k - seed]; });
  }
}

} // namespace suite
