// The analyses under autoscaling, commitments, a scale on demand, backends and a target.
#include <algorithm>

#include "analysis/common.hpp"
#include "gwplace/analysis/cluster_use.hpp"
#include "gwplace/analysis/failures.hpp"
#include "gwplace/analysis/frontier.hpp"
#include "gwplace/analysis/limit_costs.hpp"
#include "gwplace/analysis/period_saving.hpp"
#include "gwplace/analysis/sweep.hpp"
#include "gwplace/analysis/why.hpp"

namespace analysis_tests {
namespace {

Fleet<> shifts_fleet() {
  return {{"east", 4, {}, std::vector{4, 3}}, {"west", 6, {}, std::vector{6, 3}}};
}

TEST_CASE("a failure meets the replicas of its own period, not the peak") {
  for (const Routing routing : {Routing::free, Routing::steady}) {
    const Instance<> instance = two_shifts().with_routing(routing);
    const Fleet<> fleet{{"east", 3, {}, std::vector{3, 1}}, {"west", 3}};
    std::vector<Route<>> routes{{"boston", "east", 1}, {"reno", "west", 1}};
    routes[0].backups = {{{"west", 1}}};
    routes[1].backups = {{{"east", 1}}};
    const Plan<> plan = routing == Routing::steady ? make_plan(instance, fleet, routes)
                                                   : *route(instance, fleet).plan;
    const auto impacts = failure_impacts(instance, plan);
    CHECK(impacts.at(0).survives);
    CHECK(impacts.at(1).period == "late");
    CHECK(impacts.at(1).shortfall_rps == Approx(1000));
    CHECK(impacts.at(1).lost_rps == Approx(800));
  }
}

TEST_CASE("a survivor's top utilisation need not be at its top load") {
  const Instance<> instance = two_shifts().with_survival(Survive::cluster);
  const auto west = losses(instance, *route(instance, shifts_fleet()).plan).at(0).survivors.at(0);
  CHECK(west.period == "late");
  CHECK(west.utilisation == Approx(1800.0 / 3000));
  CHECK(west.load_rps == Approx(1800));
}

TEST_CASE("an idle cluster has the cost of its bill, and rules count in every period") {
  Cluster<> west = two_shifts().cluster("west");
  west.committed_replicas = 2;
  const Instance<> instance = two_shifts()
                                  .with_latency([](const std::string&, const std::string& cluster) {
                                    return cluster == "east" ? 10.0 : 20.0;
                                  })
                                  .with_cluster(west)
                                  .with_survival(Survive::cluster)
                                  .with_rule({"floor", Names{"*"}, "replicas", 4});
  const auto idle = idle_clusters(instance, *route(instance, shifts_fleet()).plan).at(0);
  CHECK(idle.cost == Approx(10 + 100 * (4 + 1) / 2.0));
  CHECK(idle.reasons.at(0).rps == Approx(2400));
  CHECK(idle.reasons.at(1).kind == IdleReasonKind::rule);
}

TEST_CASE("a cluster that only gains a schedule is a change") {
  auto clusters = two_shifts().clusters();
  clusters[0].current_replicas = 4;
  clusters[1].current_replicas = 6;
  const Instance<> instance = two_shifts().with_clusters(clusters);
  const auto found = migration(instance, *route(instance, shifts_fleet()).plan);
  CHECK(found.changes == std::vector<Change<>>{{ChangeKind::scale, "east", 4, 4, {}, 3},
                                               {ChangeKind::scale, "west", 6, 6, {}, 3}});
  CHECK(found.saving == Approx(100 * (1 + 3) / 2.0));
}

TEST_CASE("cluster use tells idle commitments, in closed clusters too") {
  auto clusters = two_shifts().clusters();
  clusters[0].committed_replicas = 5;
  clusters[1].committed_replicas = 2;
  const Instance<> instance = two_shifts().with_clusters(clusters);
  const auto uses =
      cluster_use(instance, *route(instance, {{"east", 4, {}, std::vector{4, 3}}}).plan);
  REQUIRE(uses.size() == 2);
  CHECK(uses[0].idle_committed == 1);
  CHECK(uses[0].mean_idle_committed == 1.5);
  CHECK(uses[0].mean_replicas == 3.5);
  CHECK(uses[0].utilisation == Approx(0.6));
  CHECK(uses[0].bill == 10);
  CHECK_FALSE(uses[1].open);
  CHECK(uses[1].idle_committed == 2);
}

TEST_CASE("the fleet for the peaks has demand scaled once, and must meet the target") {
  const Instance<> doubled = two_shifts().with_autoscale(false).with_demand_scale(2);
  const auto found = period_saving(doubled, testing::Oracle{}.solve(doubled), testing::Oracle{});
  CHECK(found.sum_of_peaks_rps == 6400);
  CHECK(found.peak_sized.plan->total_replicas() == 8);
  CHECK(found.saving->amount == 200);

  // East alone has 62.5% of the peaks within 50 ms, but a third of the late period.
  const Instance<> aimed = two_shifts().with_target(50, 0.6);
  const auto missed = period_saving(aimed, testing::Oracle{}.solve(aimed), testing::Oracle{});
  CHECK(missed.peak_sized.status == Status::violates);
  CHECK_FALSE(missed.saving);
}

TEST_CASE("what autoscaling saves is a range until both solves are proved") {
  Result<> result = route(two_shifts(), shifts_fleet());
  CHECK_FALSE(autoscaling_saving(result));
  result.lower_bound = 800; // The plan costs 820.
  result.without_autoscaling = {1020, 900};
  const auto saving = autoscaling_saving(result).value();
  CHECK(saving.amount == 200);
  CHECK(saving.least == 80);
  CHECK(saving.most == 220);
  CHECK_FALSE(saving.proved);
}

TEST_CASE("a sweep varies any number or switch of the settings, and refuses the rest") {
  const testing::Oracle oracle;
  const auto scaling = sweep_setting(two_shifts().with_sla_scale(0.5), "autoscale", {1, 0}, oracle);
  CHECK(scaling.at(0).result.plan->cost() == 20 + 100 * (4 + 3) / 2.0);
  CHECK(scaling.at(1).result.plan->cost() == 20 + 100 * 5);
  const Instance<> aimed = two_shifts().with_target(100, 0.9);
  const auto targets = sweep_setting(aimed, "target_ms", {5, 10, 70}, oracle);
  CHECK(targets.at(0).result.status == Status::infeasible);
  CHECK(targets.at(1).summary->clusters == 2);
  CHECK(targets.at(2).result.plan->cost() == 310);
  for (const auto& [name, value] :
       std::vector<std::pair<std::string, double>>{{"routing", 1},
                                                   {"target", 1},
                                                   {"autoscale", 2},
                                                   {"max_clusters", 1.5},
                                                   {"demand_scale", 0},
                                                   {"target_ms", 50}}) {
    CAPTURE(name);
    CHECK_THROWS_AS(sweep_setting(two_shifts(), name, {value}, oracle), InputError);
  }
}

TEST_CASE("with every feature mixed in, the analyses agree with the oracle") {
  const testing::Oracle oracle;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    const Instance<> instance = operated(seed);
    const Result<> best = oracle.solve(instance);
    if (!best.ok()) {
      continue;
    }
    const Plan<>& plan = *best.plan;
    double bill = plan.cost_breakdown().change;
    for (const auto& use : cluster_use(instance, plan)) {
      bill += use.bill;
    }
    REQUIRE(bill == Approx(monthly_bill(plan)));

    const auto curve = frontier(instance, oracle, {0.3, 1});
    REQUIRE(curve.steps.back().plan.cost() == Approx(plan.cost()));
    for (const auto& step : curve.steps) {
      const double scale = instance.settings().sla_scale * step.scale;
      REQUIRE(check(instance.with_sla_scale(scale), step.plan).ok());
      REQUIRE(true_cost(instance.with_sla_scale(scale)).value() == Approx(step.plan.cost()));
      REQUIRE((step.scale == 0.3 ||
               true_cost(instance.with_sla_scale(scale * (1 - 1e-9))).value_or(1e300) >
                   step.plan.cost()));
    }
    if (const auto limit = limit_costs(instance, best, oracle).at(0); !limit.capped) {
      Region<> lifted = instance.regions()[0];
      lifted.sla_ms = 1e6;
      REQUIRE(plan.cost() - limit.saving->amount ==
              Approx(true_cost(instance.with_region(lifted)).value()));
    }
    if (!instance.periods().empty()) {
      const auto peaks = period_saving(instance, best, oracle);
      REQUIRE((!peaks.peak_sized.ok() || check(instance, *peaks.peak_sized.plan).ok()));
    }
    for (const auto& impact : failure_impacts(instance, plan)) {
      REQUIRE((impact.survives || instance.settings().survive != Survive::cluster));
    }
  }
}

} // namespace
} // namespace analysis_tests
