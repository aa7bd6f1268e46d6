#include <cmath>
#include <cstdint>
#include <map>
#include <string>

#include "gwplace/testing.hpp"
#include "support/catch.hpp"
#include "support/features.hpp"

using namespace gwplace;
using namespace gwplace::testing;

TEST_CASE("A seed gives the same instance on every platform") {
  std::uint64_t hash = 0;
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    for (const char c : to_cpp(random_instance(seed, support::mixed_features))) {
      hash = hash * 1099511628211U + static_cast<unsigned char>(c);
    }
  }
  CHECK(hash == 0x95cb2c70b9a11b1cU);
}

TEST_CASE("Plain seeds reach every edge that the generator promises") {
  std::map<std::string, int> seen;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const auto instance = random_instance(seed);
    const auto best = Oracle{}.solve(instance).plan;
    const auto& first = instance.clusters().front();
    const auto& last = instance.clusters().back();
    const auto& region = instance.regions().front();
    const double replicas = region.rps / (first.replica_rps * instance.settings().headroom);
    seen["infeasible"] += !best;
    seen["unequal capacities"] += first.replica_rps != last.replica_rps;
    seen["cap reached"] += best && best->replicas(first.id) == std::max(1, first.max_replicas);
    seen["exact multiple"] += replicas > 0 && std::abs(replicas - std::round(replicas)) < 1e-12;
    seen["zero demand"] += region.rps == 0;
    seen["zero price"] += first.replica_cost == 0;
    seen["equal prices"] += &first != &last && first.replica_cost == last.replica_cost;
    seen["on the limit"] += instance.latency_ms(region.id, first.id) == region.sla_ms;
  }
  for (const auto& [edge, count] : seen) {
    INFO(edge);
    CHECK(count >= 10);
    CHECK(count <= 200);
  }
}

TEST_CASE("Each feature switch moves the optimum often, and mostly leaves a plan") {
  for (const auto& [name, options] : support::single_features()) {
    int moved = 0;
    int solved = 0;
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
      const auto instance = random_instance(seed, options);
      const auto best = Oracle{}.solve(instance).plan;
      auto clusters = instance.clusters();
      auto regions = instance.regions();
      for (auto& c : clusters) {
        c = {c.id, c.fixed_cost, c.replica_cost, c.replica_rps, c.max_replicas};
      }
      for (auto& r : regions) {
        r.allowed.reset();
      }
      const auto plain =
          Oracle{}.solve({clusters,
                          regions,
                          instance.latency(),
                          {instance.settings().headroom, instance.settings().sla_scale}});
      solved += best.has_value();
      moved += plain.plan && (!best || std::abs(best->cost() - plain.plan->cost()) > 1e-6);
    }
    INFO(name);
    CHECK(moved >= 10);
    CHECK(solved >= 50);
  }
}

TEST_CASE("Scaling prices scales the optimum, and scaling traffic leaves it") {
  RandomOptions scaled = support::mixed_features;
  scaled.price_scale = 1e-7;
  scaled.traffic_scale = 1e6;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const auto plain = Oracle{}.solve(random_instance(seed, support::mixed_features));
    const auto other = Oracle{}.solve(random_instance(seed, scaled));
    REQUIRE(plain.status == other.status);
    CHECK(other.lower_bound * 1e7 == Approx(plain.lower_bound).epsilon(1e-9).margin(1e-9));
  }
}

TEST_CASE("The generator names an option that is out of range") {
  CHECK_THROWS_WITH(random_instance(0, {.max_regions = 0}),
                    "options: max_regions is 0; it must be from 1 to 500");
}
