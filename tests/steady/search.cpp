// What a steady solve promises before it has a proof.
#include <cstdint>
#include <string>

#include "gwplace/io/json.hpp"
#include "properties/property.hpp"
#include "steady/fleets.hpp"
#include "textbook/operating_instances.hpp"

namespace steady {
namespace {

/// Ten clusters, eight regions and four periods.
Instance<> operating(std::uint64_t seed, bool single_source, bool autoscale) {
  testing::Features features = textbook::operating_mix(seed);
  features.steady = true;
  features.single_source = single_source;
  features.autoscale = autoscale;
  return textbook::operating_instance(seed, features);
}

double least_share(const Plan<>& plan) {
  double least = 1;
  for (const auto& route : plan.routes()) {
    least = std::min(least, route.fraction);
    for (const auto& backup : route.backups.value_or(std::vector<Backup<>>{})) {
      least = std::min(least, backup.fraction);
    }
  }
  return least;
}

} // namespace

TEST_CASE("SearchPlacer's steady plans and bounds agree with enumeration") {
  const auto drawn = [](std::uint64_t seed) {
    return testing::random_instance(
               seed, {.features = testing::Features::latest(), .feature_chance = 0.35})
        .with_autoscale(false)
        .with_routing(Routing::steady);
  };
  property::holds_on(300, drawn, [](const Instance<>& instance, std::uint64_t) {
    const auto faults =
        testing::find_faults(instance, SearchPlacer<>{}.solve(instance), testing::Promise::exact);
    return faults.empty() ? "" : faults.front();
  });
}

TEST_CASE("More work never gives a dearer steady plan, and no plan has dust") {
  int improved = 0;
  for (std::uint64_t seed = 0; seed < support::cases(12); ++seed) {
    CAPTURE(seed);
    const Instance<> instance = operating(seed, seed % 3 == 0, false);
    double before = std::numeric_limits<double>::infinity();
    for (const double effort : {0.001, 0.01, 0.1}) {
      const auto result = SearchPlacer<>{{.effort = effort}}.solve(instance);
      const double cost = property::cost_of(result);
      CHECK(cost <= before * (1 + 1e-9));
      CHECK((!result.ok() || least_share(*result.plan) >= 1e-6));
      improved += cost < before && effort > 0.001 ? 1 : 0;
      before = cost;
    }
  }
  CHECK(improved > 0);
}

TEST_CASE("A valid start is never lost, even without any time") {
  const Seconds no_time{0};
  int kept = 0;
  for (std::uint64_t seed = 0; seed < support::cases(16); ++seed) {
    CAPTURE(seed);
    const Routing routing = seed % 8 < 4 ? Routing::steady : Routing::free;
    const auto instance = operating(seed, seed % 2 == 1, seed % 4 > 1).with_routing(routing);
    const auto first = MilpSolver<>{{.time_limit = Seconds{5}, .gap = 0.3}}.solve(instance);
    if (!first.ok()) {
      continue;
    }
    ++kept;
    const double most = first.plan->cost() * (1 + 1e-9);
    CHECK(property::cost_of(MilpSolver<>{{.time_limit = no_time}}.solve(instance, *first.plan)) <=
          most);
    if (!instance.settings().autoscale) {
      CHECK(property::cost_of(
                SearchPlacer<>{{.time_limit = no_time}}.solve(instance, *first.plan)) <= most);
    }
  }
  CHECK(kept > 0);
}

TEST_CASE("A start that the instance has outgrown is not handed back") {
  const auto plan = *MilpSolver<>{}.solve(triangle()).plan;
  const Instance<> grown = triangle().with_demand_scale(1.5);
  const auto result = MilpSolver<>{{.time_limit = Seconds{0}}}.solve(grown, plan);
  CHECK((!result.plan || (check(grown, *result.plan).ok() && result.plan->cost() > plan.cost())));
}

TEST_CASE("A share too small to deploy grows, where the plan cannot do without it") {
  // The near cluster lacks room for a ten-millionth of the region.
  const Instance<> instance{
      {{.id = "near", .fixed_cost = 1, .replica_cost = 1, .replica_rps = 1000, .max_replicas = 1},
       {.id = "far", .fixed_cost = 1, .replica_cost = 1, .replica_rps = 1000, .max_replicas = 1}},
      {{.id = "r", .rps = 1000.0001, .sla_ms = 50}},
      {{"r", "near", 5.0}, {"r", "far", 40.0}},
      {.headroom = 1, .routing = Routing::steady}};
  const auto result = route(instance, Fleet<>{{"near", 1}, {"far", 1}});
  REQUIRE(result.ok());
  CHECK(result.plan->fraction("r", "far") >= 1e-6);
  CHECK(result.plan->fraction("r", "far") < 2e-6);
}

TEST_CASE("Small cases with a single source are proved") {
  // HiGHS 1.15.1 found these on the textbook model.
  const double optima[] = {17156.1546, 22253.1663, 20841.6692, 29354.4488, 21206.3626};
  for (std::size_t k = 0; k < 5; k += support::cases(100) < 100 ? 4 : 1) {
    CAPTURE(k);
    const auto file = "steady-single-source-" + std::to_string(k + 1) + ".json";
    const auto result = MilpSolver<>{}.solve(
        read_instance(support::source_dir() / "tests/steady/cases" / file).instance);
    REQUIRE(result.status == Status::optimal);
    CHECK(std::abs(result.plan->cost() - optima[k]) < 1e-3);
  }
}

} // namespace steady
