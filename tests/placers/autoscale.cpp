#include <stop_token>

#include "gwplace/gwplace.hpp"
#include "gwplace/milp_solver.hpp"
#include "properties/property.hpp"

namespace autoscale {
namespace {

using namespace gwplace;

/// One region needs 6, 2, 2 and 4 replicas. `near` is 10 ms away, and `cheap` 40 ms.
Instance<> day() {
  const auto period = [](const char* name, double rps) { return Period<>{name, {{"city", rps}}}; };
  return Instance<>{{{"near", 5, 100, 100, 9}, {"cheap", 5, 80, 100, 9}},
                    {{"city", 0, 50}},
                    {{"city", "near", 10}, {"city", "cheap", 40}},
                    {.headroom = 1, .autoscale = true}}
      .with_periods(
          {period("noon", 600), period("night", 200), period("dawn", 150), period("dusk", 400)});
}

Instance<> with_commitments(const Instance<>& instance, const char* id, int committed,
                            std::optional<double> reserved_cost) {
  Cluster<> cluster = instance.cluster(id);
  cluster.committed_replicas = committed;
  cluster.reserved_cost = reserved_cost;
  return instance.with_cluster(cluster);
}

/// Autoscale always, beside a random few of the other features.
Instance<> drawn(std::uint64_t seed) {
  testing::RandomOptions options = support::latest_features;
  options.feature_chance = 0.35;
  options.features.nearest = false; // It has a method of its own.
  for (;; seed += 1'000'003) {
    if (Instance<> instance = testing::random_instance(seed, options);
        instance.periods().size() > 1) {
      return instance.with_autoscale();
    }
  }
}

} // namespace

TEST_CASE("Each period pays for its own replicas, and the result says what that saves") {
  for (const Routing routing : {Routing::free, Routing::steady}) {
    const auto result = MilpSolver<>{}.solve(day().with_routing(routing));
    REQUIRE(result.status == Status::optimal);
    CHECK(result.plan->cost() == 5 + 80 * 3.5);
    CHECK(result.plan->replicas("cheap") == 6);
    CHECK(result.plan->clusters().front().replicas_by_period == std::vector{6, 2, 2, 4});
    CHECK(result.without_autoscaling->cost == 5 + 80 * 6);
    CHECK(result.without_autoscaling->lower_bound == 5 + 80 * 6);
  }
}

TEST_CASE("A replica is reserved if it runs for longer than the discount asks") {
  // The third and fourth replicas run half of the time.
  for (const Routing routing : {Routing::free, Routing::steady}) {
    const auto solve = [&](int committed, double reserved_cost) {
      return *MilpSolver<>{}
                  .solve(with_commitments(day(), "cheap", committed, reserved_cost)
                             .with_routing(routing))
                  .plan;
    };
    CHECK(solve(0, 50).reserved("cheap") == 2);
    CHECK(solve(0, 50).cost() == 5 + 2 * 50 + 80 * (4 + 2) / 4.0);
    CHECK(solve(0, 30).reserved("cheap") == 4);
    CHECK(solve(3, 30).reserved("cheap") == 1);
    CHECK(solve(3, 30).cost() == 5 + 30 + 80 * 2 / 4.0);
  }
}

TEST_CASE("Committed replicas draw a fleet of fixed size to their cluster") {
  const Instance<> instance = with_commitments(day(), "near", 4, {}).with_autoscale(false);
  for (const auto& result : {MilpSolver<>{}.solve(instance), SearchPlacer<>{}.solve(instance)}) {
    CHECK(result.plan->replicas("near") == 4);
    CHECK(result.plan->cost() == 10 + 2 * 80);
    CHECK(!result.without_autoscaling);
  }
}

TEST_CASE("A target holds in every period, with weights by the hour or with one set") {
  // Half of the requests must go to `near`: 3, 1, 1 and 2 replicas, and as many in `cheap`.
  for (const Routing routing : {Routing::free, Routing::steady}) {
    const auto result = MilpSolver<>{}.solve(day().with_target(20, 0.5).with_routing(routing));
    REQUIRE(result.status == Status::optimal);
    CHECK(result.plan->cost() == 10 + 180 * 7 / 4.0);
  }
}

TEST_CASE("A period whose prices make its cost negative does not restart its tree for ever") {
  const auto instance =
      gwplace::Instance<>{{{.id = "c0",
                            .fixed_cost = 39.44,
                            .replica_cost = 243.52,
                            .replica_rps = 1000,
                            .max_replicas = 0,
                            .provider = "aws",
                            .country = "JP"},
                           {.id = "c1",
                            .fixed_cost = 123.19,
                            .replica_cost = 275.58,
                            .replica_rps = 2400,
                            .max_replicas = 5,
                            .provider = "aws",
                            .country = "DE"},
                           {.id = "c2",
                            .fixed_cost = 0,
                            .replica_cost = 184.57,
                            .replica_rps = 700,
                            .max_replicas = 5,
                            .provider = "azure",
                            .country = "DE"},
                           {.id = "c3",
                            .fixed_cost = 229.4,
                            .replica_cost = 88.78,
                            .replica_rps = 1200,
                            .max_replicas = 5,
                            .provider = "aws",
                            .country = "JP"}},
                          {{.id = "r0", .rps = 1800, .sla_ms = 110, .response_kb = 0.5},
                           {.id = "r1", .rps = 2160, .sla_ms = 110, .response_kb = 0.5},
                           {.id = "r2", .rps = 0, .sla_ms = 120, .response_kb = 2}},
                          {{"r0", "c0", 10},
                           {"r0", "c1", 10},
                           {"r1", "c0", 20},
                           {"r1", "c1", 10},
                           {"r1", "c2", 20},
                           {"r1", "c3", 20},
                           {"r2", "c0", 30},
                           {"r2", "c2", 20},
                           {"r2", "c3", 30}},
                          {.headroom = 0.9,
                           .survive = gwplace::Survive::cluster,
                           .failover_sla_scale = 0.9,
                           .routing = gwplace::Routing::steady,
                           .latency_price = 5.81,
                           .autoscale = true,
                           .demand_scale = 0.5}}
          .with_replica_types({{"c1", "t0", 338.55, 2400, 1},
                               {"c2", "t1", 313.08, 3000, 0},
                               {"c0", "t2", 206.9, 3000, 3}})
          .with_backends(
              {{.id = "b0", .provider = "aws", .country = "JP"},
               {.id = "b1", .provider = "aws", .country = "JP"},
               {.id = "b2", .provider = "aws", .country = "JP"}},
              {{.cluster = "c0", .backend = "b0", .latency_ms = 30, .transfer_per_gb = 0.1},
               {.cluster = "c1", .backend = "b0", .latency_ms = 50, .transfer_per_gb = 0.07},
               {.cluster = "c2", .backend = "b0", .latency_ms = 10, .transfer_per_gb = 0.07},
               {.cluster = "c3", .backend = "b0", .latency_ms = 0, .transfer_per_gb = 0.04},
               {.cluster = "c0", .backend = "b1", .latency_ms = 30, .transfer_per_gb = 0.06},
               {.cluster = "c1", .backend = "b1", .latency_ms = 20, .transfer_per_gb = 0.04},
               {.cluster = "c2", .backend = "b1", .latency_ms = 50, .transfer_per_gb = 0.12},
               {.cluster = "c3", .backend = "b1", .latency_ms = 0, .transfer_per_gb = 0.03},
               {.cluster = "c0", .backend = "b2", .latency_ms = 0, .transfer_per_gb = 0.11},
               {.cluster = "c1", .backend = "b2", .latency_ms = 10, .transfer_per_gb = 0.11},
               {.cluster = "c2", .backend = "b2", .latency_ms = 40, .transfer_per_gb = 0.04}})
          .with_periods({{"p0", {{"r0", 2160}, {"r1", 1080}, {"r2", 0}}},
                         {"p1", {{"r0", 0}, {"r1", 1800}, {"r2", 8640}}},
                         {"p2", {{"r0", 0}, {"r1", 1080}, {"r2", 0}}}});
  CHECK(testing::find_faults(instance, MilpSolver<>{}.solve(instance), testing::Promise::exact)
            .empty());
}

TEST_CASE("SearchPlacer refuses autoscale by name") {
  CHECK_THAT(support::message_of<UnsupportedError>([] { (void)SearchPlacer<>{}.solve(day()); }),
             support::contains("autoscale"));
}

TEST_CASE("An autoscaled solve can be cancelled at any report, and stays honest") {
  const Routing routing = GENERATE(Routing::free, Routing::steady);
  const Instance<> instance = with_commitments(day(), "near", 1, 55).with_routing(routing);
  const double optimum = MilpSolver<>{}.solve(instance).plan->cost();
  for (int reports = 1, left = 0; left <= 0; ++reports) {
    std::stop_source source;
    left = reports;
    const auto count = [&](const Progress& progress) {
      CHECK(progress.lower_bound <= optimum + 1e-6);
      CHECK(progress.cost.value_or(optimum) >= optimum - 1e-6);
      if (--left == 0) {
        source.request_stop();
      }
    };
    const auto result =
        MilpSolver<>{{.stop_token = source.get_token(), .on_progress = count}}.solve(instance);
    CHECK(result.status != Status::infeasible);
    CHECK(result.lower_bound <= optimum + 1e-6);
    CHECK((result.status == Status::optimal ? result.plan->cost() == optimum
                                            : result.stop_reason == StopReason::cancelled));
  }
}

TEST_CASE("Autoscaled solves agree with enumeration, on both backends and on two threads") {
  for (const property::Solve& placer :
       {property::exact(), property::fast_on_cbc(), property::exact({.threads = 2})}) {
    property::holds_on(100, drawn, [&](const Instance<>& instance, std::uint64_t) {
      const auto faults =
          testing::find_faults(instance, placer.solve(instance), testing::Promise::exact);
      return faults.empty() ? "" : faults.front();
    });
  }
}

} // namespace autoscale
