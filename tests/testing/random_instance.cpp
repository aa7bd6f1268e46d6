#include <cmath>
#include <cstdint>
#include <map>
#include <string>

#include "gwplace/testing.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/features.hpp"

using namespace gwplace;
using namespace gwplace::testing;

TEST_CASE("A seed gives the same instance on every platform") {
  std::uint64_t hash = 0;
  const RandomOptions options{.features = Features::all(), .feature_chance = 0.3};
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    for (const char c : to_cpp(random_instance(seed, options))) {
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

TEST_CASE("So does each switch for backends, latency, autoscaling, commitments and growth") {
  for (const auto& [name, options] : support::single_operating_features()) {
    int moved = 0;
    int solved = 0;
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
      const auto instance = random_instance(seed, options);
      auto clusters = instance.clusters();
      for (auto& c : clusters) {
        c = {c.id, c.fixed_cost, c.replica_cost, c.replica_rps, c.max_replicas};
      }
      const auto best = Oracle{}.solve(instance).plan;
      const auto plain =
          Oracle{}.solve(instance.with_clusters(clusters).with_backends({}, {}).with_settings(
              {instance.settings().headroom, instance.settings().sla_scale}));
      // A price on latency moves every cost, so it must move the fleet.
      const auto bill = [](const Plan<>& plan) {
        return plan.cost() - plan.cost_breakdown().latency;
      };
      solved += best.has_value();
      moved += best && plain.plan && std::abs(bill(*best) - bill(*plain.plan)) > 1e-6;
    }
    INFO(name);
    CHECK(moved >= 10);
    CHECK(solved >= 50);
  }
}

TEST_CASE("Shrinking drops a backend with its legs, and a target with its share") {
  const auto instance = random_instance(1, {.features = {.periods = true,
                                                         .residency = true,
                                                         .backends = true,
                                                         .latency_target = true,
                                                         .autoscale = true}});
  const auto shrunk = shrink(instance, [](const Instance<>& i) { return i.settings().autoscale; });
  CHECK(shrunk.backends().empty());
  CHECK(shrunk.settings() == Settings<>{.headroom = 1, .autoscale = true});
  const auto backed = shrink(instance, [](const Instance<>& i) { return !i.backends().empty(); });
  CHECK(backed.backend_latency().size() == 1);
  CHECK(backed.clusters().size() == 1);
}

TEST_CASE("Random rules take every form, often bind, and mostly leave a plan") {
  std::map<std::string, int> seen;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const auto instance =
        random_instance(seed, {.features = {.replica_types = true, .rules = true}});
    for (const Rule<>& rule : instance.rules()) {
      ++seen[rule.measure.value_or("no measure").substr(0, 8)];
      seen["min"] += rule.min && !rule.max;
      seen["max"] += rule.max && !rule.min;
      seen["both"] += rule.min && rule.max;
      for (const RuleTerm<>& term : rule.terms.value_or(std::vector<RuleTerm<>>())) {
        seen["negative"] += term.replicas < 0 || term.open < 0;
        seen["fractional"] += term.replicas != std::round(term.replicas);
        seen["typed"] += term.type.has_value();
      }
    }
    seen["quota floor"] += !instance.quotas().empty();
    const auto best = Oracle{}.solve(instance);
    const auto unruled = Oracle{}.solve(instance.with_rules({}).with_quotas({}));
    seen["solved"] += best.ok();
    seen["dearer"] += best.ok() && best.lower_bound > unruled.lower_bound + 1e-6;
    seen["ruled out"] += unruled.ok() && !best.ok();
  }
  for (const char* form :
       {"clusters", "replicas", "capacity", "cost", "replica_", "carbon0", "no measu", "min", "max",
        "both", "negative", "fractional", "typed", "quota floor", "ruled out"}) {
    INFO(form);
    CHECK(seen[form] >= 10);
  }
  CHECK(seen["solved"] >= 150);
  CHECK(seen["dearer"] >= 75);
}

TEST_CASE("Steady seeds often cost more than free routing, and never less") {
  int dearer = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const auto result =
        Oracle{}.solve(random_instance(seed, {.features = {.periods = true, .steady = true}}));
    if (result.ok()) {
      CHECK(result.plan->cost() >= result.free_routing.value().cost - 1e-6);
      dearer += result.plan->cost() > result.free_routing->cost + 1e-6;
    }
  }
  CHECK(dearer >= 10);
}

TEST_CASE("A seed gives the same rules in a host's own types") {
  const RandomOptions options{.features = Features::latest()};
  const auto plain = random_instance(3, options);
  const auto typed = random_instance<Instance<float, int>>(3, options);
  CHECK(typed.settings().routing == Routing::steady);
  CHECK(typed.backend_latency().size() == plain.backend_latency().size());
  CHECK(typed.rules().size() == plain.rules().size());
  CHECK(typed.clusters().back().id + 1 == static_cast<int>(plain.clusters().size()));
}

TEST_CASE("Scaling prices scales the optimum, and scaling traffic leaves it") {
  RandomOptions scaled = support::latest_features;
  scaled.price_scale = 1e-7;
  scaled.traffic_scale = 1e6;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const auto plain = Oracle{}.solve(random_instance(seed, support::latest_features));
    const auto other = Oracle{}.solve(random_instance(seed, scaled));
    REQUIRE(plain.status == other.status);
    CHECK(other.lower_bound * 1e7 == Approx(plain.lower_bound).epsilon(1e-9).margin(1e-9));
  }
}

TEST_CASE("The generator names an option that is out of range") {
  CHECK_THROWS_WITH(random_instance(0, {.max_regions = 0}),
                    "options: max_regions is 0; it must be from 1 to 500");
}

TEST_CASE("With every feature at once, two instances in three have a plan, and some have none") {
  const std::uint64_t cases = support::cases(200);
  std::uint64_t with_plan = 0;
  for (std::uint64_t seed = 0; seed < cases; ++seed) {
    const auto instance = random_instance(seed, {.features = Features::latest()});
    with_plan += Oracle{}.solve(instance).ok() ? 1U : 0U;
  }
  CAPTURE(with_plan);
  CHECK(3 * with_plan >= 2 * cases);
  CHECK(20 * with_plan <= 19 * cases);
}
