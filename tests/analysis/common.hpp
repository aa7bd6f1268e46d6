// What the tests of the analyses share.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "gwplace/testing.hpp"
#include "support/catch.hpp"
#include "support/features.hpp"
#include "support/solvers.hpp"

namespace analysis_tests {

using namespace gwplace;
using support::contains;
using testing::Builder;
using Names = std::vector<std::string>;

/// The least cost by enumeration; empty without a plan.
inline std::optional<double> true_cost(const Instance<>& instance) {
  const Result<> result = testing::Oracle{}.solve(instance);
  return result.ok() ? std::optional(result.plan->cost()) : std::nullopt;
}

inline bool has_plan(const Instance<>& instance) { return true_cost(instance).has_value(); }

/// `near` is dear and `far` is cheap. At a scale of 0.2 `home` reaches `near`, and at 1.6 `far`.
inline Instance<> near_and_far() {
  return Builder{}
      .cluster("near", 50, 200)
      .cluster("far", 10, 100)
      .region("home", 1600, 50, {10, 80})
      .region("away", 800, 100, {150, 15})
      .build();
}

/// A tiny instance with a random mix of every feature.
inline Instance<> operated(std::uint64_t seed) {
  testing::RandomOptions options = support::latest_features;
  options.max_clusters = options.max_regions = options.max_replicas = 3;
  return testing::random_instance(seed, options);
}

/// Boston peaks early and Reno late. Each is 10 ms from its own coast and 70 ms from the other, and
/// a replica carries 800.
inline Instance<> two_shifts() {
  return Builder{}
      .cluster("east", 10, 100)
      .cluster("west", 10, 100)
      .region("boston", 0, 100, {10, 70})
      .region("reno", 0, 100, {70, 10})
      .build({.autoscale = true})
      .with_periods({{"early", {{"boston", 2000}, {"reno", 400}}},
                     {"late", {{"boston", 600}, {"reno", 1200}}}});
}

/// Returns optimal plans without the proof, and half their cost as the bound.
struct Unsure {
  [[nodiscard]] Result<> solve(const Instance<>& instance) const {
    Result<> result = testing::Oracle{}.solve(instance);
    result.status = result.ok() ? Status::feasible : Status::no_plan;
    result.lower_bound /= 2;
    return result;
  }
};

/// Counts its solves, and requests a stop during the one numbered `last`.
struct Counting {
  std::atomic<int>* solves;
  std::stop_source* source = nullptr;
  int last = 0;

  [[nodiscard]] Result<> solve(const Instance<>& instance) const {
    if (++*solves == last) {
      source->request_stop();
    }
    return testing::Oracle{}.solve(instance);
  }
};

} // namespace analysis_tests
