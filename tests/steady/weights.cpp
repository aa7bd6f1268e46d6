// `min_share`, the current routes and `max_moved`, on instances that can be worked out by hand.
#include <string>
#include <vector>

#include "gwplace/analysis/fixes.hpp"
#include "gwplace/analysis/routings.hpp"
#include "steady/fleets.hpp"

namespace steady {
namespace {

/// One region of 202 requests a second. `cheap` has room for 200, and each request on `dear`
/// costs 1.
Instance<> overflowing(const Settings<>& settings) {
  Cluster<> cheap = cluster("cheap");
  cheap.max_replicas = 2;
  return Instance<>{{cheap, cluster("dear")},
                    {{.id = "r", .rps = 202, .sla_ms = 50}},
                    {{"r", "cheap", 10}, {"r", "dear", 20}},
                    settings}
      .with_route_costs({{"r", "cheap", 0}, {"r", "dear", 1}});
}

std::vector<Result<>> from_both_placers(const Instance<>& instance) {
  return {MilpSolver<>{}.solve(instance), SearchPlacer<>{}.solve(instance)};
}

const Settings<> plain{.headroom = 1, .routing = Routing::steady};

} // namespace

TEST_CASE("min_share raises a route that the plan cannot do without") {
  const Instance<> instance = overflowing(plain).with_setting(&Settings<>::min_share, 0.1);
  CHECK(MilpSolver<>{}.solve(overflowing(plain)).plan->cost() == Approx(32 + 2));
  for (const Result<>& result : from_both_placers(instance)) {
    REQUIRE(result.status == Status::optimal);
    CHECK(result.plan->fraction("r", "dear") >= 0.1);
    CHECK(result.plan->cost() == Approx(32 + 20.2));
  }
  const Result<> routed = route(instance, Fleet<>{{"cheap", 2}, {"dear", 1}});
  REQUIRE(routed.ok());
  CHECK(routed.plan->fraction("r", "dear") == Approx(0.1));
}

TEST_CASE("Where min_share leaves no plan, the fix is the highest share that has one") {
  Cluster<> small = cluster("dear");
  small.replica_rps = 30;
  small.max_replicas = 1;
  const auto instance =
      overflowing(plain).with_cluster(small).with_setting(&Settings<>::min_share, 0.2);
  for (const Result<>& result : from_both_placers(instance)) {
    REQUIRE(result.status == Status::infeasible);
    const Fix<>& fix = result.diagnosis->conflicts.at(0).fixes.back();
    CHECK(fix.kind == FixKind::lower_min_share);
    CHECK(fix.value == 0.148); // 30 of 202
    CHECK(MilpSolver<>{}.solve(gwplace::apply(instance, fix)).ok());
  }
}

TEST_CASE("max_moved keeps traffic on a dearer route") {
  const auto today =
      overflowing(plain).with_current_routes({{"r", "cheap", 0.2}, {"r", "dear", 0.8}});
  for (const Result<>& result :
       from_both_placers(today.with_setting(&Settings<>::max_moved, 0.25))) {
    REQUIRE(result.status == Status::optimal);
    CHECK(result.plan->fraction("r", "dear") == Approx(0.55));
    CHECK(result.plan->cost() == Approx(32 + 0.55 * 202));
  }
}

TEST_CASE("Where more must move than max_moved allows, the fix is the least that must") {
  const auto instance = overflowing(plain)
                            .with_current_routes({{"r", "cheap", 1}})
                            .with_setting(&Settings<>::max_moved, 0);
  for (const Result<>& result : from_both_placers(instance)) {
    REQUIRE(result.status == Status::infeasible);
    const Fix<>& fix = result.diagnosis->conflicts.at(0).fixes.back();
    CHECK(fix.kind == FixKind::raise_max_moved);
    CHECK(fix.value == 0.01); // 2 of 202
    CHECK(MilpSolver<>{}.solve(gwplace::apply(instance, fix)).ok());
  }
}

TEST_CASE("Of equally cheap routings, the one that moves least comes before the fastest") {
  Cluster<> dear = cluster("dear");
  dear.max_replicas = 1;
  const auto instance = overflowing(plain).without_route_costs().with_cluster(dear);
  CHECK(MilpSolver<>{}.solve(instance).plan->fraction("r", "cheap") == Approx(200.0 / 202));
  const auto weight_after = [&](double today) {
    const auto running =
        instance.with_current_routes({{"r", "cheap", today}, {"r", "dear", 1 - today}});
    const std::vector<Result<>> results = from_both_placers(running);
    const double weight = results[0].plan->fraction("r", "cheap");
    CHECK(results[1].plan->fraction("r", "cheap") == Approx(weight));
    CHECK(route(running, results[0].plan->fleet()).plan->fraction("r", "cheap") == Approx(weight));
    return weight;
  };
  CHECK(weight_after(0.7) == Approx(0.7));
  CHECK(weight_after(0.1) == Approx(102.0 / 202));
}

TEST_CASE("The limits on weights are refused where there are no weights to hold") {
  const auto refusal = [](const Instance<>& instance, Backend backend = Backend::automatic) {
    return support::message_of<UnsupportedError>(
        [&] { (void)MilpSolver<>{{.backend = backend}}.solve(instance); });
  };
  const auto coarse = overflowing(plain).with_setting(&Settings<>::min_share, 0.1);
  const auto capped = overflowing(plain)
                          .with_current_routes({{"r", "dear", 1}})
                          .with_setting(&Settings<>::max_moved, 0.5);
  CHECK(refusal(coarse.with_routing(Routing::free)) ==
        "free routing does not support min_share; steady routing does");
  CHECK(refusal(capped.with_routing(Routing::nearest)) ==
        "nearest routing does not support max_moved");
  CHECK_THAT(refusal(coarse, Backend::cbc), support::contains("does not support min_share"));
  CHECK(MilpSolver<>{}.solve(coarse.with_routing(Routing::nearest)).ok());

  const auto prices = compare_routings(coarse, MilpSolver<>{}.solve(coarse), MilpSolver<>{});
  CHECK(prices.at(0).result.plan->cost() == Approx(34));
}

} // namespace steady
