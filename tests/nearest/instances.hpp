// Instances under nearest routing: one to solve on paper, and seeded ones.
#pragma once

#include <cstdint>
#include <string>

#include "properties/property.hpp"

namespace nearest {

using namespace gwplace;
using support::contains;

/// A replica carries 100. `left` needs three and ranks a, b, c; `right` needs one and ranks c, b,
/// a. Neither may use its last choice. Alone, b costs 410; a and b cost 270; a and c cost 320.
inline Instance<> line() {
  return {{{"a", 10, 50, 100, 9}, {"b", 10, 100, 100, 9}, {"c", 10, 150, 100, 9}},
          {{"left", 300, 50}, {"right", 100, 50}},
          {{"left", "a", 10.0},
           {"left", "b", 20.0},
           {"left", "c", 60.0},
           {"right", "a", 60.0},
           {"right", "b", 25.0},
           {"right", "c", 10.0}},
          {.headroom = 1, .routing = Routing::nearest}};
}

inline Instance<> with_margin(const Instance<>& instance, double ms) {
  return instance.with_setting(&Settings<>::nearest_margin_ms, ms);
}

inline Instance<> with_cap(const Instance<>& instance, const std::string& id, int cap) {
  Cluster<> cluster = instance.cluster(id);
  cluster.max_replicas = cap;
  return instance.with_cluster(cluster);
}

/// Nearest routing always, beside a random few of the other features.
inline Instance<> drawn(std::uint64_t seed,
                        testing::RandomOptions options = {.feature_chance = 0.3}) {
  options.features = testing::Features::latest();
  options.features.steady = false;
  for (std::uint64_t draw = seed * 1000;; ++draw) {
    Instance<> instance = testing::random_instance(draw, options);
    if (instance.settings().routing == Routing::nearest) {
      return instance;
    }
  }
}

} // namespace nearest
