// The exports of a plan that survives the loss of a zone.
#include <regex>

#include "fixtures.hpp"
#include "gwplace/output/gdnsd.hpp"
#include "gwplace/output/helm.hpp"
#include "gwplace/output/kustomize.hpp"

namespace zoned_exports {

using namespace gwplace;
using fixtures::file;
using support::contains;

/// Two zones of three may fill to 90%, so a replica of 1,250 carries 750.
Instance<> shop() { return fixtures::shop().with_settings({.failover_headroom = 0.9, .zones = 3}); }

Plan<> plan_on(const Instance<>& instance, const Fleet<>& fleet) {
  return make_plan(instance, fleet, {{"boston", "east", 1}, {"oslo", "no", 1}});
}

const Fleet<> threes{{"east", 3}, {"no", 3}};

int number_after(const std::string& text, const std::string& key) {
  std::smatch found;
  REQUIRE(std::regex_search(text, found, std::regex(key + ": \"?(\\d+)")));
  return std::stoi(found[1]);
}

TEST_CASE("Each kind of workload is spread over zones, by a label of its own") {
  const auto typed = shop().with_replica_types({{"east", "large", 150, 2500, 4}});
  for (const Workload workload : {Workload::deployment, Workload::autoscaler,
                                  Workload::envoy_gateway, Workload::envoy_autoscaler}) {
    const Export made = export_kustomize(typed, plan_on(typed, threes), {.workload = workload});
    const std::string text = file(made, "east/kustomization.yaml");
    CHECK(fixtures::occurrences(text, "topologySpreadConstraints: [{maxSkew: 1,") == 2);
    CHECK(fixtures::occurrences(text, R"({"gwplace/spread": "gateway"})") == 2);
    CHECK(fixtures::occurrences(text, R"({"gwplace/spread": "gateway-large"})") == 2);
    CHECK_THAT(fixtures::joined(made.notes), contains("nodes in at least 3 zones"));

    const auto plain = fixtures::shop();
    CHECK_THAT(file(export_kustomize(plain, plan_on(plain, threes), {.workload = workload}),
                    "east/kustomization.yaml"),
               !contains("pread"));
  }
  CHECK_THAT(fixtures::refusal([] {
               return export_kustomize(shop(), plan_on(shop(), {{"east", 4}, {"no", 3}}));
             }),
             contains("do not spread evenly"));
}

TEST_CASE("Helm values spread the pods, under the chart's own keys") {
  const auto exported = [](const HelmOptions& options) {
    return export_helm(shop(), plan_on(shop(), threes), options);
  };
  for (const char* path : {"east.yaml", "grow/east.yaml"}) {
    CHECK_THAT(file(exported({}), path), contains("\ntopologySpreadConstraints: [{maxSkew: 1,") &&
                                             contains("\npodLabels: {\"gwplace/spread\""));
  }
  CHECK_THAT(file(exported({.spread_key = "gateway.spread"}), "east.yaml"),
             contains("gateway:\n  spread: [{"));
  CHECK_THAT(fixtures::refusal(
                 [&] { return exported({.autoscaling_key = "", .spread_key = "podLabels.all"}); }),
             contains("overlaps"));
}

TEST_CASE("Autoscalers keep the room for the loss of a zone") {
  const auto daily = shop()
                         .with_autoscale()
                         .with_routing(Routing::steady)
                         .with_periods({{"00:00", {{"boston", 2000}, {"oslo", 1}}},
                                        {"12:00", {{"boston", 5000}, {"oslo", 1}}}});
  const Plan<> plan = plan_on(daily, {{"east", 9, {}, {{3, 9}}}, {"no", 3}});
  const std::string schedule = file(export_kustomize(daily, plan), "east/autoscaling.yaml");
  CHECK(number_after(schedule, "minReplicaCount") == 3);
  CHECK(number_after(schedule, "desiredReplicas") == 9);
  CHECK_THAT(schedule, contains("value: \"60\""));

  const std::string on_load = file(
      export_kustomize(daily, plan, {.scaling = {.by = Scaling::load}}), "east/autoscaling.yaml");
  CHECK(number_after(on_load, "minReplicas") == 3);
  // Eight replicas would be at 50%, and must be past the target and its tolerance.
  CHECK(number_after(on_load, "averageUtilization") == 45);
}

TEST_CASE("The fleet for a mix of two plans survives the loss of a zone") {
  const auto both = fixtures::with_region(shop(), "oslo", [](auto& oslo) {
    oslo.rps = 1500;
    oslo.sla_ms = 100;
  });
  const Plan<> crossed =
      make_plan(both, threes, {{"boston", "east", 0}, {"boston", "no", 1}, {"oslo", "east", 1}});
  // 2,500 requests a second are within the headroom of three replicas, but not of two zones.
  CHECK(fixtures::grown(export_kustomize(both, plan_on(both, threes), {}, crossed), "east") == 6);
}

TEST_CASE("DNS weights are replayed against the limit of the zones") {
  const auto daily = shop().with_periods(
      {{"day", {{"boston", 4500}, {"oslo", 0}}}, {"night", {{"boston", 2250}, {"oslo", 0}}}});
  const Plan<> free = make_plan(daily, {{"east", 3}, {"west", 3}},
                                {{"boston", "east", 0.5, 0, "day"},
                                 {"boston", "west", 0.5, 0, "day"},
                                 {"boston", "east", 1, 0, "night"}});
  // Their mean sends east 3,000 by day: its whole headroom, and more than the 2,250 of two zones.
  const Export made = export_gdnsd(daily, free);
  CHECK_FALSE(made.holds);
  CHECK_THAT(fixtures::joined(made.warnings), contains("the loss of a zone allows 60%"));
}

} // namespace zoned_exports
