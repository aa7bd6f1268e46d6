#include "gwplace/analysis/why_region.hpp"

#include <algorithm>

#include "analysis/common.hpp"

namespace analysis_tests {
namespace {

using Obstacles = std::vector<Obstacle>;

/// By the oracle, with a forbidding price on the region's other pairs.
std::optional<double> true_cost_through(const Instance<>& instance, const std::string& region,
                                        const std::string& cluster) {
  std::vector<RouteCost<>> costs;
  for (const auto& from : instance.regions()) {
    for (const auto& to : instance.clusters()) {
      const PairTable* own = instance.route_costs();
      if (from.id == region && to.id != cluster) {
        costs.push_back({from.id, to.id, 1e5});
      } else if (const auto cost = own == nullptr ? 0.0
                                                  : own->get(instance.region_index(from.id),
                                                             instance.cluster_index(to.id))) {
        costs.push_back({from.id, to.id, *cost});
      }
    }
  }
  const Result<> result = testing::Oracle{}.solve(instance.with_route_costs(costs));
  const auto& routes = result.plan.value().routes();
  const bool strays = std::any_of(routes.begin(), routes.end(), [&](const Route<>& route) {
    return route.region == region && route.cluster != cluster && route.fraction > 1e-9;
  });
  return strays ? std::nullopt : std::optional(result.plan->cost());
}

TEST_CASE("moving a region costs what the oracle finds when its other routes are priced out") {
  int priced = 0;
  int under_failures = 0;
  for (std::uint64_t seed = 0; seed < 250; ++seed) {
    CAPTURE(seed);
    const Instance<> instance = operated(seed);
    const Result<> best = testing::Oracle{}.solve(instance);
    if (!best.ok()) {
      continue;
    }
    const std::string& region = instance.regions()[seed % instance.regions().size()].id;
    const auto found = why_region(instance, best, region, testing::Oracle{});
    for (const auto& nearer : found.nearer) {
      const std::string& cluster = nearer.route.cluster;
      CAPTURE(region, cluster);
      REQUIRE(nearer.status.has_value() != nearer.forbidden);
      REQUIRE((nearer.forbidden || instance.eligible(region, cluster)));
      const auto cost = true_cost_through(instance, region, cluster);
      REQUIRE(nearer.extra_cost.has_value() == cost.has_value());
      if (cost) {
        REQUIRE(best.plan->cost() + nearer.extra_cost->amount == Approx(*cost));
        REQUIRE(nearer.extra_cost->proved);
        ++priced;
        under_failures += best.plan->failovers().empty() ? 0 : 1;
      }
    }
  }
  CHECK(priced >= 20);
  CHECK(under_failures >= 3);
}

TEST_CASE("each nearer cluster has its reason, and the route its sum") {
  const auto site = [](const char* id, double fixed_cost, const char* country, double egress) {
    Cluster<> cluster{id, fixed_cost, 100, 1000, 9};
    cluster.country = country;
    cluster.egress_per_gb = egress;
    return cluster;
  };
  const Instance<> plain = Builder{}
                               .cluster(site("stockholm", 0, "SE", 0.01))
                               .cluster(site("mumbai", 0, "IN", 0.1))
                               .cluster(site("dubai", 500, "AE", 0.01))
                               .cluster(site("tehran", 0, "IR", 0))
                               .cluster(site("doha", 0, "AE", 0.01))
                               .region("pk", 800, 120, {55, 15, 25, 20, 30})
                               .region("in", 400, {"mumbai"})
                               .build({.client_round_trips = 2});
  auto regions = plain.regions();
  regions[0].response_kb = regions[1].response_kb = 1;
  regions[0].allowed = {"SE", "IN", "AE"};
  const Instance<> instance =
      plain.with_regions(regions).with_backends({{"db", {}, "SE"}}, {{"stockholm", "db", 7},
                                                                     {"mumbai", "db", 10},
                                                                     {"dubai", "db", 10},
                                                                     {"tehran", "db", 10},
                                                                     {"doha", "db", 90}});
  const support::ExactPlacer solver;
  const auto found = why_region(instance, solver.solve(instance), "pk", solver);
  // 800 requests a second of 1 kB are 2,102.4 GB a month.
  CHECK(found.message ==
        "Region 'pk' goes to 'stockholm' at 117.0 ms (2 x 55.0 ms + 7.0 ms to backend 'db'); its "
        "limit is 120.0 ms. Cluster 'mumbai' is open at 40.0 ms (2 x 15.0 ms + 10.0 ms to backend "
        "'db'), but the region's traffic would cost 210.24 a month there, against 21.02 at "
        "'stockholm'.");
  REQUIRE(found.nearer.size() == 4);
  CHECK(found.nearer[0].obstacles == Obstacles{Obstacle::dearer_traffic});
  CHECK(found.nearer[0].extra_cost->amount == Approx(2102.4 * 0.09));
  CHECK(found.nearer[1].obstacles == Obstacles{Obstacle::not_allowed});
  CHECK(found.nearer[2].obstacles == Obstacles{Obstacle::closed});
  CHECK(found.nearer[2].extra_cost->amount == Approx(500));
  CHECK(found.nearer[2].changes == std::vector<Change<>>{{ChangeKind::open, "dubai", 0, 1},
                                                         {ChangeKind::close, "stockholm", 1, 0}});
  CHECK(found.nearer[3].obstacles == Obstacles{Obstacle::over_limit});

  const auto brief = why_region(instance, solver.solve(instance), "pk", solver, {.max_solves = 1});
  CHECK(brief.nearer[0].status == Status::optimal);
  CHECK_FALSE(brief.nearer[2].status);
  CHECK_THROWS_AS(why_region(instance, solver.solve(instance), "mumbai", solver), InputError);
}

TEST_CASE(
    "a full cluster is told from steady weights, and from too little room for a whole region") {
  const support::ExactPlacer solver;
  const Instance<> fixed = two_shifts().with_autoscale(false);
  const auto reason = [&](const Instance<>& instance) {
    const Result<> plan = route(instance, {{"east", 2}, {"west", 4}});
    return why_region(instance, plan, "boston", solver, {.max_solves = 0}).nearer.at(0);
  };
  CHECK(reason(fixed).reason == "it is full in 1 period");
  CHECK(reason(fixed.with_routing(Routing::steady)).reason ==
        "it is full in period 'early', and steady weights must fit then too");
  Settings<> whole = fixed.settings();
  whole.single_source = true;
  CHECK(reason(fixed.with_settings(whole)).obstacles == Obstacles{Obstacle::single_source});
}

TEST_CASE(
    "a region that is moved keeps its other clusters as backups, whatever the failover limit") {
  for (const double scale : {0.9, 1.0, 1.5}) {
    CAPTURE(scale);
    const Instance<> instance =
        Builder{}
            .cluster("close", 70, 100)
            .cluster("a", 10, 100)
            .cluster("b", 20, 100)
            .region("home", 800, 100, {10, 50, 60})
            .build({.survive = Survive::cluster, .failover_sla_scale = scale});
    const support::ExactPlacer solver;
    const auto found = why_region(instance, solver.solve(instance), "home", solver);
    CHECK(found.nearer.at(0).extra_cost->amount == Approx(50));
    CHECK(found.nearer.at(0).extra_cost->proved);
  }
}

} // namespace
} // namespace analysis_tests
