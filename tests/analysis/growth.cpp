#include "gwplace/analysis/growth.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/common.hpp"

namespace analysis_tests {
namespace {

Instance<> grown(const Instance<>& instance, double scale) {
  return instance.with_demand_scale(instance.settings().demand_scale * scale);
}

/// Whether the oracle finds any plan with at most the fleet's replicas of one period.
bool fits_within(const Instance<>& instance, const Fleet<>& fleet, std::size_t period) {
  const auto count = [&](const std::string& cluster, const std::optional<std::string>& type) {
    int found = 0;
    for (const auto& entry : fleet) {
      if (entry.cluster == cluster && entry.type == type) {
        found = entry.by_period ? entry.by_period->at(period) : entry.count;
      }
    }
    return found;
  };
  Settings<> settings = instance.settings();
  settings.min_clusters = 0;
  settings.max_clusters = settings.max_changes = std::nullopt;
  settings.autoscale = false;
  auto clusters = instance.clusters();
  for (auto& cluster : clusters) {
    cluster.max_replicas = count(cluster.id, {});
    cluster.min_replicas = 0;
    // Under nearest routing, to close a cluster would move its traffic.
    const bool stays = settings.routing == Routing::nearest && cluster.max_replicas > 0;
    cluster.pin = stays ? Pin::open : Pin::none;
  }
  auto types = instance.replica_types();
  for (auto& type : types) {
    type.max_replicas = count(type.cluster, type.type);
  }
  return has_plan(instance.with_rules({})
                      .with_quotas({})
                      .with_settings(settings)
                      .with_clusters(clusters)
                      .with_replica_types(types));
}

bool truly_carries(const Instance<>& instance, const Fleet<>& fleet) {
  if (instance.periods().empty() || instance.settings().routing == Routing::steady) {
    return fits_within(instance, fleet, 0);
  }
  bool fits = true;
  for (std::size_t p = 0; fits && p < instance.periods().size(); ++p) {
    fits = fits_within(instance.with_periods({instance.periods()[p]}), fleet, p);
  }
  return fits;
}

bool overloads(const Instance<>& instance, const Plan<>& plan, const GrowthLimit<>* at = nullptr) {
  const auto broken = check(instance, plan).violations;
  return std::any_of(broken.begin(), broken.end(), [&](const Violation<>& one) {
    return (one.kind == ViolationKind::capacity || one.kind == ViolationKind::zone) &&
           (at == nullptr || (one.cluster == at->clusters.at(0) && one.period == at->period &&
                              one.failure == at->failure));
  });
}

TEST_CASE("growth is where the check fails with the weights kept, and the oracle with any") {
  int gains = 0;
  for (std::uint64_t seed = 0; seed < 250; ++seed) {
    CAPTURE(seed);
    Instance<> instance = operated(seed);
    if (instance.settings().routing == Routing::steady) {
      instance = instance.with_autoscale(false); // The oracle cannot be held to a schedule.
    }
    const Result<> best = testing::Oracle{}.solve(instance);
    if (!best.ok()) {
      continue;
    }
    const Plan<>& plan = *best.plan;
    const Growth<> found = growth(instance, plan);
    REQUIRE(found.rerouted.proved);
    REQUIRE(found.violations.empty());
    const GrowthLimit<>& kept = found.same_weights.value();
    if (std::isinf(kept.scale)) {
      REQUIRE(plan.routes().empty());
      continue;
    }
    REQUIRE(kept.scale >= 1);
    REQUIRE_FALSE(overloads(grown(instance, kept.scale), plan));
    REQUIRE(overloads(grown(instance, kept.scale * (1 + 1e-6)), plan, &kept));
    REQUIRE(found.clusters.at(0).scale == Approx(kept.scale));
    REQUIRE(truly_carries(grown(instance, found.rerouted.scale * (1 - 1e-6)), plan.fleet()));
    REQUIRE_FALSE(truly_carries(grown(instance, found.rerouted.scale * (1 + 1e-4)), plan.fleet()));
    gains += found.rerouted.scale > kept.scale * 1.01 ? 1 : 0;
  }
  CHECK(gains >= 10);
}

TEST_CASE("growth follows the replicas of each period, the target and failures") {
  const Fleet<> fleet{{"east", 4, {}, std::vector{4, 1}}, {"west", 3, {}, std::vector{1, 3}}};
  const Growth<> free = growth(two_shifts(), fleet);
  CHECK(free.same_weights->scale == Approx(800.0 / 600));
  CHECK(free.same_weights->message == "cluster 'east' fills in period 'late'");
  CHECK(free.clusters.at(1).scale == Approx(2));
  CHECK(free.rerouted.scale == Approx(4000.0 / 2400));
  CHECK(free.rerouted.message == "clusters 'east' and 'west' fill in period 'early'");

  // Late, what east cannot take is slow: 600 s - 800 may be at most 5% of 1,800 s.
  const Growth<> aimed = growth(two_shifts().with_target(50, 0.95), fleet);
  CHECK(aimed.rerouted.scale == Approx(800.0 / 510).epsilon(1e-5));
  CHECK(aimed.rerouted.proved);
  CHECK(aimed.rerouted.message == "cluster 'east' fills, so the target is missed in period 'late'");

  const Growth<> safe = growth(two_shifts().with_survival(Survive::cluster), fleet);
  CHECK_FALSE(safe.same_weights);
  CHECK(safe.rerouted.scale == Approx(800.0 / 2400));
  CHECK(safe.rerouted.message == "cluster 'west' fills in period 'early' after the loss of 'east'");

  const Growth<> stranded = growth(two_shifts().with_sla_scale(0.5), {{"east", 9}});
  CHECK(stranded.rerouted.scale == 0);
  CHECK(stranded.rerouted.proved);
  CHECK(stranded.rerouted.message == "region 'reno' has no cluster to go to in period 'early'");

  const Growth<> slow = growth(two_shifts().with_target(50, 0.95), {{"east", 9}});
  CHECK(slow.rerouted.scale == 0);
  CHECK(slow.rerouted.kind == ViolationKind::target);
}

TEST_CASE("steady weights carry less growth than weights that change with the period") {
  // Each cluster carries 1,600 and is busy with 800 of its own in one period. A share w of the
  // shared 800 goes east all day, so the busier one has 800 + 800 max(w, 1 - w).
  const Instance<> instance =
      Builder{}
          .cluster("east", 0, 1)
          .cluster("west", 0, 1)
          .region("boston", 0, {"east"})
          .region("reno", 0, {"west"})
          .region("omaha", 0)
          .build()
          .with_periods({{"early", {{"boston", 800}, {"reno", 0}, {"omaha", 800}}},
                         {"late", {{"boston", 0}, {"reno", 800}, {"omaha", 800}}}});
  const Fleet<> fleet{{"east", 2}, {"west", 2}};
  CHECK(growth(instance, fleet).rerouted.scale == 2);
  const auto steady =
      growth(instance.with_routing(Routing::steady), fleet, support::ExactPlacer{}).rerouted;
  CHECK(steady.scale == Approx(1600.0 / 1200).epsilon(1e-5));
  CHECK(steady.proved);
  CHECK(steady.kind == ViolationKind::capacity);
}

TEST_CASE("growth that is stopped claims only what the plan's own weights carry") {
  const Instance<> instance = two_shifts().with_target(50, 0.95);
  const Plan<> plan = *route(instance, {{"east", 4}, {"west", 4}}).plan;
  std::stop_source source;
  source.request_stop();
  const Growth<> found = growth(instance, plan, {source.get_token()});
  CHECK(found.rerouted.scale == Approx(1.6));
  CHECK(found.rerouted.most == Approx(6400.0 / 2400));
  CHECK_FALSE(found.rerouted.proved);
}

} // namespace
} // namespace analysis_tests
