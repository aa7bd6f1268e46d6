// The figures of a plan, and its violations by cause.
#include <algorithm>
#include <cstddef>

#include "analysis/common.hpp"
#include "gwplace/analysis/summary.hpp"
#include "gwplace/analysis/violation_groups.hpp"
#include "gwplace/placers/routing.hpp"

namespace analysis_tests {
namespace {

/// Routes of 25, 65, 105 and 185 ms, with two round trips and a leg of 5 ms.
Instance<> four_distances() {
  return Builder{}
      .cluster("hub", 10, 100)
      .region("a", 0, 200, {10})
      .region("b", 0, 200, {30})
      .region("c", 0, 200, {50})
      .region("d", 0, 200, {90})
      .build({.client_round_trips = 2})
      .with_backends({{"db"}}, {{"hub", "db", 5}})
      .with_periods({{"day", {{"a", 800}, {"b", 720}, {"c", 80}, {"d", 0}}},
                     {"night", {{"a", 200}, {"b", 180}, {"c", 0}, {"d", 20}}}});
}

} // namespace

TEST_CASE("percentiles are those of a list with an entry for each request") {
  const Instance<> instance = four_distances();
  const auto summary = summarize(instance, *route(instance, {{"hub", 2}}).plan);
  // Of 2,000 requests, the 1,000th is the last at 25 ms, the 1,900th at 65, the 1,980th at 105.
  CHECK(summary.p50_latency_ms == 25);
  CHECK(summary.p95_latency_ms == 65);
  CHECK(summary.p99_latency_ms == 105);
  CHECK(summary.max_latency_ms == 185);
  CHECK(summary.mean_latency_ms == Approx((1000 * 25 + 900 * 65 + 80 * 105 + 20 * 185) / 2000.0));
  CHECK_FALSE(summary.share_within_target);
  CHECK(summary.meets_target);

  auto periods = instance.periods();
  periods[1].demand[3].rps = 21;
  const Instance<> more = instance.with_periods(periods);
  const auto next = summarize(more, *route(more, {{"hub", 2}}).plan);
  CHECK(next.p50_latency_ms == 65);
  CHECK(next.p95_latency_ms == 105);
  CHECK(next.p99_latency_ms == 185);
}

TEST_CASE("the share within the target is that of the worst period") {
  const Plan<> plan = *route(four_distances(), {{"hub", 2}}).plan;
  for (const double wanted : {0.95, 0.951}) {
    const Instance<> instance = four_distances().with_target(105, wanted);
    const auto summary = summarize(instance, plan);
    CHECK(*summary.share_within_target == Approx(380.0 / 400));
    CHECK(summary.target_period == "night");
    CHECK(summary.meets_target == (wanted == 0.95));
    CHECK(summary.meets_target == check(instance, plan).ok());
  }
}

TEST_CASE("a summary counts the replicas that run at once") {
  const Instance<> instance = Builder{}
                                  .cluster({.id = "east",
                                            .fixed_cost = 0,
                                            .replica_cost = 100,
                                            .replica_rps = 1000,
                                            .max_replicas = 9,
                                            .reserved_cost = 60})
                                  .cluster("west", 0, 100)
                                  .region("boston", 0, {"east"})
                                  .region("reno", 0, {"west"})
                                  .build({.autoscale = true})
                                  .with_periods({{"early", {{"boston", 4000}, {"reno", 800}}},
                                                 {"late", {{"boston", 1600}, {"reno", 2400}}}});
  const Fleet<> fleet{{"east", 5, {}, std::vector{5, 2}}, {"west", 3, {}, std::vector{1, 3}}};
  const auto summary = summarize(instance, *route(instance, fleet).plan);
  CHECK(summary.replicas == 8);
  CHECK(summary.most_replicas == 6);
  CHECK(summary.fewest_replicas == 5);
  CHECK(summary.reserved_replicas == 2);
}

TEST_CASE("violations are grouped by kind and item, and none is lost") {
  const Instance<> instance = Builder{}
                                  .cluster("east", 0, 100)
                                  .cluster("west", 0, 100)
                                  .region("boston", 0, 50, {10, 70})
                                  .region("reno", 0, 50, {90, 10})
                                  .build({.survive = Survive::cluster})
                                  .with_periods({{"early", {{"boston", 900}, {"reno", 100}}},
                                                 {"late", {{"boston", 1000}, {"reno", 100}}}});
  std::vector<Route<>> routes;
  for (const char* period : {"early", "late"}) {
    routes.push_back({"boston", "east", 1, 0, period});
    routes.push_back({"reno", "east", 1, 0, period});
  }
  const auto violations =
      check(instance, make_plan(instance, {{"east", 1}, {"west", 1}}, routes)).violations;
  const auto groups = group_violations(violations);
  REQUIRE(groups.size() == 3);
  CHECK(groups[0].count + groups[1].count + groups[2].count == violations.size());

  CHECK(groups[0].item == "region 'reno'");
  CHECK(groups[0].count == 6);
  CHECK(groups[0].failures == Names{"east", "west"});

  CHECK(groups[1].kind == ViolationKind::capacity);
  CHECK(groups[1].periods == Names{"early", "late"});
  CHECK(groups[1].message ==
        "cluster 'east' gets 1100 requests a second but carries 800 in period 'late' (the worst of "
        "4, in 2 periods, in normal operation and after the loss of 'west')");

  CHECK(groups[2].kind == ViolationKind::cluster_down);
  CHECK(groups[2].item == "cluster 'east'");
  CHECK(groups[2].regions == Names{"boston", "reno"});
  CHECK(groups[2].worst.actual == 1000);
  CHECK_FALSE(groups[2].in_normal_operation);

  CHECK(group_violations(std::vector{violations[0]})[0].message == violations[0].message);
}

} // namespace analysis_tests
