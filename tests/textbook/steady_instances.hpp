// Seeded instances under steady routing, with the other features mixed.
#pragma once

#include <cstdint>

#include "gwplace/milp_solver.hpp"
#include "gwplace/testing.hpp"

namespace textbook {

/// Steadiness matters only beside periods or failures, so seeds without either are passed over. So
/// are most of those that have no free plan, which would be too many, and dull.
inline gwplace::Instance<> steady_instance(std::uint64_t seed,
                                           gwplace::testing::RandomOptions options) {
  options.features = gwplace::testing::Features::latest();
  options.features.autoscale = false; // operating_milp.cpp has that, at sizes that stay quick.
  options.features.mostly_feasible = false; // The loop below sees to that, and more cheaply.
  options.feature_chance = 0.35;
  for (std::uint64_t draw = seed * 1000;; ++draw) {
    auto instance = gwplace::testing::random_instance(draw, options);
    const gwplace::Settings<>& settings = instance.settings();
    if (settings.routing == gwplace::Routing::steady &&
        (instance.periods().size() > 1 || settings.survive != gwplace::Survive::none ||
         !instance.failure_domains().empty()) &&
        (seed % 8 == 0 || gwplace::MilpSolver<>{{.gap = 1}}
                              .solve(instance.with_routing(gwplace::Routing::free))
                              .ok())) {
      return instance;
    }
  }
}

} // namespace textbook
