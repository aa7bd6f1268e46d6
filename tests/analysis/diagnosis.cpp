#include "analysis/common.hpp"
#include "gwplace/analysis/fixes.hpp"
#include "gwplace/detail/diagnosis/diagnose.hpp"

namespace analysis_tests {
namespace {

std::vector<Conflict<>> conflicts_of(const Instance<>& instance) {
  const Result<> result = support::solve_exact(instance);
  REQUIRE(result.status == Status::infeasible);
  return result.diagnosis.value().conflicts;
}

Names fix_texts(const Conflict<>& conflict) {
  Names texts;
  for (const Fix<>& fix : conflict.fixes) {
    texts.push_back(fix.message);
  }
  return texts;
}

/// `a` and `b` compete for `x` and `y`, which carry 2,400; `c` has `z` to itself.
Instance<> crowded() {
  return Builder{}
      .cluster("x", 10, 100, 1000, 2)
      .cluster("y", 10, 90, 1000, 1)
      .cluster("z", 10, 100, 1000, 9)
      .region("a", 2000, 50, {10, 20, 75})
      .region("b", 1500, 50, {20, 10, 60})
      .region("c", 100, 50, {10, 10, 10})
      .build();
}

TEST_CASE("each region out of reach gets its nearest cluster and the limit that admits it") {
  const auto found = conflicts_of(near_and_far().with_sla_scale(0.1));
  REQUIRE(found.size() == 2);
  CHECK(found[0].kind == ConflictKind::no_eligible_cluster);
  CHECK(found[0].message == "region 'home' has no usable cluster within its limit of 5 ms; the "
                            "nearest is 'near', at 10 ms");
  CHECK(fix_texts(found[0]) ==
        Names{"raise sla_ms of region 'home' from 50 to 100, which admits cluster 'near'"});
  CHECK(found[1].clusters == Names{"far"});
}

TEST_CASE("a shortage names only the regions that compete, and the smallest fixes") {
  const auto found = conflicts_of(crowded());
  REQUIRE(found.size() == 1);
  CHECK(found[0].message == "regions 'a' and 'b' need 3500 requests a second, but their clusters "
                            "'x' and 'y' can carry 2400: 1100 short");
  CHECK(found[0].shortfall_rps == 1100);
  CHECK(fix_texts(found[0]) ==
        Names{"raise max_replicas of cluster 'y' from 1 to 3",
              "raise max_replicas of cluster 'x' from 2 to 4",
              "raise sla_ms of region 'b' from 50 to 60, which admits cluster 'z'",
              "raise sla_ms of region 'a' from 50 to 75, which admits cluster 'z'"});
}

TEST_CASE("a minimal group does not hide a wider shortage") {
  const auto instance =
      Builder{}.cluster("x", 1, 1, 1000, 1).region("a", 900).region("b", 700).build();
  CHECK_THAT(conflicts_of(instance).at(0).message,
             contains("100 short (over all regions, 800 short)"));
}

TEST_CASE("the period, the failure and the pin behind a shortage are named") {
  const auto instance = Builder{}
                            .cluster("x", 1, 1, 1000, 5)
                            .cluster("y", 1, 1, 1000, 1)
                            .cluster("z", 1, 1, 1000, 5)
                            .region("a", 0)
                            .build({.survive = Survive::cluster})
                            .with_periods({{"night", {{"a", 100}}}, {"noon", {{"a", 1000}}}})
                            .with_pin("z", Pin::closed);
  const Conflict<> found = conflicts_of(instance).at(0);
  CHECK(found.period == "noon");
  CHECK(found.failure == "x");
  CHECK_THAT(found.message, contains("cluster 'z' is pinned closed"));
  CHECK(fix_texts(found) ==
        Names{"raise max_replicas of cluster 'y' from 1 to 2", "unpin cluster 'z'"});
}

TEST_CASE("a conflict of rules leaves out the rules and regions that play no part") {
  const auto instance = Builder{}
                            .cluster({"x", 1, 1, 1000, 9, "aws"})
                            .cluster({"y", 1, 1, 1000, 9, "gcp"})
                            .region("a", 4000, Names{"x"})
                            .region("b", 100)
                            .build({.min_clusters = 1})
                            .with_pin("y", Pin::open)
                            .with_quotas({{"aws", 2}, {"gcp", 4}});
  const auto found = conflicts_of(instance);
  REQUIRE(found.size() == 1);
  CHECK(found[0].kind == ConflictKind::policy);
  CHECK(found[0].message ==
        "the replica quota of provider 'aws' (2) cannot be met while serving region 'a'");
  CHECK(fix_texts(found[0]) == Names{"raise the replica quota of provider 'aws' from 2 to 5"});
}

TEST_CASE("regions that fit only when split are blamed on single_source") {
  const auto found = conflicts_of(Builder{}
                                      .cluster("x", 1, 1, 1000, 1)
                                      .cluster("y", 1, 1, 1000, 1)
                                      .region("a", 500)
                                      .region("b", 500)
                                      .region("c", 500)
                                      .region("d", 10)
                                      .build({.single_source = true}));
  CHECK(found.at(0).kind == ConflictKind::single_source);
  CHECK(found[0].regions == Names{"a", "b", "c"});
  CHECK(found[0].fixes.at(0).kind == FixKind::allow_splitting);
}

/// `x` is cheap and `y` is dear. The demand needs three replicas.
Instance<> two_providers() {
  Cluster<> x{"x", 10.25, 100, 1000, 9, "aws"};
  Cluster<> y{"y", 7.5, 130.75, 1000, 2, "gcp"};
  x.per_replica = {{"carbon", 1.0 / 7}};
  y.per_replica = {{"carbon", 0.1}};
  return Builder{}.cluster(x).cluster(y).region("a", 2400).build();
}

/// The one conflict's message and its one fix, which must give a plan.
Names explained(const Instance<>& instance) {
  const auto found = conflicts_of(instance);
  REQUIRE(found.size() == 1);
  REQUIRE(found[0].fixes.size() == 1);
  CHECK(support::solve_exact(apply(instance, found[0].fixes[0])).ok());
  return {found[0].message, found[0].fixes[0].message};
}

TEST_CASE("a rule is named with the nearest bound that some fleet attains") {
  const auto ruled = [](const Rule<>& rule) { return explained(two_providers().with_rule(rule)); };
  CHECK(ruled({"budget", Names{"*"}, "cost", {}, 99.5}) ==
        Names{"the max of rule 'budget' (99.5) cannot be met while serving region 'a'",
              "raise the max of rule 'budget' from 99.5 to 310.25"});
  CHECK(ruled({"green", Names{"*"}, "carbon", {}, 0.2})[1] ==
        "raise the max of rule 'green' from 0.2 to 0.342857142857");
  CHECK(ruled({"mix", Names{"aws"}, "replica_share", {}, 0.1})[1] ==
        "raise the max of rule 'mix' from 0.1 to 0.333333333333");
  CHECK(ruled({"wide", Names{"*"}, "clusters", 4.5}) ==
        Names{"the min of rule 'wide' (4.5) cannot be met",
              "lower the min of rule 'wide' from 4.5 to 2"});
  CHECK(ruled({"spare", Names{"gcp"}, "capacity", 2500})[1] ==
        "lower the min of rule 'spare' from 2500 to 2000");
}

TEST_CASE("under single source, a rule's fix is a bound that a plan attains, not just a fleet") {
  const auto instance = two_providers()
                            .with_settings({.single_source = true})
                            .with_rule({"green", Names{"*"}, "carbon", {}, 0.2});
  CHECK(explained(instance)[1] == "raise the max of rule 'green' from 0.2 to 0.428571428571");
}

TEST_CASE("a provider's floor is lowered to what its clusters can run") {
  CHECK(explained(two_providers().with_quotas({{.provider = "gcp", .min_replicas = 5}})) ==
        Names{"the replica floor of provider 'gcp' (5) cannot be met",
              "lower the replica floor of provider 'gcp' from 5 to 2"});
}

/// `b` fills `x` by day and `c` fills `y` by night, so `a` fits only if its weights change.
Instance<> needs_free_routing() {
  return Builder{}
      .cluster("x", 1, 1, 1000, 1)
      .cluster("y", 1, 1, 1000, 1)
      .region("a", 0)
      .region("b", 0, Names{"x"})
      .region("c", 0, Names{"y"})
      .build({.routing = Routing::steady})
      .with_periods({{"day", {{"a", 800}, {"b", 800}, {"c", 0}}},
                     {"night", {{"a", 800}, {"b", 0}, {"c", 800}}}});
}

TEST_CASE("regions that fit only with changing weights are blamed on steady routing") {
  const auto instance = needs_free_routing();
  const auto found = conflicts_of(instance);
  REQUIRE(found.size() == 1);
  CHECK(found[0].kind == ConflictKind::steady);
  CHECK(found[0].message == "steady routing cannot be met while serving regions 'a', 'b' and 'c' "
                            "in periods 'day' and 'night'");
  CHECK(found[0].fixes.at(0).kind == FixKind::allow_free_routing);
  CHECK(has_plan(apply(instance, found[0].fixes[0])));
}

TEST_CASE("under steady routing, a limit is raised until the tighter failover limit admits") {
  const auto instance =
      Builder{}.cluster("x", 1, 1).cluster("y", 1, 1).region("a", 1, 10, {40, 40});
  Settings<> settings{.survive = Survive::cluster, .failover_sla_scale = 0.5};
  CHECK(conflicts_of(instance.build(settings)).at(0).fixes.at(0).value == 40);
  settings.routing = Routing::steady;
  CHECK(conflicts_of(instance.build(settings)).at(0).fixes.at(0).value == 80);
}

TEST_CASE("breaking residency is the last fix that is offered") {
  const auto instance = Builder{}
                            .cluster({"paris", 1, 1, 1000, 1, "aws", "FR"})
                            .cluster({"berlin", 1, 1, 1000, 1, "aws", "DE"})
                            .cluster({"ohio", 1, 1, 1000, 9, "aws", "US"})
                            .region("a", 1000)
                            .build({.single_source = true});
  Region<> region = instance.region("a");
  region.allowed = {"EU"};
  const Conflict<> found = conflicts_of(instance.with_region(region)).at(0);
  CHECK(found.fixes.at(found.fixes.size() - 2).kind == FixKind::allow_splitting);
  CHECK(found.fixes.back().message ==
        "add 'US' to the allowed list of region 'a', which admits cluster 'ohio'");
}

/// Within 30 ms, `a` has only `x`, which carries 1,600, and `b` has nothing.
Builder<> targeted() {
  return Builder{}
      .cluster({"x", 1, 1, 1000, 2, "aws"})
      .cluster({"y", 1, 1, 1000, 9, "gcp"})
      .region("a", 0, 100, {10, 45})
      .region("b", 0, 100, {80, 60})
      .period("night", {900, 100})
      .period("noon", {2000, 1000});
}

TEST_CASE("a target out of reach is told the best share, its period, and two ways out") {
  const auto instance = targeted().build().with_target(30, 0.65);
  const auto found = conflicts_of(instance);
  REQUIRE(found.size() == 1);
  CHECK(found[0].kind == ConflictKind::target);
  CHECK(found[0].message ==
        "target_share (0.65) cannot be met: the best share within target_ms of 30 is 0.533333 in "
        "period 'noon'; region 'b' has no usable cluster that near; the clusters that near to "
        "region 'a' are full at their max_replicas");
  CHECK(found[0].period == "noon");
  CHECK(found[0].regions == Names{"b", "a"});
  CHECK(found[0].shortfall_rps == Approx(350));
  CHECK(fix_texts(found[0]) ==
        Names{"lower target_share from 0.65 to 0.533333", "raise target_ms from 30 to 45"});
  for (const Fix<>& fix : found[0].fixes) {
    CHECK(has_plan(apply(instance, fix)));
  }
}

TEST_CASE("a target that a quota keeps out of reach is named with it") {
  const auto found =
      conflicts_of(targeted().build().with_target(30, 0.5).with_quotas({{"aws", 1}}));
  REQUIRE(found.size() == 1);
  CHECK(found[0].kind == ConflictKind::target);
  CHECK(found[0].message ==
        "target_share (0.5) and the replica quota of provider 'aws' (1) cannot be met together: "
        "the best share within target_ms of 30 is 0.2666 in period 'noon'");
  CHECK(fix_texts(found[0]) == Names{"lower target_share from 0.5 to 0.2666",
                                     "raise target_ms from 30 to 45",
                                     "raise the replica quota of provider 'aws' from 1 to 2"});
}

TEST_CASE("a route that round trips and a backend make too long has its sum spelt out") {
  const auto instance = Builder{}
                            .cluster({"x", 1, 1, 1000, 9, "aws", "DE"})
                            .cluster({"y", 1, 1, 1000, 9, "aws", "DE"})
                            .region("a", 100, 100, {20, 10})
                            .backend({"home", "gcp", "FR"}, {70, {}})
                            .backend({"abroad", "gcp", "US"}, {5, {}})
                            .build({.client_round_trips = 3});
  const auto allowing = [&](const Names& places) {
    return instance.with_region({.id = "a", .rps = 100, .sla_ms = 100, .allowed = places});
  };
  const std::string start = "region 'a' has no usable cluster within its limit of 100 ms";
  const Conflict<> slow = conflicts_of(allowing({"EU"})).at(0);
  CHECK(slow.message == start + "; the nearest is 'x', at 130 ms (3 round trips of 20 ms, plus 70 "
                                "ms to backend 'home'; the nearer backend 'abroad' is not "
                                "allowed); cluster 'y' has no latency to an allowed backend");
  CHECK(fix_texts(slow) ==
        Names{"raise sla_ms of region 'a' from 100 to 130, which admits cluster 'x'",
              "add 'US' to the allowed list of region 'a', which admits backend "
              "'abroad' behind cluster 'x'"});
  CHECK(has_plan(apply(allowing({"EU"}), slow.fixes.at(0))));

  const Conflict<> barred = conflicts_of(allowing({"DE"})).at(0);
  CHECK(barred.message == start + ", nor beyond it; it allows no backend: its allowed list has no "
                                  "country or provider of backends 'home' and 'abroad'");
  CHECK(has_plan(apply(allowing({"DE"}), barred.fixes.at(0))));

  CHECK_THAT(conflicts_of(instance.with_backends({}, {}).with_client_round_trips(11)).at(0).message,
             contains("'y', at 110 ms (11 round trips of 10 ms)"));
  CHECK_THAT(conflicts_of(instance.with_client_round_trips(1).with_sla_scale(0.2)).at(0).message,
             contains("at 25 ms (20 ms to the cluster, plus 5 ms to backend 'abroad')"));
}

TEST_CASE("a shortage that growth brings about says so, and how much growth would fit") {
  const auto instance = Builder{}.cluster("x", 1, 1, 1000, 2).region("a", 1200).build();
  const Conflict<> found = conflicts_of(instance.with_demand_scale(2)).at(0);
  CHECK_THAT(found.message, contains("needs 2400 requests a second at a demand_scale of 2, but"));
  CHECK(found.fixes.back().message == "lower demand_scale from 2 to 1.33333");
  CHECK(has_plan(apply(instance, found.fixes.back())));
}

TEST_CASE("under autoscale, a rule is eased for its worst period, and not for all peaks at once") {
  const auto instance = Builder{}
                            .cluster("x", 0.5, 1.25)
                            .cluster("y", 0.5, 1.25)
                            .region("a", 0, Names{"x"})
                            .region("b", 0, Names{"y"})
                            .period("day", {3200, 0})
                            .period("night", {0, 1600})
                            .at_most("budget", 5, "cost")
                            .build({.autoscale = true});
  CHECK(explained(instance).at(1) == "raise the max of rule 'budget' from 5 to 7.25");
  CHECK(explained(instance.with_autoscale(false)).at(1) ==
        "raise the max of rule 'budget' from 5 to 8.5");
}

TEST_CASE("no fix is offered that would admit a pair without a route cost") {
  const auto instance = near_and_far()
                            .with_route_costs({{"home", "near", 0}, {"away", "far", 0}})
                            .with_pin("near", Pin::closed);
  const Conflict<> found = conflicts_of(instance).at(0);
  CHECK_THAT(found.message, contains("without a route cost"));
  CHECK(fix_texts(found) == Names{"unpin cluster 'near'"});
}

TEST_CASE("there is a conflict even without an oracle's answer, or without time") {
  const auto capped = near_and_far().with_settings({.min_clusters = 1, .max_clusters = 1});
  const auto blind = detail::diagnose(detail::view_of(capped), {}, detail::Deadline());
  CHECK_THAT(blind.conflicts.at(0).message, contains("max_clusters (1)"));
  CHECK_THAT(blind.conflicts[0].message, contains("cut short"));
  CHECK(blind.conflicts[0].fixes.empty());

  const auto instance = crowded();
  const auto late =
      detail::diagnose(detail::view_of(instance), {}, detail::Deadline({}, Seconds(0)));
  CHECK_THAT(late.conflicts.at(0).message, contains("ended before the cause was found"));
}

TEST_CASE("a large shortage gives a short message and few fixes") {
  Builder builder;
  for (int j = 0; j < 40; ++j) {
    builder.cluster("c" + std::to_string(j), 1, 1);
  }
  for (int i = 0; i < 500; ++i) {
    builder.region("r" + std::to_string(i), 1000);
  }
  const auto found = conflicts_of(builder.build());
  REQUIRE(found.size() == 1);
  CHECK(found[0].regions.size() == 321);
  CHECK(found[0].fixes.size() == 3);
  CHECK(found[0].message.size() < 300);
}

TEST_CASE("a fix that does not fit the instance is refused by name") {
  const auto refusal = [](const Fix<>& fix) {
    return support::message_of<InputError>([&] { return apply(crowded(), fix); });
  };
  CHECK_THAT(refusal({FixKind::unpin, ""}), contains("names no cluster"));
  CHECK_THAT(refusal({FixKind::raise_max_clusters, "", 1.5}), contains("whole number"));
  CHECK_THAT(refusal({FixKind::raise_quota_replicas, "", 1, {}, {}, "aws"}), contains("no quota"));
  CHECK_THAT(refusal({FixKind::raise_max_replicas, "", 1, {}, "x", {}, "big"}),
             contains("no type"));
}

} // namespace
} // namespace analysis_tests
