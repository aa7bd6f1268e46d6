#include "analysis/common.hpp"
#include "gwplace/detail/diagnosis/diagnose.hpp"
#include "gwplace/gwplace.hpp"

namespace analysis_tests {
namespace {

TEST_CASE("every analysis works on float numbers and integer ids") {
  using Narrow = Instance<float, int>;
  const testing::Oracle<Narrow> oracle;
  const Narrow instance = Builder<Narrow>{}
                              .cluster({.id = 1,
                                        .fixed_cost = 50,
                                        .replica_cost = 200,
                                        .replica_rps = 1000,
                                        .max_replicas = 9,
                                        .current_replicas = 5})
                              .cluster(2, 10, 100)
                              .region(7, 1600, 50, {10.1F, 80.7F})
                              .build();
  const auto best = oracle.solve(instance);
  CHECK(compare(instance, paper_methods<Narrow>(oracle)).rows[1].extra_cost == 0);
  CHECK(sweep(instance, oracle).back().result.plan->cost() == 210);
  CHECK(limit_costs(instance, best, oracle)[0].needed_ms == 80.7F);
  CHECK(why(instance, best, 2, oracle).extra_cost->amount == 110);
  CHECK(audit(instance, best).excess->amount == 600);
  CHECK(migration(instance, *best.plan).saving == 600);
  CHECK(failure_impacts(instance, *best.plan)[0].stranded_regions == std::vector<int>{7});

  CHECK(why_region(instance.with_sla_scale(2), oracle.solve(instance.with_sla_scale(2)), 7, oracle)
            .nearer.at(0)
            .extra_cost->amount == 240);
  CHECK(growth(instance, current_fleet(instance)).rerouted.scale == 2.5F);
  CHECK(within_budget(instance.with_target(60, 1), 450, oracle).settings.target_ms == 10.1F);
  CHECK(sweep_setting(instance, "demand_scale", {2}, oracle)[0].result.plan->cost() == 850);
  CHECK(cluster_use(instance, *best.plan).at(0).bill == 450);

  const Narrow safe =
      instance.with_settings({.survive = Survive::cluster, .failover_sla_scale = 2});
  const auto backed = *oracle.solve(safe.with_routing(Routing::steady)).plan;
  CHECK(losses(safe, backed).at(0).moves.at(0).to == 2);
  CHECK(idle_clusters(safe, backed).at(0).cluster == 2);

  const Narrow daily = instance.with_periods({{"day", {{7, 900}}}});
  CHECK(period_saving(daily, oracle.solve(daily), oracle).saving->amount == 0);

  const auto make = [&](InstanceSize, std::uint64_t) { return instance; };
  CHECK(run_experiment(make, {{"oracle", oracle}}, {{{2, 1}}, {0}}).trials[0].cost == 450);

  // The suggested limit must still admit the cluster once it has been through a float.
  const Narrow tight = instance.with_sla_scale(0.07F);
  const auto diagnosis =
      detail::to_diagnosis(tight, detail::diagnose(detail::view_of(tight), {}, detail::Deadline()));
  CHECK(apply(tight, diagnosis.conflicts[0].fixes[0]).eligible(7, 1));
}

} // namespace
} // namespace analysis_tests
