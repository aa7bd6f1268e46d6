// The families of random instances that several test areas share.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "gwplace/testing/random_instance.hpp"

namespace support {

/// Random combinations: about four features an instance.
inline constexpr gwplace::testing::RandomOptions mixed_features{
    .features = gwplace::testing::Features::all(), .feature_chance = 0.3};

/// The same with every feature, which not every placer takes.
inline constexpr gwplace::testing::RandomOptions latest_features{
    .features = gwplace::testing::Features::latest(), .feature_chance = 0.3};

/// Each of those alone, by name, or with the least that it needs to matter.
inline std::vector<std::pair<std::string, gwplace::testing::RandomOptions>>
single_operating_features() {
  return {{"backends", {.features = {.backends = true}}},
          {"client_round_trips", {.features = {.client_round_trips = true}}},
          {"latency_target", {.features = {.latency_target = true}}},
          {"latency_price", {.features = {.latency_price = true}}},
          {"autoscale", {.features = {.periods = true, .autoscale = true}}},
          {"committed_replicas", {.features = {.committed_replicas = true}}},
          {"reserved_cost", {.features = {.reserved_cost = true}}},
          {"demand_scale", {.features = {.demand_scale = true}}}};
}

/// Each feature alone, by name. Steady routing alone changes nothing, so it is not here.
inline std::vector<std::pair<std::string, gwplace::testing::RandomOptions>> single_features() {
  return {{"survival", {.features = {.survival = true}}},
          {"failure_domains", {.features = {.failure_domains = true}}},
          {"periods", {.features = {.periods = true}}},
          {"route_costs", {.features = {.route_costs = true}}},
          {"egress", {.features = {.egress = true}}},
          {"single_source", {.features = {.single_source = true}}},
          {"pins", {.features = {.pins = true}}},
          {"min_replicas", {.features = {.min_replicas = true}}},
          {"residency", {.features = {.residency = true}}},
          {"cluster_counts", {.features = {.cluster_counts = true}}},
          {"quotas", {.features = {.quotas = true}}},
          {"replica_types", {.features = {.replica_types = true}}},
          {"migration", {.features = {.migration = true}}},
          {"rules", {.features = {.rules = true}}}};
}

} // namespace support
