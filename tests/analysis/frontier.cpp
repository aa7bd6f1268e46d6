#include "gwplace/analysis/frontier.hpp"

#include <set>

#include "analysis/common.hpp"

namespace analysis_tests {
namespace {

/// Every scale at which a pair becomes eligible, in normal operation or in a failure.
std::set<double> all_breakpoints(const Instance<>& instance) {
  std::set<double> scales{1e-6, 1000};
  for (const auto& region : instance.regions()) {
    for (const auto& cluster : instance.clusters()) {
      if (const double ms = instance.latency_ms(region.id, cluster.id).value_or(0); ms > 0) {
        scales.insert(ms / instance.limit_ms(region.id));
        scales.insert(ms / instance.limit_ms(region.id) / instance.settings().failover_sla_scale);
      }
    }
  }
  return scales;
}

Instance<> times(const Instance<>& instance, double scale) {
  return instance.with_sla_scale(instance.settings().sla_scale * scale);
}

std::optional<double> cost_on(const Frontier<>& curve, double scale) {
  std::optional<double> cost;
  for (const auto& step : curve.steps) {
    cost = step.scale <= scale ? step.plan.cost() : cost;
  }
  return cost;
}

TEST_CASE("the frontier equals enumeration on both sides of every breakpoint") {
  std::size_t solves = 0;
  std::size_t steps = 0;
  for (std::uint64_t seed = 0; seed < 160; ++seed) {
    CAPTURE(seed);
    auto options = seed % 2 == 0 ? testing::RandomOptions{} : support::mixed_features;
    options.max_clusters = options.max_regions = options.max_replicas = 4;
    const auto instance = testing::random_instance(seed, options);
    const auto curve = frontier(instance, testing::Oracle{});
    REQUIRE(curve.exact);
    for (const double point : all_breakpoints(instance)) {
      for (const double scale : {point * (1 - 1e-9), point * (1 + 1e-9)}) {
        CAPTURE(scale);
        REQUIRE(cost_on(curve, scale).value_or(-1) ==
                Approx(true_cost(times(instance, scale)).value_or(-1)).epsilon(1e-9));
      }
    }
    for (std::size_t k = 0; k < curve.steps.size(); ++k) {
      const auto& step = curve.steps[k];
      REQUIRE(check(times(instance, std::max(step.scale, 1e-6)), step.plan).ok());
      REQUIRE((k == 0 || step.plan.cost() < curve.steps[k - 1].plan.cost()));
    }
    solves += curve.solves;
    steps += curve.steps.size();
  }
  // One solve a step, one to find the end, and a few for fleets of equal cost.
  CHECK(solves < steps * 5 / 4 + 160);
}

TEST_CASE("each step names the route that sets its breakpoint") {
  const auto curve = frontier(near_and_far(), support::ExactPlacer{});
  REQUIRE(curve.steps.size() == 2);
  CHECK(curve.steps[0].scale == 0.2);
  CHECK(curve.steps[0].plan.cost() == 560);
  CHECK(curve.steps[1].scale == 1.6);
  CHECK(curve.steps[1].binding->region == "home");
  CHECK(curve.steps[1].binding->cluster == "far");
  CHECK(curve.end == FrontierEnd::infeasible);
  CHECK(curve.solves == 3);
}

TEST_CASE("the frontier keeps to the range asked for") {
  const auto curve = frontier(near_and_far(), testing::Oracle{}, {0.5, 1.5});
  REQUIRE(curve.steps.size() == 1);
  CHECK(curve.steps[0].scale == 0.5);
  CHECK_FALSE(curve.steps[0].binding);
  CHECK(curve.end == FrontierEnd::min_scale);
  CHECK(curve.exact);
  CHECK(frontier(near_and_far(), testing::Oracle{}, {1.6, 1.6}).steps.at(0).plan.cost() == 310);
  CHECK_THROWS_AS(frontier(near_and_far(), testing::Oracle{}, {2, 1}), InputError);
}

TEST_CASE("a frontier is not called exact without proofs, or when it was cut short") {
  const auto unsure = frontier(near_and_far(), Unsure{});
  CHECK(unsure.steps.size() == 2);
  CHECK(unsure.steps[0].lower_bound == 280);
  CHECK_FALSE(unsure.steps[0].proved);
  CHECK(unsure.end == FrontierEnd::no_plan);
  CHECK_FALSE(unsure.exact);

  const auto limited = frontier(near_and_far(), testing::Oracle{}, {.max_solves = 1});
  CHECK(limited.end == FrontierEnd::max_solves);
  CHECK_FALSE(limited.exact);

  std::atomic<int> solves = 0;
  std::stop_source source;
  const auto stopped =
      frontier(near_and_far(), Counting{&solves, &source, 1}, {.stop_token = source.get_token()});
  CHECK(stopped.end == FrontierEnd::cancelled);
  CHECK(stopped.steps.at(0).plan.cost() == 310);
}

TEST_CASE("the frontier stops short of a pair that has no route cost") {
  const auto instance = near_and_far().with_route_costs({{"home", "near", 0}, {"away", "far", 0}});
  const auto curve = frontier(instance, testing::Oracle{});
  CHECK(curve.max_scale == 1.5);
  CHECK(curve.steps.size() == 1);
  CHECK_THAT(curve.notes.at(0), contains("no route cost"));
}

TEST_CASE("the frontier of a float instance with integer ids has the steps of the double one") {
  for (std::uint64_t seed = 0; seed < 25; ++seed) {
    CAPTURE(seed);
    const auto wide = frontier(testing::random_instance(seed), testing::Oracle{});
    const auto narrow = frontier(testing::random_instance<Instance<float, int>>(seed),
                                 testing::Oracle<Instance<float, int>>{});
    REQUIRE(narrow.steps.size() == wide.steps.size());
    for (std::size_t k = 0; k < wide.steps.size(); ++k) {
      CHECK(narrow.steps[k].scale == Approx(wide.steps[k].scale).epsilon(1e-5));
    }
  }
}

} // namespace
} // namespace analysis_tests
