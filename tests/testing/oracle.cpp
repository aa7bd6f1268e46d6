// The oracle judges everything else, so it is held to answers worked out by hand, and to a brute
// force that knows nothing but `check`.
#include <cstdint>
#include <functional>
#include <limits>
#include <vector>

#include "gwplace/catch2_matchers.hpp"
#include "gwplace/testing.hpp"
#include "support/catch.hpp"

using namespace gwplace;
using namespace gwplace::testing;

namespace {

/// `a` and `b` carry 1,000 a replica at 10 + 100 each and 20 + 110 each; `c` at 50 + 150 each.
Instance<> three_sites(const Settings<>& settings = {.headroom = 1}) {
  return Builder{}
      .cluster({"a", 10, 100, 1000, 4, "aws", "US"})
      .cluster({"b", 20, 110, 1000, 4, "aws", "US"})
      .cluster({"c", 50, 150, 1000, 4, "gcp", "DE"})
      .region("x", 1500)
      .region("y", 500)
      .build(settings);
}

Result<> optimum(const Instance<>& instance) { return Oracle{}.solve(instance); }

/// The least cost over every fleet and every whole assignment that `check` passes.
double brute_force(const Instance<>& instance) {
  Fleet<> sizes;
  for (const auto& cluster : instance.clusters()) {
    sizes.push_back({cluster.id, cluster.max_replicas});
  }
  for (const auto& type : instance.replica_types()) {
    sizes.push_back({type.cluster, type.max_replicas, type.type});
  }
  double best = std::numeric_limits<double>::infinity();
  Fleet<> fleet;
  std::vector<Route<>> routes;
  const std::function<void(std::size_t)> choose = [&](std::size_t k) {
    if (k < sizes.size()) {
      choose(k + 1);
      for (int count = 1; count <= sizes[k].count; ++count) {
        fleet.push_back({sizes[k].cluster, count, sizes[k].type});
        choose(k + 1);
        fleet.pop_back();
      }
    } else if (routes.size() < instance.regions().size()) {
      for (const auto& cluster : instance.clusters()) {
        routes.push_back({instance.regions()[routes.size()].id, cluster.id, 1});
        choose(k);
        routes.pop_back();
      }
    } else if (const auto plan = make_plan(instance, fleet, routes);
               plan.cost() < best && check(instance, plan).ok()) {
      best = plan.cost();
    }
  };
  choose(0);
  return best;
}

} // namespace

TEST_CASE("The oracle buys exactly two replicas for a demand of exactly two") {
  CHECK_THAT(optimum(three_sites()), costs(210) && runs("a", 2));
  const auto awkward = Builder{}.cluster("a", 0, 1, 0.1).region("x", 0.14).build({.headroom = 0.7});
  CHECK_THAT(optimum(awkward), runs("a", 2));
  CHECK_THAT(optimum(awkward.with_region({"x", 0.14000001, 100})), runs("a", 3));
}

TEST_CASE("The oracle needs nothing for a region without demand, even out of reach") {
  const auto idle = Builder{}.cluster("a", 5, 5).region("x", 0, 10, {99}).build();
  CHECK_THAT(optimum(idle), costs(0) && runs("a", 0));
  CHECK(optimum(idle.with_region({"x", 1, 10})).status == Status::infeasible);
  CHECK_THAT(optimum(Builder{}.build()), costs(0));
}

TEST_CASE("The oracle gives the optimum that was worked out by hand for each feature") {
  const Instance<> plain = three_sites();
  const auto changed = [&](const char* id, auto change) {
    auto cluster = plain.cluster(id);
    change(cluster);
    return plain.with_cluster(cluster);
  };

  // One replica in each of three clusters beats two in each of two.
  CHECK_THAT(optimum(plain.with_survival(Survive::cluster)), costs(440) && runs("c", 1));
  CHECK_THAT(optimum(plain.with_survival(Survive::provider)), costs(560) && runs("c", 2));
  CHECK_THAT(optimum(plain.with_failure_domains({{"rack", {"a"}}})), costs(240) && runs("b", 2));
  CHECK_THAT(
      optimum(three_sites({.headroom = 0.5, .survive = Survive::cluster, .failover_headroom = 1})),
      costs(450));
  CHECK(optimum(three_sites({.survive = Survive::cluster, .failover_sla_scale = 0.05})).status ==
        Status::infeasible);

  const auto shifts =
      plain.with_periods({{"day", {{"x", 2500}, {"y", 500}}}, {"night", {{"x", 0}, {"y", 2000}}}});
  CHECK_THAT(optimum(shifts), costs(310));
  // Route costs are averaged: 0.01 x (3000 + 2000) / 2.
  CHECK_THAT(
      optimum(shifts.with_route_costs([](const Region<>&, const Cluster<>&) { return 0.01; })),
      costs(335));
  // One replica each in `a` and `b`; a third of `x` overflows to `b` at 0.1.
  const std::vector<std::vector<double>> prices{{0, 0.1, 1}, {1, 0, 1}};
  CHECK_THAT(optimum(plain.with_route_costs(prices)), costs(290));
  CHECK_THAT(optimum(three_sites({.headroom = 1, .single_source = true}).with_route_costs(prices)),
             costs(340) && serves("x", {"a"}) && serves("y", {"b"}));

  CHECK_THAT(optimum(plain.with_pin("a", Pin::closed)), costs(240));
  CHECK_THAT(optimum(plain.with_pin("c", Pin::open)), costs(310));
  CHECK_THAT(optimum(changed("a", [](auto& c) { c.min_replicas = 3; })), costs(240));
  CHECK_THAT(
      optimum(plain.with_region({.id = "y", .rps = 500, .sla_ms = 100, .allowed = {{"DE"}}})),
      costs(310) && serves("y", {"c"}));
  CHECK_THAT(optimum(three_sites({.headroom = 1, .min_clusters = 3})), costs(440));
  CHECK(optimum(three_sites({.headroom = 0.4, .max_clusters = 1})).status == Status::infeasible);
  CHECK_THAT(optimum(plain.with_quotas({{.provider = "aws", .max_replicas = 1}})), costs(310));
  CHECK_THAT(optimum(plain.with_quotas({{.provider = "aws", .max_clusters = 0}})), costs(350));
  CHECK_THAT(optimum(plain.with_replica_types({{"a", "spot", 30, 1000, 1}})), costs(140));

  const auto running = changed("b", [](auto& c) { c.current_replicas = 4; });
  CHECK_THAT(optimum(running.with_settings({.headroom = 1, .change_cost = 10})), costs(230));
  CHECK_THAT(optimum(running.with_settings({.headroom = 1, .change_cost = 20})), costs(240));
  CHECK_THAT(optimum(running.with_settings({.headroom = 1, .max_changes = 1})), costs(240));
}

TEST_CASE("The oracle moves traffic that it has placed when a later region needs the room") {
  const auto instance = Builder{}
                            .cluster("a", 0, 0, 100, 1)
                            .cluster("b", 0, 0, 100, 1)
                            .region("x", 100)
                            .region("y", 100)
                            .build({.headroom = 1})
                            .with_route_costs(std::vector<std::vector<double>>{{1, 2}, {1, 9}});
  CHECK_THAT(optimum(instance), costs(300) && serves("x", {"b"}));
}

TEST_CASE("The oracle agrees with a brute force over check on whole assignments") {
  Features features = Features::latest();
  features.survival = features.failure_domains = features.periods = features.nearest = false;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    const auto drawn = random_instance(seed, {3, 2, 2, features, 0.3});
    auto settings = drawn.settings();
    settings.single_source = true;
    const auto instance = drawn.with_settings(settings);
    INFO(to_cpp(instance));
    const auto best = optimum(instance).plan;
    CHECK((best ? best->cost() : std::numeric_limits<double>::infinity()) ==
          Approx(brute_force(instance)).epsilon(1e-12));
  }
}

TEST_CASE("The oracle refuses a large instance, and claims no proof when cancelled") {
  Builder large;
  for (int j = 0; j < 17; ++j) {
    large.cluster(std::to_string(j), 1, 1);
  }
  CHECK_THROWS_AS(optimum(large.build()), UnsupportedError);

  std::stop_source stop;
  stop.request_stop();
  const auto result = Oracle<>({stop.get_token()}).solve(three_sites());
  CHECK(result.status == Status::no_plan);
  CHECK(result.stop_reason == StopReason::cancelled);
}
