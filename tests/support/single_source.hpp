// Small seeded instances under single source and free routing, with the other features at random.
#pragma once

#include <cstdint>

#include "gwplace/testing.hpp"
#include "support/features.hpp"

namespace single_source_tests {

inline gwplace::testing::Features free_features() {
  auto features = gwplace::testing::Features::latest();
  features.steady = features.nearest = features.autoscale = false;
  return features;
}

inline gwplace::Instance<> draw(std::uint64_t seed, const gwplace::testing::Features& features) {
  const gwplace::Instance<> instance = gwplace::testing::random_instance(
      seed, {.max_clusters = 4, .max_regions = 6, .features = features, .feature_chance = 0.25});
  gwplace::Settings<> settings = instance.settings();
  settings.single_source = true;
  return instance.with_settings(settings);
}

} // namespace single_source_tests
