#include <memory>
#include <stop_token>

#include "gwplace/detail/util/random.hpp"
#include "properties/property.hpp"
#include "steady/fleets.hpp"

namespace steady {
namespace {

/// Steady routing always, beside a random few of the other features.
Instance<> drawn(std::uint64_t seed) {
  const testing::RandomOptions options{.features = testing::Features::latest(),
                                       .feature_chance = 0.35};
  return testing::random_instance(seed, options).with_routing(Routing::steady);
}

} // namespace

TEST_CASE("One set of weights costs more than weights by the hour, and the result says how much") {
  // Free: 6 replicas carry any two regions. Steady: a cluster's two regions are both busy in some
  // period, so it needs room for both shares, and the shares add up to 900 requests a second.
  const auto result = MilpSolver<>{}.solve(triangle());
  REQUIRE(result.status == Status::optimal);
  CHECK(result.plan->cost() == 92);
  CHECK(result.free_routing->cost == 62);
  CHECK(result.free_routing->lower_bound == 62);
  for (const auto& route : result.plan->routes()) {
    CHECK(!route.period);
    CHECK(route.backups == std::vector<Backup<>>{});
    CHECK(result.plan->fraction(route.region, route.cluster, "2") == route.fraction);
  }
}

TEST_CASE("Among equally cheap steady routings, the nearest and least split is chosen") {
  const Fleet<> roomy{{"a", 9}, {"b", 9}, {"c", 9}};
  for (const auto& result : {route(chain(), roomy), MilpSolver<>{}.route(chain(), roomy)}) {
    REQUIRE(result.status == Status::feasible);
    REQUIRE(result.plan->routes().size() == 2);
    CHECK(result.plan->fraction("left", "a") == 1);
    CHECK(result.plan->fraction("right", "c") == 1);
    CHECK(result.plan->routes()[0].backups == std::vector<Backup<>>{{"b", 1}});
  }
}

TEST_CASE("A fleet with no steady routing shows the overload that DNS would cause") {
  CHECK(route(triangle().with_routing(Routing::free), two_each).ok());
  const auto result = route(triangle(), two_each);
  REQUIRE(result.status == Status::violates);
  for (const auto& violation : result.violations) {
    CHECK(violation.kind == ViolationKind::capacity);
  }
}

TEST_CASE("Baselines keep their own routes under steady routing, and get backups") {
  const auto result = Baseline<FullReplication>{}.solve(triangle());
  REQUIRE(result.status == Status::feasible);
  CHECK(result.plan->is_steady());
  CHECK(result.plan->fraction("x", "a") == 1);
  CHECK_THAT(Baseline<SingleCheapest>{}.solve(chain()).violations.front().message,
             support::contains("no backup"));
}

TEST_CASE("The greedy placer refuses steady routing by name") {
  CHECK_THAT(support::message_of<UnsupportedError>([] { (void)GreedyPlacer<>{}.solve(chain()); }),
             support::contains("steady routing"));
}

TEST_CASE("A steady solve can be cancelled at any report, and stays honest") {
  const double optimum = MilpSolver<>{}.solve(triangle()).plan->cost();
  for (int reports = 1;; ++reports) {
    std::stop_source source;
    int left = reports;
    const auto count = [&](const Progress& progress) {
      CHECK(progress.lower_bound <= optimum + 1e-6);
      if (--left == 0) {
        source.request_stop();
      }
    };
    const auto result =
        MilpSolver<>{{.stop_token = source.get_token(), .on_progress = count}}.solve(triangle());
    CHECK(result.status != Status::infeasible);
    CHECK(result.lower_bound <= optimum + 1e-6);
    CHECK((result.status == Status::optimal ? result.plan->cost() == optimum
                                            : result.stop_reason == StopReason::cancelled));
    if (left > 0) {
      break;
    }
  }
}

TEST_CASE("Steady solves agree with enumeration, on both backends") {
  const testing::Promise promise = testing::Promise::exact;
  for (const property::Solve& placer : {property::exact(), property::fast_on_cbc()}) {
    property::holds_on(500, drawn, [&](const Instance<>& instance, std::uint64_t) {
      const auto faults = testing::find_faults(instance, placer.solve(instance), promise);
      return faults.empty() ? "" : faults.front();
    });
  }
}

TEST_CASE("Steady solves stay exact beside forbidding prices and tiny regions") {
  const auto stretched = [](std::uint64_t seed) {
    detail::PlainRecords records = detail::records_of(drawn(seed));
    detail::Random random(seed);
    auto costs = std::make_shared<PairTable>(records.regions.size(), records.clusters.size());
    for (std::size_t j = 0; j < records.clusters.size(); ++j) {
      records.clusters[j].fixed_cost *= random.below(4) == 0 ? 1e9 : 1;
      for (std::size_t i = 0; i < records.regions.size(); ++i) {
        costs->set(i, j, random.below(3) == 0 ? 1e9 : static_cast<double>(random.below(200)) / 1e3);
      }
    }
    records.route_costs = seed % 2 == 0 ? costs : records.route_costs;
    records.regions[0].rps *= 1e-7;
    for (Period<>& period : records.periods) {
      period.demand[0].rps *= 1e-7;
    }
    return detail::instance_of(records);
  };
  property::holds_on(200, stretched, [](const Instance<>& instance, std::uint64_t) {
    const auto faults =
        testing::find_faults(instance, MilpSolver<>{}.solve(instance), testing::Promise::exact);
    return faults.empty() ? "" : faults.front();
  });
}

TEST_CASE("Both LP solvers route any fleet steadily to the same cost and latency") {
  const auto mean_ms = [](const Instance<>& instance, const Result<>& result) {
    double total = 0;
    for (const auto& route : result.plan->routes()) {
      total += route.fraction * route.latency_ms *
               detail::view_of(instance).mean_demand(instance.region_index(route.region));
    }
    return total;
  };
  property::holds_on(
      500, drawn, [&](const Instance<>& instance, std::uint64_t seed) -> std::string {
        const Fleet<> fleet = property::arbitrary_fleet(instance, seed);
        const auto own = route(instance, fleet);
        const auto clp = MilpSolver<>{}.route(instance, fleet);
        if (own.status != clp.status || !own.plan || own.notes != clp.notes) {
          return "the outcomes differ";
        }
        if (own.ok() && mean_ms(instance, own) != Approx(mean_ms(instance, clp)).epsilon(1e-4)) {
          return "the latencies differ";
        }
        return property::same(property::cost_of(own), property::cost_of(clp), "the costs");
      });
}

} // namespace steady
