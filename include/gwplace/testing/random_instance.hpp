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
  bool survival = false;        ///< Of a cluster or a provider, with failover limits and headroom.
  bool failure_domains = false; ///< Groups of clusters that fail together.
  bool periods = false;         ///< Demand that varies over time.
  bool route_costs = false;     ///< A price on each pair.
  bool egress = false;          ///< `egress_per_gb` and `response_kb`.
  bool single_source = false;   ///< Each region goes whole to one cluster.
  bool pins = false;            ///< Clusters that are forced open or closed.
  bool min_replicas = false;    ///< Floors on open clusters.
  bool residency = false;       ///< `Region::allowed`.
  bool cluster_counts = false;  ///< `min_clusters` and `max_clusters`.
  bool quotas = false;          ///< Caps on a provider's replicas and clusters.
  bool replica_types = false;   ///< Further replica sizes.
  bool migration = false;       ///< A running fleet, and a price or a cap on changes.
  /// Of every measure and with terms of either sign, and quota floors. Their bounds lie at or near
  /// the sums of one random fleet, so they often bind.
  bool rules = false;
  /// It differs from free routing only beside periods or failures. It mostly narrows each region's
  /// reach, and staggers the peaks.
  bool steady = false;
  bool backends = false; ///< With missing and tied legs, and half the time a `transfer_per_gb`.
  bool client_round_trips = false; ///< A multiplier on the way to the cluster.
  /// `target_ms` is some region's nearest route, and `target_share` is at, below or just above what
  /// could be that fast.
  bool latency_target = false;
  bool latency_price = false;      ///< A price on the mean latency.
  bool autoscale = false;          ///< It needs `periods`, and then always comes with two or more.
  bool committed_replicas = false; ///< Replicas that are paid for already.
  bool reserved_cost = false;      ///< A price for replicas that are reserved.
  bool demand_scale = false;       ///< A multiplier on all demand.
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

/// For `random_instance`.
struct RandomOptions {
  int max_clusters = 5;      ///< From 1 to 500.
  int max_regions = 5;       ///< From 1 to 500.
  int max_replicas = 5;      ///< The largest cap that is drawn, from 1 to 500.
  Features features{};       ///< Default: none, which is the paper's model.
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

/// A tiny instance, the same for a seed on every platform. Seeds vary among equal and unequal
/// capacities, tight caps, demands that fill replicas exactly, zero demand, zero and equal prices,
/// pairs exactly on their limit, and instances that have no plan.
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
