// Zones in each placer, on instances that can be solved on paper.
#include <string>

#include "gwplace/analysis/fixes.hpp"
#include "gwplace/analysis/growth.hpp"
#include "gwplace/baseline.hpp"
#include "gwplace/greedy_placer.hpp"
#include "gwplace/placers/fleet_state.hpp"
#include "gwplace/testing.hpp"
#include "support/catch.hpp"
#include "support/solvers.hpp"

namespace zoned_placers {

using namespace gwplace;
using support::contains;
using support::solve_exact;

constexpr Routing routings[] = {Routing::free, Routing::steady, Routing::nearest};

/// Two zones of three may fill to 90%, so three replicas carry 1,800.
Instance<> lone(double rps, int cap = 20) {
  return testing::Builder<>()
      .cluster("east", 50, 100, 1000, cap)
      .region("boston", rps)
      .build({.failover_headroom = 0.9, .zones = 3});
}

template <class Change> Instance<> changed(const Instance<>& instance, Change change) {
  Cluster<> east = instance.cluster("east");
  change(east);
  return instance.with_cluster(east);
}

double optimum(const Instance<>& instance) {
  const Result<> result = solve_exact(instance);
  REQUIRE(result.status == Status::optimal);
  return result.plan->cost();
}

TEST_CASE("A cluster grows by a replica in each zone, under each routing", "[zones]") {
  for (const Routing routing : routings) {
    CHECK(optimum(lone(1800).with_routing(routing)) == 350);
    CHECK(optimum(lone(1801).with_routing(routing)) == 650);
    CHECK(optimum(lone(1800).with_routing(routing).with_headroom(0.5)) == 650);
    CHECK(support::solve_search(lone(1801).with_routing(routing)).plan->replicas("east") == 6);
    CHECK(optimum(changed(lone(1), [](auto& c) { c.min_replicas = 4; }).with_routing(routing)) ==
          650);
    CHECK(optimum(lone(1).with_routing(routing).with_rule(
              {.name = "spare", .clusters = {{"*"}}, .measure = "replicas", .min = 7})) == 950);
  }
}

TEST_CASE("Commitments need not fill a replica in each zone", "[zones]") {
  const auto prepaid = changed(lone(0), [](Cluster<>& east) {
    east.committed_replicas = 4;
    east.reserved_cost = 60;
  });
  const auto daily = prepaid.with_periods({{"night", {{"boston", 1000}}},
                                           {"morning", {{"boston", 3000}}},
                                           {"noon", {{"boston", 5000}}}});
  for (const Routing routing : routings) {
    CHECK(optimum(daily.with_routing(routing)) == Approx(50 + 5 * 60));
    // It runs 3, 6 and 9. The fifth and sixth run for two thirds of the month, so they are
    // reserved.
    const Result<> scaled = solve_exact(daily.with_routing(routing).with_autoscale());
    CHECK(scaled.status == Status::optimal);
    CHECK(scaled.plan->cost() == Approx(50 + 2 * 60 + 3 * 100 / 3.0));
    CHECK(scaled.plan->reserved("east") == 2);
    CHECK(scaled.plan->replicas_in("east", 1) == 6);
  }
}

TEST_CASE("A running fleet or an earlier plan need not be a multiple of zones", "[zones]") {
  const auto running = changed(lone(1801), [](Cluster<>& east) {
                         east.current_replicas = 1;
                       }).with_setting(&Settings<>::change_cost, 10);
  const Plan<> earlier = *solve_exact(running.with_setting(&Settings<>::zones, 1)).plan;
  for (const Routing routing : routings) {
    CHECK(MilpSolver<>().solve(running.with_routing(routing), earlier).plan->cost() == 650);
  }
}

TEST_CASE("A diagnosis under zones counts replicas, and each fix gives a plan", "[zones]") {
  const auto fixes_of = [](const Instance<>& instance) {
    const Result<> result = solve_exact(instance);
    REQUIRE(result.status == Status::infeasible);
    std::string text = result.diagnosis->conflicts.at(0).message;
    for (const Fix<>& fix : result.diagnosis->conflicts[0].fixes) {
      CHECK(solve_exact(apply(instance, fix)).ok());
      text += "\n" + fix.message;
    }
    return text;
  };
  CHECK_THAT(fixes_of(lone(2000, 5)), contains("can carry 1800 with 3 zones") &&
                                          contains("from 5 to 6") &&
                                          contains("lower zones from 3 to 1"));
  CHECK_THAT(fixes_of(lone(9000, 5)), contains("from 5 to 15") && !contains("lower zones"));
  CHECK_THAT(fixes_of(lone(1, 2)),
             contains("a max_replicas of less than zones (3)") && contains("from 2 to 3"));
  CHECK_THAT(fixes_of(changed(lone(1, 5), [](Cluster<>& east) { east.min_replicas = 4; })),
             contains("from 4 to 3"));
  CHECK_THAT(fixes_of(lone(2000).with_rule(
                 {.name = "few", .clusters = {{"*"}}, .measure = "replicas", .max = 4})),
             contains("from 4 to 6"));
}

TEST_CASE("Caps and floors that leave no multiple of zones get a warning", "[zones]") {
  CHECK(solve_exact(lone(1, 3)).notes.empty());
  CHECK(solve_exact(lone(1, 2)).notes.at(0) ==
        "warning: with 3 zones, cluster 'east' can run no replica: its max_replicas is 2");
  CHECK_THAT(solve_exact(changed(lone(1, 5), [](auto& c) { c.min_replicas = 4; })).notes.at(0),
             contains("its min_replicas is 4 and its max_replicas allows 3"));
}

TEST_CASE("A given fleet is routed, tested and grown within the limit of its zones", "[zones]") {
  for (const Routing routing : routings) {
    const auto instance = lone(2400).with_routing(routing);
    CHECK(route(instance, {{"east", 6}}).ok());
    CHECK_FALSE(route(instance, {{"east", 3}}).ok());
    CHECK(route(instance, {{"east", 7}}).violations.at(0).kind == ViolationKind::zone);
    for (const int replicas : {3, 6}) {
      const Growth<> room = growth(instance, Fleet<>{{"east", replicas}});
      CHECK(room.rerouted.scale == Approx(replicas / 4.0));
      CHECK(room.violations.empty() == (replicas == 6));
    }
    if (routing != Routing::steady) {
      CHECK(FleetState(instance, {{"east", 6}}).fits());
      CHECK(FleetState(instance, {{"east", 7}}).bottleneck()->kind == ViolationKind::zone);
      CHECK(FleetState(instance, {{"east", 3}}).bottleneck()->shortfall_rps == Approx(600));
    }
  }
}

TEST_CASE("The baselines size for zones, and what cannot keep them refuses by name", "[zones]") {
  CHECK(Baseline<FullReplication>().solve(lone(1801)).plan->replicas("east") == 6);
  const Result<> capped = Baseline<SingleCheapest>().solve(lone(1801, 5));
  CHECK(capped.status == Status::violates);
  CHECK(capped.violations.at(0).kind == ViolationKind::zone);

  const auto refusal = [](auto call) { return support::message_of<UnsupportedError>(call); };
  CHECK_THAT(refusal([] { return GreedyPlacer<>().solve(lone(1)); }), contains("support zones"));
  CHECK_THAT(refusal([] { return solve_exact(lone(1), {.formulation = Formulation::paper}); }),
             contains("support zones"));
  CHECK(refusal([] {
          return testing::Oracle<>().solve(lone(1).with_setting(&Settings<>::min_share, 0.1));
        }) == "the oracle does not support min_share");
}

} // namespace zoned_placers
