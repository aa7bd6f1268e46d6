#include "gwplace/analysis/failures.hpp"

#include "analysis/common.hpp"

namespace analysis_tests {
namespace {

TEST_CASE("a failure tells stranded regions, spent headroom and lost traffic apart") {
  const auto instance = Builder{}
                            .cluster("a", 0, 1)
                            .cluster("b", 0, 1)
                            .cluster("c", 0, 1)
                            .region("shared", 1800, 50, {10, 20, {}})
                            .region("alone", 500, 50, {60, 60, 10})
                            .build();
  const Plan<> plan = *route(instance, Fleet<>{{"a", 3}, {"b", 2}, {"c", 1}}).plan;
  const auto impacts = failure_impacts(instance, plan);
  REQUIRE(impacts.size() == 3);
  CHECK_FALSE(impacts[0].survives);
  CHECK(impacts[0].displaced_rps == Approx(1800));
  CHECK(impacts[0].shortfall_rps == 200);
  CHECK(impacts[0].lost_rps == 0);
  CHECK(impacts[0].short_regions == Names{"shared"});
  CHECK(impacts[0].stranded_regions.empty());
  CHECK(impacts[1].survives);
  CHECK(impacts[1].short_regions.empty());
  CHECK(impacts[2].lost_rps == 500);
  CHECK(impacts[2].demand_rps == 2300);
  CHECK(impacts[2].stranded_regions == Names{"alone"});
  CHECK(failure_impacts(instance.with_settings({.failover_sla_scale = 1.2}), plan)[2].survives);

  std::stop_source source;
  source.request_stop();
  CHECK(failure_impacts(instance, plan, {source.get_token()}).empty());
}

TEST_CASE("a plan survives a loss exactly when enumeration can serve all from what is left") {
  int survived = 0;
  int failed = 0;
  const testing::RandomOptions options{
      .features = {.survival = true, .periods = true, .single_source = true, .residency = true},
      .feature_chance = 0.5};
  for (std::uint64_t seed = 0; seed < 250; ++seed) {
    CAPTURE(seed);
    const auto instance = testing::random_instance(seed, options);
    const Plan<> plan = testing::Oracle{}.solve(instance).plan.value_or(Plan<>{});
    const Settings<>& rules = instance.settings();
    const auto failover =
        instance.with_settings({.headroom = rules.failover_headroom.value_or(rules.headroom),
                                .sla_scale = rules.sla_scale * rules.failover_sla_scale,
                                .single_source = rules.single_source});
    for (const auto& impact : failure_impacts(instance, plan)) {
      std::vector<Cluster<>> left = instance.clusters();
      for (Cluster<>& cluster : left) {
        cluster.max_replicas = cluster.id == impact.cluster ? 0 : plan.replicas(cluster.id);
      }
      REQUIRE(impact.proved);
      REQUIRE(impact.survives == has_plan(failover.with_clusters(left)));
      ++(impact.survives ? survived : failed);
    }
  }
  CHECK(survived > 50);
  CHECK(failed > 50);
}

} // namespace
} // namespace analysis_tests
