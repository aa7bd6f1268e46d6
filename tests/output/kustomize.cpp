#include "gwplace/output/kustomize.hpp"

#include "fixtures.hpp"

using support::contains;

TEST_CASE("Overlays set the planned replicas, drain what is dropped, and skip what never ran") {
  const auto instance = fixtures::shop();
  const auto made = export_kustomize(instance, fixtures::shop_plan(instance));
  CHECK(made.files.size() == 5);
  CHECK(fixtures::file(made, "east/kustomization.yaml") ==
        R"(# Written by gwplace export; edits will be lost.
apiVersion: "kustomize.config.k8s.io/v1beta1"
kind: "Kustomization"
resources:
  - "../../base"
replicas:
  - name: "gateway"
    count: 3
)");
  CHECK_THAT(fixtures::file(made, "old/kustomization.yaml"), contains("count: 0"));
  CHECK_THAT(fixtures::joined(made.notes), contains("draining 'old'"));

  const auto more = export_kustomize(instance, fixtures::shop_plan(instance), {.drain = {"spare"}});
  CHECK_THAT(fixtures::file(more, "spare/kustomization.yaml"), contains("count: 0"));
}

TEST_CASE("An autoscaler gets the plan as its floor, and is removed where the plan is 0") {
  const auto instance = fixtures::shop();
  const auto made = export_kustomize(instance, fixtures::shop_plan(instance),
                                     {.workload = gwplace::Workload::autoscaler});
  CHECK_THAT(fixtures::file(made, "east/kustomization.yaml"),
             contains("minReplicas: 3") && contains("maxReplicas: 9") && !contains("count:") &&
                 contains("replicas: null"));
  CHECK_THAT(fixtures::file(made, "old/kustomization.yaml"),
             contains("$patch: \"delete\"") && contains("count: 0") && !contains("minReplicas"));
}

TEST_CASE("Each replica type is a workload, set to 0 in the clusters that do not run it") {
  const auto instance = fixtures::shop().with_replica_types({{"east", "large", 150, 2500, 4}});
  const auto plan = make_plan(instance, {{"east", 1}, {"east", 2, "large"}, {"no", 1}},
                              {{"boston", "east", 1}, {"oslo", "no", 1}});
  const auto made = export_kustomize(instance, plan);
  CHECK_THAT(fixtures::file(made, "east/kustomization.yaml"),
             contains("\"gateway\"\n    count: 1") && contains("\"gateway-large\"\n    count: 2"));
  CHECK_THAT(fixtures::file(made, "no/kustomization.yaml"),
             contains("\"gateway-large\"\n    count: 0"));
}

TEST_CASE("Sizes that one Service would overload are named, with the weights that would not") {
  const auto exported = [](double boston_rps, gwplace::Workload workload) {
    const auto instance = fixtures::with_region(fixtures::shop(), "boston", [&](auto& r) {
                            r.rps = boston_rps;
                          }).with_replica_types({{"east", "large", 150, 5000, 4}});
    return export_kustomize(instance,
                            make_plan(instance, {{"east", 1}, {"east", 1, "large"}, {"no", 1}},
                                      {{"boston", "east", 1}, {"oslo", "no", 1}}),
                            {.workload = workload});
  };
  const auto full = exported(5000, gwplace::Workload::deployment);
  CHECK(!full.holds);
  CHECK(full.top_utilisation == Approx(2));
  CHECK_THAT(fixtures::joined(full.warnings),
             contains("cluster 'east'") && contains("smallest to 200.0%") &&
                 contains("20.0% to 'gateway' and 80.0% to 'gateway-large'"));
  CHECK(exported(2000, gwplace::Workload::deployment).warnings.empty());
  CHECK_THAT(fixtures::joined(exported(2000, gwplace::Workload::envoy_gateway).warnings),
             contains("a Gateway of its own"));
}

TEST_CASE("The script has a row for each workload, and nothing of an earlier file's text") {
  const auto instance = fixtures::shop();
  const auto after = [&](const std::string& path, const std::string& text) {
    return export_kustomize(instance, fixtures::shop_plan(instance), {.previous = {{path, text}}});
  };
  const auto made = after("west/kustomization.yaml", "# ScaledObject gateway peaks at 4\r\n");
  CHECK_THAT(fixtures::file(made, "rollout.sh"),
             contains("='\neast:gateway:3:3:\nwest:gateway:4:1:ScaledObject\nno:gateway:1:1:\n"
                      "old:gateway:0:0:\n'"));
  const auto returns = after("west/kustomization.yaml", "#\r# ScaledObject gateway peaks at 4\r");
  CHECK(fixtures::file(returns, "rollout.sh") == fixtures::file(made, "rollout.sh"));
  CHECK(made.steps.front().commands == fixtures::Names{"sh rollout.sh grow"});
  CHECK(made.steps.back().commands == fixtures::Names{"sh rollout.sh shrink"});
  CHECK_THAT(fixtures::joined(made.notes), contains("--previous-plan"));

  CHECK_THAT(fixtures::file(after("west/kustomization.yaml", "# ';id' gateway peaks at 4\n"),
                            "rollout.sh"),
             !contains(";id"));
  CHECK_THAT(fixtures::refusal([&] { (void)after("';id'/kustomization.yaml", ""); }),
             contains("to be exported"));
  CHECK_THAT(fixtures::refusal([&] {
               (void)after("west/kustomization.yaml",
                           "name: \"gateway\"\ncount: 1\nname: \"gateway-';id'\"\ncount: 1\n");
             }),
             contains("to be exported"));
}

TEST_CASE("Kustomize would pass on bad names and plans, so the export refuses them") {
  const auto instance = fixtures::shop();
  const auto plan = fixtures::shop_plan(instance);
  const auto refusal = [&](const gwplace::KustomizeOptions& options) {
    return fixtures::refusal([&] { (void)export_kustomize(instance, plan, options); });
  };
  CHECK_THAT(refusal({.name = "Gateway"}), contains("the workload 'Gateway'"));
  CHECK_THAT(refusal({.name_space = "a\nb: c"}), contains("the namespace"));
  CHECK_THAT(refusal({.base = "/srv/base"}), contains("relative"));
  CHECK_THAT(refusal({.base = "x/../.."}), contains("cycle"));
  CHECK_THAT(refusal({.base = "east"}), contains("overlay of cluster 'east'"));
  CHECK_THAT(refusal({.drain = {"east"}}), contains("the plan uses it"));
  CHECK_THAT(refusal({.drain = {"esat"}}), contains("'esat': it is to be drained, but is unknown"));
  CHECK_THAT(fixtures::refusal([&] { (void)export_kustomize(instance.with_sla_scale(0.5), plan); }),
             contains("the plan fails its check: region 'boston' goes to cluster 'west'"));
  for (const std::string& id : fixtures::Names{"../up", "a b", "a-", std::string(49, 'a')}) {
    const auto bad = fixtures::even_split({id}, {"r"});
    CHECK_THAT(fixtures::refusal([&] { (void)export_kustomize(bad.first, bad.second); }),
               contains("cluster '" + id + "'"));
  }
}

TEST_CASE("An instance with integer ids and float amounts exports too") {
  const gwplace::Instance<float, int> instance{{{7, 1, 1, 10, 3}}, {{1, 12, 5}}, {{1, 7, 2}}};
  const auto made = export_kustomize(instance, make_plan(instance, {{7, 2}}, {{1, 7, 1}}));
  CHECK_THAT(fixtures::file(made, "7/kustomization.yaml"), contains("count: 2"));
}
