// The oracle on rules and steady routing, against answers worked out by hand.
#include <cstdint>
#include <vector>

#include "gwplace/catch2_matchers.hpp"
#include "gwplace/testing.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace gwplace;
using namespace gwplace::testing;

namespace {

/// Alone, two replicas in `a` cost 210.
Builder<> ruled_sites() {
  return Builder{}
      .cluster({"a", 10, 100, 1000, 9, "aws", "US"})
      .cluster({"b", 20, 110, 1000, 9, "aws", "US"})
      .cluster({"c", 50, 150, 1000, 9, "gcp", "DE"})
      .region("x", 2000);
}

Result<> ruled(const Builder<>& builder) { return Oracle{}.solve(builder.build({.headroom = 1})); }

Result<> steady(const Instance<>& instance) {
  return Oracle{}.solve(instance.with_routing(Routing::steady));
}

} // namespace

TEST_CASE("The oracle gives the optimum that was worked out by hand for each kind of rule") {
  using Terms = std::vector<RuleTerm<>>;
  CHECK_THAT(ruled(ruled_sites().at_least("eu", 1, "clusters", {"EU"})), costs(310));
  CHECK_THAT(ruled(ruled_sites().at_most("few", 1, "replicas", {"a"})), costs(240));
  CHECK_THAT(ruled(ruled_sites().at_least("spare", 6500, "capacity")), runs("a", 7));
  CHECK_THAT(ruled(ruled_sites().at_most("budget", 209, "cost", {"aws"})), costs(310));
  CHECK(ruled(ruled_sites().at_most("budget", 209, "cost")).status == Status::infeasible);
  // The one replica that `c` must run is a fifth of five.
  CHECK_THAT(ruled(ruled_sites()
                       .at_least("eu", 1, "clusters", {"DE"})
                       .at_most("share", 0.2, "replica_share", {"gcp"})),
             costs(610) && runs("a", 4));
  // 0.1 x 3 is above 0.3 in binary, and must still pass.
  CHECK_THAT(ruled(ruled_sites().rule(
                 {.name = "exact", .min = 0.3, .max = 0.3, .terms = Terms{{"a", 0, 0.1}}})),
             runs("a", 3));
  CHECK_THAT(ruled(ruled_sites().rule(
                 {.name = "lead", .max = -4, .terms = Terms{{"a", 0, 1}, {"b", 2, -2}}})),
             costs(350) && runs("b", 3));

  const auto plain = ruled_sites().build({.headroom = 1});
  CHECK_THAT(Oracle{}.solve(plain.with_quotas({{.provider = "gcp", .min_replicas = 3}})),
             costs(500));
  CHECK_THAT(Oracle{}.solve(
                 plain.with_replica_types({{"a", "spot", 30, 1000, 5}})
                     .with_rule({.name = "spot", .max = 1, .terms = Terms{{"a", 0, 1, "spot"}}})),
             costs(140));
}

TEST_CASE("One set of weights costs a replica more where free routing would move traffic") {
  // `x` is 100 in both periods, and fits only in the cluster whose own region is then idle.
  const auto instance =
      Builder{}
          .cluster("a", 0, 10, 100)
          .cluster("b", 0, 11, 100)
          .region("only a", 0, {"a"})
          .region("only b", 0, {"b"})
          .region("x", 0)
          .build({.headroom = 1})
          .with_periods({{"day", {{"only a", 100}, {"only b", 0}, {"x", 100}}},
                         {"night", {{"only a", 0}, {"only b", 100}, {"x", 100}}}});
  const auto result = steady(instance);
  CHECK_THAT(result, is_steady() && costs(31) && serves("x", {"a"}));
  CHECK(result.free_routing.value().cost == 21);
}

TEST_CASE("After a loss, steady routing moves only the traffic of the lost cluster") {
  // Without `a`, `x` needs all of `b`. Free routing then sends `y` to `c`, but `y` may use `c`
  // only under the failover limit, and a steady `y` stays where it is.
  const auto instance = Builder{}
                            .cluster("a", 0, 1, 100)
                            .cluster("b", 0, 10, 100)
                            .cluster("c", 0, 1, 100)
                            .region("x", 100, 50, {10, 10, {}})
                            .region("y", 100, 50, {{}, 10, 70})
                            .build({.headroom = 1, .failover_sla_scale = 2})
                            .with_failure_domains({{"rack", {"a"}}});
  CHECK_THAT(Oracle{}.solve(instance), costs(12) && serves_without("rack", "y", {"c"}));
  CHECK_THAT(steady(instance), costs(20) && serves_without("rack", "y", {"b"}));
}

TEST_CASE("A steady route is held to the failover limit only if it runs during a failure") {
  const auto instance = Builder{}
                            .cluster("far", 0, 1, 100)
                            .cluster("near", 0, 10, 100)
                            .region("x", 100, 50, {40, 10})
                            .build({.headroom = 1, .failover_sla_scale = 0.5})
                            .with_route_costs(std::vector<std::vector<double>>{{0, 1}});
  CHECK_THAT(steady(instance.with_failure_domains({{"rack", {"far"}}})),
             costs(11) && serves("x", {"far"}) && serves_without("rack", "x", {"near"}));
  CHECK(steady(instance.with_failure_domains({{"rack", {"near"}}})).status == Status::infeasible);
}

TEST_CASE("A backup shares no failure domain with its route's cluster") {
  const auto instance =
      Builder{}
          .cluster("a", 0, 1, 100)
          .cluster("b", 0, 1, 100)
          .cluster("c", 0, 1, 100)
          .region("x", 100)
          .build({.headroom = 1})
          .with_failure_domains({{"ab", {"a", "b"}}, {"bc", {"b", "c"}}, {"ca", {"c", "a"}}});
  CHECK_THAT(Oracle{}.solve(instance), costs(3));
  CHECK(steady(instance).status == Status::infeasible);
}

TEST_CASE("With single source, a steady region has one cluster and one backup") {
  const auto builder = Builder{}
                           .cluster("a", 0, 1, 100)
                           .cluster("b", 0, 1, 100)
                           .cluster("c", 0, 1, 100)
                           .region("x", 200)
                           .region("idle", 0);
  CHECK_THAT(steady(builder.build({.headroom = 1, .survive = Survive::cluster})), costs(3));
  const auto single =
      steady(builder.build({.headroom = 1, .survive = Survive::cluster, .single_source = true}));
  CHECK_THAT(single, costs(4));
  REQUIRE(single.plan->routes().size() == 1);
  CHECK(single.plan->routes()[0].backups.value().size() == 1);
}

TEST_CASE("In one scenario the oracle's linear program and its flows give the same optimum") {
  Features features = Features::latest();
  features.survival = features.failure_domains = features.periods = features.steady = false;
  features.nearest = false;
  for (std::uint64_t seed = 0; seed < support::cases(150); ++seed) {
    const auto instance = random_instance(
        seed, {.features = features, .feature_chance = 0.3, .near_ties = seed % 3 == 0});
    INFO(to_cpp(instance));
    const auto free = Oracle{}.solve(instance);
    const auto fixed = steady(instance);
    REQUIRE(fixed.status == free.status);
    CHECK(fixed.lower_bound == Approx(free.lower_bound).epsilon(1e-9).margin(1e-9));
  }
}
