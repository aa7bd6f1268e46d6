#include <vector>

#include "canonical.hpp"
#include "gwplace/baseline.hpp"
#include "gwplace/catch2_matchers.hpp"
#include "gwplace/greedy_placer.hpp"
#include "gwplace/testing.hpp"
#include "support/solvers.hpp"

using namespace gwplace;
using testing::Builder;
using testing::costs;
using testing::runs;

TEST_CASE("The greedy gives the paper's fleet on the canonical instance") {
  CHECK_THAT(GreedyPlacer<>{}.solve(canonical()), costs(5697.20) && runs("aws-ap-south-1", 16) &&
                                                      runs("gcp-us-central1", 6) &&
                                                      runs("gcp-asia-east1", 3));
}

TEST_CASE("The greedy breaks ties by the instance's order") {
  const auto twins = Builder<>{}.cluster("z", 5, 5, 1000, 1).cluster("a", 5, 5, 1000, 1);
  const auto result =
      GreedyPlacer<>{}.solve(Builder(twins).region("y", 800).region("b", 800).build());
  CHECK(result.plan->fraction("y", "z") == 1);
  CHECK(result.plan->fraction("b", "a") == 1);
}

TEST_CASE("A stuck greedy says no_plan with what is left over, though a plan exists") {
  const Instance<> instance = Builder<>{}
                                  .cluster("cheap", 0, 1, 1000, 1)
                                  .cluster("dear", 0, 9, 1000, 1)
                                  .region("free", 700)
                                  .region("bound", 600, {"cheap"})
                                  .build();
  const auto result = GreedyPlacer<>{}.solve(instance);
  CHECK(result.status == Status::no_plan);
  REQUIRE(result.violations.size() == 1);
  CHECK(result.violations[0].region == "bound");
  CHECK(result.violations[0].actual == Approx(500));
  CHECK_THAT(support::solve_search(instance), costs(10));
}

TEST_CASE("Full replication pays for ten clusters, and notes the idle ones") {
  const auto result = Baseline<FullReplication>{}.solve(canonical());
  CHECK_THAT(result, costs(7501.52));
  CHECK(result.status == Status::feasible);
  CHECK(result.plan->clusters().size() == 10);
  CHECK_THAT(result.notes.at(0), support::contains("run no replica: 2"));
}

TEST_CASE("Single cheapest breaks three latency limits, and capacity too") {
  const auto result = Baseline<SingleCheapest>{}.solve(canonical());
  CHECK_THAT(result, costs(4277.20) && runs("aws-ap-south-1", 20));
  CHECK(result.status == Status::violates);
  REQUIRE(result.violations.size() == 4);
  CHECK(result.violations[2].kind == ViolationKind::latency);
  CHECK(result.violations[3].kind == ViolationKind::capacity);
  CHECK(result.violations[3].actual == 23075);
  CHECK(result.violations[3].limit == 19200);
}

TEST_CASE("Routing gives the scarce cluster to the region that gains most from it") {
  const Instance<> instance = Builder<>{}
                                  .cluster("near", 0, 1)
                                  .cluster("far", 0, 1)
                                  .region("mild", 1000, 99, {1, 5})
                                  .region("keen", 600, 99, {10, 90})
                                  .build({.headroom = 1});
  const Plan<> plan = *route(instance, {{"near", 1}, {"far", 1}}).plan;
  CHECK(plan.fraction("keen", "near") == 1);
  CHECK(plan.fraction("mild", "near") == Approx(0.4));

  SECTION("unless money says otherwise") {
    const auto priced = instance.with_route_costs(std::vector<std::vector<double>>{{0, 1}, {0, 0}});
    CHECK(route(priced, plan).plan->fraction("mild", "near") == 1);
  }
  SECTION("and latency still decides between routings of equal cost") {
    const auto priced =
        instance.with_route_costs(std::vector<std::vector<double>>{{0.1, 0.3}, {0.1, 0.3}});
    CHECK(route(priced, plan).plan->fraction("keen", "near") == 1);
  }
  SECTION("or keeps regions whole") {
    const auto whole = instance.with_settings({.headroom = 1, .single_source = true});
    CHECK(route(whole, plan).plan->fraction("mild", "far") == 1);
  }
  SECTION("and shows what a short fleet leaves unserved") {
    const auto result = route(instance, {{"near", 1}});
    CHECK(result.status == Status::violates);
    CHECK(result.violations.at(0).actual == Approx(600));
  }
}

TEST_CASE("Search with no effort still has a plan, and more effort proves it") {
  const auto first = support::solve_search(canonical(), {.effort = 0});
  CHECK_THAT(first, testing::is_valid_for(canonical()));
  CHECK(first.stop_reason == StopReason::work_limit);
  const auto best = support::solve_search(canonical(), {.effort = 100});
  CHECK(best.status == Status::optimal);
  CHECK_THAT(best, costs(5684.80));
}

TEST_CASE("A start is used: with no effort, an optimal one comes back") {
  const Plan<> best = *support::solve_exact(canonical().with_sla_scale(0.75)).plan;
  CHECK_THAT(support::SearchPlacer{{.effort = 0}}.solve(canonical().with_sla_scale(0.75), best),
             costs(6480.48));
}
