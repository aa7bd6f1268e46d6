#include <string>
#include <vector>

#include "gwplace/instance.hpp"
#include "gwplace/testing/builder.hpp"
#include "support/catch.hpp"

using namespace gwplace;

namespace {

using Kind = ViolationKind;
using Kinds = std::vector<Kind>;

/// Each replica carries 1,000; `far` is past the limit.
Instance<> trio(Settings<> settings = {}) {
  settings.headroom = 1;
  return testing::Builder<>{}
      .cluster({"a", 10, 100, 1000, 3, "aws", "US"})
      .cluster({"b", 20, 200, 1000, 3, "aws", "DE"})
      .cluster({"far", 30, 300, 1000, 3, "gcp", "US"})
      .region("r", 2000, 50, {10, 50, 51})
      .build(settings);
}

Kinds broken(const Instance<>& instance, const Fleet<>& fleet, const std::vector<Route<>>& routes,
             const std::vector<Failover<>>& failovers = {}) {
  Kinds kinds;
  for (const auto& v : check(instance, make_plan(instance, fleet, routes, failovers)).violations) {
    kinds.push_back(v.kind);
  }
  return kinds;
}

} // namespace

TEST_CASE("check names each of the paper's constraints that a plan breaks") {
  CHECK(broken(trio(), {{"a", 2}}, {{"r", "a", 1}}).empty());
  CHECK(broken(trio(), {{"far", 2}}, {{"r", "far", 1}}) == Kinds{Kind::latency});
  CHECK(broken(trio(), {{"a", 1}}, {{"r", "a", 1}}) == Kinds{Kind::capacity});
  CHECK(broken(trio(), {{"a", 2}}, {{"r", "b", 1}}) == Kinds{Kind::capacity});
  CHECK(broken(trio(), {{"a", 2}}, {{"r", "a", 0.999999}}) == Kinds{Kind::unserved});
  CHECK(broken(trio(), {{"a", 3}}, {{"r", "a", 1.25}}) == Kinds{Kind::fraction});
  CHECK(broken(trio(), {{"a", 2}}, {{"r", "a", 1}, {"r", "b", -1}}) == Kinds{Kind::fraction});
  CHECK(broken(trio(), {{"a", 4}}, {{"r", "a", 1}}) == Kinds{Kind::max_replicas});
}

TEST_CASE("check names each rule of policy that a plan breaks") {
  const Fleet<> pair{{"a", 1}, {"b", 1}};
  const std::vector<Route<>> halves{{"r", "a", 0.5}, {"r", "b", 0.5}};
  const auto under = [&](const Instance<>& instance) { return broken(instance, pair, halves); };
  CHECK(under(trio({.single_source = true})) == Kinds{Kind::single_source});
  CHECK(under(trio({.min_clusters = 3})) == Kinds{Kind::min_clusters});
  CHECK(under(trio({.max_clusters = 1})) == Kinds{Kind::max_clusters});
  CHECK(under(trio({.max_changes = 1})) == Kinds{Kind::max_changes});
  CHECK(under(trio().with_pin("far", Pin::open)) == Kinds{Kind::pin});
  CHECK(under(trio().with_pin("a", Pin::closed)) == Kinds{Kind::pin});
  CHECK(under(trio().with_quotas({{"aws", 1, 1}})) ==
        Kinds{Kind::quota_replicas, Kind::quota_clusters});
  Cluster<> floor = trio().cluster("a");
  floor.min_replicas = 2;
  CHECK(under(trio().with_cluster(floor)) == Kinds{Kind::min_replicas});
  Region<> resident = trio().region("r");
  resident.allowed = {"US"};
  CHECK(under(trio().with_region(resident)) == Kinds{Kind::residency});
}

TEST_CASE("An idle cluster pays, and meets no floor") {
  const Fleet<> fleet{{"a", 2}, {"b", 0}};
  CHECK(make_plan(trio(), fleet, {{"r", "a", 1}}).cost() == 230);
  CHECK(broken(trio(), fleet, {{"r", "a", 1}}).empty());
  CHECK(broken(trio({.min_clusters = 2}), fleet, {{"r", "a", 1}}) == Kinds{Kind::min_clusters});
  CHECK(broken(trio().with_pin("b", Pin::open), fleet, {{"r", "a", 1}}) == Kinds{Kind::pin});
}

TEST_CASE("A failure without a routing of its own is checked on the normal one") {
  const Instance<> instance = trio({.survive = Survive::cluster});
  const Fleet<> fleet{{"a", 2}, {"b", 2}};
  CHECK(broken(instance, fleet, {{"r", "a", 1}}) == Kinds{Kind::cluster_down});
  CHECK(broken(instance, fleet, {{"r", "a", 1}}, {{"a", {{"r", "b", 1}}}}).empty());
}

TEST_CASE("A violation carries its ids, its amounts and its period") {
  const Instance<> instance =
      trio().with_periods({{"night", {{"r", 500}}}, {"noon", {{"r", 1500}}}});
  const auto report =
      check(instance,
            make_plan(instance, {{"a", 1}}, {{"r", "a", 1, 0, "night"}, {"r", "a", 1, 0, "noon"}}));
  REQUIRE(report.violations.size() == 1);
  const Violation<>& violation = report.violations[0];
  CHECK(violation.cluster == "a");
  CHECK(violation.period == "noon");
  CHECK(violation.actual == 1500);
  CHECK(violation.limit == 1000);
  CHECK(violation.message ==
        "cluster 'a' gets 1500 requests a second but carries 1000 in period 'noon'");
}

TEST_CASE("A load is worded with the digits that tell it from its limit") {
  const auto message = [](double rps) {
    const auto instance = trio().with_periods({{"noon", {{"r", rps}}}});
    const auto plan = make_plan(instance, {{"a", 1}}, {{"r", "a", 1, 0, "noon"}});
    return check(instance, plan).violations.at(0).message;
  };
  CHECK_THAT(message(1239.8044325), support::contains("gets 1239.8 requests"));
  CHECK_THAT(message(1000.004), support::contains("gets 1000.004 requests"));
}

TEST_CASE("Costs break down as worked by hand, and a stale cost is a violation") {
  std::vector<Cluster<>> clusters = trio().clusters();
  for (Cluster<>& cluster : clusters) {
    cluster.egress_per_gb = 0.1;
  }
  clusters[1].current_replicas = 2;
  Region<> region = trio().region("r");
  region.response_kb = 2;
  const Instance<> instance = trio({.change_cost = 7})
                                  .with_clusters(clusters)
                                  .with_region(region)
                                  .with_replica_types({{"a", "big", 150, 2000, 1}})
                                  .with_route_costs({{"r", "a", 0.5}, {"r", "b", 9.0}});
  const Plan<> plan = make_plan(instance, {{"a", 1}, {"a", 1, "big"}}, {{"r", "a", 1}});
  // 2,000 a second x 2 kB x 2,628,000 s is 10,512 GB.
  CHECK(plan.cost_breakdown().traffic == Approx(1051.2 + 1000));
  CHECK(plan.cost_breakdown().fixed == 10);
  CHECK(plan.cost_breakdown().replica == 250);
  CHECK(plan.cost_breakdown().change == 14);
  CHECK(plan.replicas("a") == 2);
  CHECK(plan.replicas("a", "big") == 1);
  CHECK(check(instance, plan).ok());
  const auto stale = check(instance.without_route_costs(), plan);
  REQUIRE(stale.violations.size() == 1);
  CHECK(stale.violations[0].kind == Kind::cost);
}

TEST_CASE("A plan that names what the instance lacks is refused by name") {
  const auto message = [](const Fleet<>& fleet, const std::vector<Route<>>& routes) {
    return support::message_of<InputError>([&] { (void)make_plan(trio(), fleet, routes); });
  };
  CHECK_THAT(message({{"c", 1}}, {}), support::contains("cluster 'c': it is unknown"));
  CHECK_THAT(message({{"a", 1}, {"a", 1}}, {}), support::contains("it is repeated"));
  CHECK_THAT(message({{"a", -1}}, {}), support::contains("replicas is -1"));
  CHECK_THAT(message({}, {{"q", "a", 1}}), support::contains("region 'q' is unknown"));
  CHECK_THAT(message({}, {{"r", "a", 1, 0, "noon"}}), support::contains("unknown period 'noon'"));
}
