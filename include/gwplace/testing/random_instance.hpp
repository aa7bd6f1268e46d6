// Seeded tiny instances, drawn to sit on the edges where placers go wrong.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstdint>
#include <functional>
#include <string>
#include <type_traits>

#include "gwplace/testing/editable_instance.hpp"

namespace gwplace::testing {

/// The parts of the model beyond the paper's.
struct Features {
  bool survival = false; ///< Of a cluster or a provider, with failover limits and headroom.
  bool failure_domains = false;
  bool periods = false;
  bool route_costs = false;
  bool egress = false;
  bool single_source = false;
  bool pins = false;
  bool min_replicas = false;
  bool residency = false;
  bool cluster_counts = false; ///< `min_clusters` and `max_clusters`.
  bool quotas = false;
  bool replica_types = false;
  bool migration = false;
  bool rules = false;    ///< Of every measure and with terms of either sign, and quota floors.
  bool steady = false;   ///< It differs from free routing only beside periods or failures.
  bool backends = false; ///< Half the time with a `transfer_per_gb`.
  bool client_round_trips = false;
  bool latency_target = false; ///< `target_ms` and `target_share`.
  bool latency_price = false;
  bool autoscale = false; ///< It needs `periods`, and then always comes with two or more.
  bool committed_replicas = false;
  bool reserved_cost = false;
  bool demand_scale = false;
  /// Half the time with a margin. It gives way to `steady`. An instance that has it gets no replica
  /// types, and no failure domains that overlap.
  bool nearest = false;
  bool zones = false; ///< Two or three, with caps, floors and commitments that are no multiples.
  /// Many constraints at once seldom leave a plan. With this, seven in eight such instances of up
  /// to six clusters are drawn again until they have one.
  bool mostly_feasible = false;

  /// Every feature up to `migration`. This set is fixed, so a placer that passes on it today passes
  /// after an upgrade, on the same instances.
  [[nodiscard]] static constexpr Features all() {
    return {true, true, true, true, true, true, true, true, true, true, true, true, true};
  }

  /// Every feature of this version of the library. The set grows with the model.
  [[nodiscard]] static constexpr Features latest() {
    Features features = all();
    features.rules = features.steady = true;
    features.backends = features.client_round_trips = features.latency_target = true;
    features.latency_price = features.autoscale = features.committed_replicas = true;
    features.reserved_cost = features.demand_scale = features.nearest = features.zones = true;
    features.mostly_feasible = true;
    return features;
  }
};

struct RandomOptions {
  int max_clusters = 5;
  int max_regions = 5;
  int max_replicas = 5;
  Features features{};
  double feature_chance = 1; ///< That an instance has each feature that is switched on.
  bool near_ties = false;    ///< Capacities in millions, and demands one request off a multiple.
  double price_scale = 1;    ///< Multiplies every price, and so the optimum.
  double traffic_scale = 1;  ///< Multiplies demands and capacities; the optimum stays.
};

} // namespace gwplace::testing

namespace gwplace::detail {

/// What the generator must know of a host's types.
struct HostStyle {
  std::function<std::string(const char* prefix, int number)>
      id;                     ///< Makes one, and gives its label.
  double (*narrowed)(double); ///< To the host's precision.
};

GWPLACE_INLINE PlainRecords random_records(std::uint64_t seed,
                                           const testing::RandomOptions& options,
                                           const HostStyle& host);

} // namespace gwplace::detail

namespace gwplace::testing {

/// The same instance for a seed on every platform. Seeds vary among equal and unequal capacities,
/// tight caps, demands that fill replicas exactly, zero demand, zero and equal prices, pairs
/// exactly on their limit, and instances that have no plan.
template <class I = Instance<>>
[[nodiscard]] I random_instance(std::uint64_t seed, const RandomOptions& options = {}) {
  using Id = typename I::id_type;
  detail::HostTypes<I> types;
  const auto id = [&]([[maybe_unused]] const char* prefix, int number) {
    if constexpr (std::is_integral_v<Id> || std::is_enum_v<Id>) {
      return types.remember(static_cast<Id>(number));
    } else {
      return types.remember(Id(prefix + std::to_string(number)));
    }
  };
  const auto narrowed = [](double value) {
    return static_cast<double>(static_cast<typename I::real_type>(value));
  };
  return types.instance(detail::random_records(seed, options, {id, narrowed}));
}

} // namespace gwplace::testing

#ifndef GWPLACE_COMPILED
#include "gwplace/testing/random_instance.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
