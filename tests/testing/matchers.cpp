#include <string>

#include "gwplace/catch2_matchers.hpp"
#include "gwplace/testing.hpp"
#include "support/catch.hpp"

using namespace gwplace;
using namespace gwplace::testing;

namespace {

Instance<> boston() {
  return Builder{}
      .cluster("east", 72, 248, 1200)
      .cluster("west", 60, 210, 1200)
      .region("boston", 2500, 50, {9, 70})
      .build();
}

template <class Subject, class Matcher>
std::string complaint(const Subject& subject, const Matcher& matcher) {
  return matcher.match(subject) ? "" : matcher.describe();
}

} // namespace

TEST_CASE("The matchers pass a right result, and its plan alone") {
  const auto result = Oracle{}.solve(boston());
  CHECK_THAT(result, conforms_on(boston(), Promise::exact));
  CHECK_THAT(result, is_optimal_for(boston()) && costs(816) && runs("east", 3) && runs("west", 0));
  CHECK_THAT(*result.plan, is_valid_for(boston()) && serves("boston", {"east", "west"}));
  CHECK(Catch::StringMaker<Result<>>::convert(result) == "optimal (cost 816: east 3)");
}

TEST_CASE("A failed matcher names the region or the cluster") {
  using support::contains;
  const auto far = make_plan(boston(), {{"west", 3}}, {{"boston", "west", 1}});
  const auto large = make_plan(boston(), {{"east", 4}}, {{"boston", "east", 1}});
  CHECK_THAT(far, breaks(boston(), ViolationKind::latency));
  CHECK_THAT(complaint(far, is_valid_for(boston())),
             contains("region 'boston' goes to cluster 'west' at 70 ms"));
  CHECK_THAT(complaint(far, is_optimal_for(boston())), contains("region 'boston'"));
  CHECK_THAT(complaint(far, conforms_on(boston())), contains("region 'boston'"));
  CHECK_THAT(complaint(far, breaks(boston(), ViolationKind::capacity)),
             contains("instead, region"));
  CHECK_THAT(complaint(far, serves("boston", {"east"})), contains("to cluster 'west'"));
  CHECK_THAT(complaint(far, serves("paris", {"east"})), contains("region 'paris' has no route"));
  CHECK_THAT(complaint(large, is_optimal_for(boston())), contains("cost 816: east 3"));
  CHECK_THAT(complaint(large, runs("east", 3)), contains("cluster 'east' runs 4"));
  CHECK_THAT(complaint(large, costs(816)), contains("248 more"));
  CHECK_THAT(complaint(large, breaks(boston(), ViolationKind::latency)), contains("is valid"));
  CHECK_THAT(complaint(Result<>{}, costs(0)), contains("there is no plan"));
}

TEST_CASE("The matchers know rules, failovers and steady plans") {
  using support::contains;
  const auto ruled = boston().with_rule({"small", {{"*"}}, "replicas", {}, 2});
  const auto plan = *Oracle{}.solve(boston()).plan;
  CHECK_THAT(plan, breaks_rule(ruled, "small") && breaks(ruled, ViolationKind::rule));
  CHECK_THAT(complaint(plan, breaks_rule(ruled, "other")), contains("instead, rule 'small'"));
  CHECK_THAT(complaint(plan, is_steady()), contains("routed freely"));

  const auto backed = Oracle{}.solve(boston().with_settings(
      {.survive = Survive::cluster, .failover_sla_scale = 2, .routing = Routing::steady}));
  CHECK_THAT(backed, is_steady() && serves_without("east", "boston", {"west"}));
  CHECK_THAT(complaint(backed, serves_without("east", "boston", {"east"})),
             contains("after the loss of 'east'") && contains("to cluster 'west'"));
}

TEST_CASE("The matchers know backends, targets, counts by period and reservations") {
  using support::contains;
  const auto instance = boston()
                            .with_backends({{"db"}}, {{"east", "db", 3}})
                            .with_periods({{"day", {{"boston", 2500}}}, {"night", {{"boston", 9}}}})
                            .with_autoscale();
  const auto result = Oracle{}.solve(instance);
  CHECK_THAT(result, forwards("boston", "db") && meets_target(instance, 12, 1) &&
                         runs_by_period("east", {3, 1}) && runs_by_period("west", {0, 0}));
  CHECK_THAT(complaint(result, forwards("boston", "cache")),
             contains("goes through cluster 'east' to backend 'db'"));
  CHECK_THAT(complaint(result, forwards("paris", "db")), contains("region 'paris' has no route"));
  CHECK_THAT(complaint(result, meets_target(instance, 11, 0.5)), contains("in period 'night'"));
  CHECK_THAT(complaint(result, runs_by_period("east", {3})), contains("'east' runs 3, 1"));
  CHECK_THAT(complaint(result, reserves("east", 1)), contains("'east' reserves 0"));
}

TEST_CASE("A mistyped cluster or failure fails a matcher that would hold for a closed one") {
  using support::contains;
  const auto result = Oracle{}.solve(boston());
  CHECK_THAT(complaint(result, runs("wset", 0)), contains("has no cluster 'wset'"));
  CHECK_THAT(complaint(*result.plan, reserves("wset", 0)), contains("has no cluster 'wset'"));
  CHECK_THAT(complaint(result, runs_by_period("wset", {0})), contains("has no cluster 'wset'"));
  CHECK_THAT(complaint(result, serves_without("wset", "boston", {"east"})),
             contains("has no failure 'wset'"));
}

TEST_CASE("Joined matchers give one claim, and then every fault once") {
  const auto large = make_plan(boston(), {{"east", 4}}, {{"boston", "east", 1}});
  CHECK(complaint(large, costs(816) && is_valid_for(boston()) && runs("east", 3)) ==
        "costs 816 and is valid and runs 3 replicas in cluster 'east'\n"
        "  - it costs 248 more\n"
        "  - cluster 'east' runs 4");
  CHECK(complaint(Result<>{}, costs(1) && costs(2)) == "costs 1 and costs 2\n  - there is no plan");
  CHECK(complaint(large, (costs(1064) || costs(1)) && !costs(1064)) ==
        "(costs 1064 or costs 1) and not costs 1064\n  - it costs 1064");
  CHECK_THAT(large, (costs(1) || costs(1064)) && !(costs(1064) && runs("east", 3)));
  CHECK_FALSE((costs(1) || costs(2)).match(large));
}
