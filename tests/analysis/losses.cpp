#include "gwplace/analysis/losses.hpp"

#include <map>
#include <utility>

#include "analysis/common.hpp"
#include "gwplace/analysis/failures.hpp"
#include "gwplace/analysis/why.hpp"

namespace analysis_tests {
namespace {

using Backups = std::vector<Backup<>>;

Route<> backed(const char* region, const char* cluster, double fraction, const Backups& backups) {
  return {.region = region, .cluster = cluster, .fraction = fraction, .backups = backups};
}

Instance<> three_equal_clusters(const Settings<>& settings) {
  return Builder{}
      .cluster("a", 0, 1)
      .cluster("b", 0, 1)
      .cluster("c", 0, 1)
      .region("x", 0)
      .region("y", 0)
      .build(settings)
      .with_periods({{"night", {{"x", 100}, {"y", 700}}}, {"day", {{"x", 800}, {"y", 200}}}});
}

TEST_CASE("a loss in a steady plan follows the backups, in the period that displaces the most") {
  const auto instance =
      three_equal_clusters({.survive = Survive::cluster, .routing = Routing::steady});
  const Plan<> plan =
      make_plan(instance, {{"a", 1}, {"b", 1}, {"c", 1}},
                {backed("x", "a", 1, {{"b", 0.25}, {"c", 0.75}}), backed("y", "b", 1, {{"c", 1}})});
  REQUIRE(check(instance, plan).ok());
  const auto found = losses(instance, plan);
  REQUIRE(found.size() == 3);
  const Loss<>& loss = found[0];
  CHECK(loss.clusters == Names{"a"});
  CHECK(loss.period == "day");
  CHECK(loss.displaced_rps == 800);
  REQUIRE(loss.moves.size() == 2);
  CHECK(loss.moves[0].to == "c");
  CHECK(loss.moves[0].share == 0.75);
  CHECK(loss.moves[1].rps == 200);
  CHECK(loss.survivors[0].cluster == "b");
  CHECK(loss.survivors[0].utilisation == Approx(0.725));
  CHECK(loss.survivors[0].period == "night");
  CHECK(found[2].moves.empty());

  const auto idle = idle_clusters(instance, plan);
  REQUIRE(idle.size() == 1);
  CHECK(idle[0].reasons[0].rps == 600);
  CHECK(idle[0].message ==
        "it takes up to 700 requests a second after the loss of any of 'a' and 'b'");
}

TEST_CASE("a loss in a free plan tells knock-on moves, and traffic that has nowhere to go") {
  const auto instance = Builder{}
                            .cluster("a", 0, 1)
                            .cluster("b", 0, 1)
                            .cluster("c", 0, 1)
                            .region("x", 800)
                            .region("y", 400)
                            .build({.survive = Survive::cluster});
  const Plan<> plan =
      make_plan(instance, {{"a", 1}, {"b", 1}, {"c", 1}}, {{"x", "a", 1}, {"y", "b", 1}},
                {{"a", {{"x", "b", 1}, {"y", "c", 1}}}});
  const auto found = losses(instance, plan);
  REQUIRE(found[0].moves.size() == 2);
  CHECK_FALSE(found[0].moves[0].knock_on);
  CHECK(found[0].moves[1].knock_on);
  CHECK(found[0].moves[1].from == "b");
  CHECK(found[0].unserved_rps == 0);
  CHECK(found[1].unserved_rps == 400);
}

TEST_CASE("the moves of a loss turn the normal routes into the plan's failover") {
  const testing::RandomOptions options{.max_clusters = 4,
                                       .features = {.survival = true,
                                                    .failure_domains = true,
                                                    .periods = true,
                                                    .route_costs = true,
                                                    .steady = true},
                                       .feature_chance = 0.6};
  std::size_t moves = 0;
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    const auto instance = testing::random_instance(seed, options);
    const Plan<> plan = testing::Oracle{}.solve(instance).plan.value_or(Plan<>{});
    for (const Loss<>& loss : losses(instance, plan)) {
      std::map<std::pair<std::string, std::string>, double> left;
      const auto add = [&](const std::vector<Route<>>& routes, double sign) {
        for (const Route<>& one : routes) {
          left[{one.region, one.cluster}] +=
              plan.is_steady() || one.period == loss.period ? sign * one.fraction : 0;
        }
      };
      add(plan.routes(), 1);
      for (const Failover<>& failover : plan.failovers()) {
        add(failover.routes, failover.failure == loss.failure ? -1 : 0);
      }
      for (const Move<>& move : loss.moves) {
        left[{move.region, move.from}] -= move.share;
        left[{move.region, move.to}] += move.share;
      }
      for (const auto& entry : left) {
        REQUIRE(entry.second == Approx(0).margin(1e-6));
      }
      const Settings<>& settings = instance.settings();
      CHECK((loss.survivors.empty() ? 0 : loss.survivors[0].utilisation) <=
            settings.failover_headroom.value_or(settings.headroom) + 1e-9);
      CHECK(loss.unserved_rps == 0);
      moves += loss.moves.size();
    }
  }
  CHECK(moves > 100);
}

TEST_CASE("an idle cluster names the pin, the floor, the rule or the change cost that keeps it") {
  const auto base = Builder{}
                        .cluster("used", 10, 100)
                        .cluster({"idle", 20, 100, 1000, 5, "gcp"})
                        .region("x", 500, {"used"})
                        .build();
  const auto reason = [](const Instance<>& instance) {
    return idle_clusters(instance, *testing::Oracle{}.solve(instance).plan).at(0).message;
  };
  CHECK(reason(base.with_pin("idle", Pin::open)) == "it is pinned open");
  CHECK(reason(base.with_settings({.min_clusters = 2})) == "closing it would break min_clusters");
  CHECK(reason(base.with_quotas({{.provider = "gcp", .min_replicas = 2}})) ==
        "closing it would break the replica floor of provider 'gcp'");
  const auto shared = base.with_rule({"half", Names{"used"}, "replica_share", {}, 0.5});
  CHECK(reason(shared) == "closing it would break the max of rule 'half'");
  Cluster<> running = base.cluster("idle");
  running.current_replicas = 1;
  CHECK(reason(base.with_cluster(running).with_settings({.change_cost = 150})) ==
        "closing it would cost 150.00 to save 120.00");

  const Plan<> wasteful = make_plan(base, {{"used", 1}, {"idle", 1}}, {{"x", "used", 1}});
  CHECK(idle_clusters(base, wasteful).at(0).reasons.empty());
  const testing::Oracle<> oracle;
  CHECK(why(shared, oracle.solve(shared), "idle", oracle).idle.value().reasons.at(0).kind ==
        IdleReasonKind::rule);
}

TEST_CASE("every idle cluster of an optimal plan has a reason") {
  int idle = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const auto instance = testing::random_instance(
        seed, {.max_clusters = 4, .features = testing::Features::latest(), .feature_chance = 0.3});
    const Plan<> plan = testing::Oracle{}.solve(instance).plan.value_or(Plan<>{});
    for (const IdleCluster<>& cluster : idle_clusters(instance, plan)) {
      CAPTURE(seed, cluster.cluster);
      CHECK_FALSE(cluster.reasons.empty());
      ++idle;
    }
  }
  CHECK(idle > 25);
}

TEST_CASE("the impact of a failure on a steady plan follows its backups, not a new routing") {
  const auto instance = three_equal_clusters({.routing = Routing::steady});
  const Fleet<> fleet{{"a", 1}, {"b", 1}, {"c", 1}};
  const auto impacts = failure_impacts(
      instance,
      make_plan(instance, fleet, {backed("x", "a", 1, {{"b", 1}}), backed("y", "b", 1, {})}));
  CHECK_FALSE(impacts[0].survives); // Though `c` has room.
  CHECK(impacts[0].period == "day");
  CHECK(impacts[0].shortfall_rps == 200);
  CHECK(impacts[0].lost_rps == 0);
  CHECK(impacts[0].short_regions == Names{"x", "y"});
  CHECK(impacts[1].stranded_regions == Names{"y"});
  CHECK(impacts[1].lost_rps == 700);
  CHECK(impacts[2].survives);

  // Without a backup, the region's other routes share the traffic.
  const auto spread = failure_impacts(
      instance,
      make_plan(instance, fleet,
                {backed("x", "a", 1, {}), backed("y", "b", 0.5, {}), backed("y", "c", 0.5, {})}));
  CHECK(spread[1].survives);
  CHECK(spread[1].displaced_rps == 350);
}

} // namespace
} // namespace analysis_tests
