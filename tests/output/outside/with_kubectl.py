"""`kubectl kustomize` renders each exported overlay with the planned replicas."""
import json
import os
import re
import socket
import subprocess
from datetime import datetime, timedelta

import common
import keda_model

KUBECTL = common.find_tool("kubectl")
VERSIONS = {"Deployment": "apps/v1", "HorizontalPodAutoscaler": "autoscaling/v2",
            "EnvoyProxy": "gateway.envoyproxy.io/v1alpha1"}
BY_RACK = {"maxSkew": 2, "topologyKey": "rack", "whenUnsatisfiable": "ScheduleAnyway"}
SPECS = {"Deployment": {"replicas": 77,
                        "template": {"spec": {"topologySpreadConstraints": [BY_RACK]}}},
         "HorizontalPodAutoscaler": {"minReplicas": 1, "maxReplicas": 2},
         "EnvoyProxy": {"logging": {"level": {"default": "warn"}}, "provider": {"kubernetes": {
             "envoyDeployment": {"replicas": 77},
             "envoyHpa": {"minReplicas": 1, "maxReplicas": 2, "metrics": []}}}}}
PLANNED = {"east": 3, "west": 1, "no": 1, "old": 0}


class Overlays(common.Case):
    def kubectl(self, *arguments: str) -> "subprocess.CompletedProcess[str]":
        # Some builds ask the user's cluster for its version; give them a closed port of our own.
        with socket.socket() as closed:
            closed.bind(("127.0.0.1", 0))
            self.write("kubeconfig", json.dumps({
                "apiVersion": "v1", "kind": "Config", "current-context": "none",
                "contexts": [{"name": "none", "context": {"cluster": "none"}}],
                "clusters": [{"name": "none", "cluster": {
                    "server": f"http://127.0.0.1:{closed.getsockname()[1]}"}}]}))
            env = {"PATH": os.environ["PATH"], "HOME": str(self.dir),
                   "KUBECONFIG": str(self.dir / "kubeconfig")}
            return subprocess.run([KUBECTL, *arguments], cwd=self.dir, env=env, text=True,
                                  capture_output=True)

    def write_base(self, kinds: list[str], names: tuple[str, ...] = ("gateway",),
                   folder: str = "base", extra: str = "") -> None:
        self.write(f"{folder}/all.yaml", "\n---\n".join(
            json.dumps({"apiVersion": VERSIONS[kind], "kind": kind, "metadata": {"name": name},
                        "spec": SPECS[kind]}) for kind in kinds for name in names))
        self.write(f"{folder}/kustomization.yaml", "resources: [all.yaml]\n" + extra)

    def export(self, *flags: str, status: int = 0) -> str:
        return self.gwplace("export", "kustomize", "shop", "plan.json", "--output", "overlays",
                            *flags, status=status)

    def render(self, cluster: str) -> str:
        done = self.kubectl("kustomize", f"overlays/{cluster}")
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def replicas(self) -> dict[str, list[int]]:
        return {name: [int(n) for n in re.findall(r"eplicas: (\d+)", self.render(name))]
                for name in os.listdir(self.dir / "overlays") if name != "rollout.sh"}

    def test_the_solved_example_renders_with_its_replicas(self) -> None:
        plan = common.steady_plan("cluster")
        self.write("plan.json", json.dumps(plan))
        self.write_base(["Deployment"])
        self.gwplace("export", "kustomize", common.STOREFRONT, "plan.json", "--output", "overlays",
                     "--strict")
        dropped = {name: [0] for name, row in common.storefront("clusters").items()
                   if int(row["current_replicas"] or 0) > 0}
        self.assertEqual(self.replicas(),
                         dropped | {c["id"]: [c["replicas"]] for c in plan["clusters"]})

    def test_an_autoscaler_is_raised_or_removed_and_no_count_fights_it(self) -> None:
        self.write_shop()
        self.write_base(["Deployment", "HorizontalPodAutoscaler"], ("no",), "my \"base\"",
                        "namespace: edge\n")
        self.export("--workload", "autoscaler", "--name", "no", "--namespace", "edge",
                    "--base", "my \"base\"")
        self.assertEqual(self.replicas(),
                         {name: [9, n] if n else [0] for name, n in PLANNED.items()})

    def test_envoy_gateway_is_patched_and_keeps_its_other_settings(self) -> None:
        self.write_shop()
        self.write_base(["EnvoyProxy"])
        self.export("--workload", "envoy-gateway")
        self.assertEqual(self.replicas(), {name: [n] for name, n in PLANNED.items()})
        self.assertRegex(self.render("east"),
                         r"default: warn\s+provider:\s+kubernetes:\s+envoyDeployment:\s+replicas")

    def test_envoy_gateways_autoscaler_is_raised_or_removed(self) -> None:
        self.write_shop()
        self.write_base(["EnvoyProxy"])
        self.export("--workload", "envoy-autoscaler")
        self.assertEqual(self.replicas(), {name: [9, n] if n else [0]
                                           for name, n in PLANNED.items()})
        self.assertIn("metrics", self.render("east"))
        self.assertNotIn("envoyHpa", self.render("old"))

    def test_a_plain_count_is_warned_of_an_autoscaler_in_the_base(self) -> None:
        self.write_shop()
        self.write_base(["Deployment", "HorizontalPodAutoscaler"])
        self.assertIn("--workload autoscaler", self.export())
        self.assertNotIn("warning", self.export("--workload", "autoscaler"))

    def test_replica_types_are_workloads_of_their_own(self) -> None:
        self.write_shop()
        self.write_csv("shop/replica_types.csv",
                       "cluster,type,replica_cost,replica_rps,max_replicas",
                       [["east", "large", 120, 2500, 4]])
        self.solve("shop")
        self.write_base(["Deployment"], ("gateway", "gateway-large"))
        self.export()
        self.assertEqual(self.replicas(), {"east": [0, 1], "old": [0, 0]})
        (self.dir / "shop/replica_types.csv").unlink()
        self.write("plan.json", '{"format": 1, "clusters": [{"id": "east", "replicas": 2}]}')
        self.assertIn("no longer a replica type", self.export())
        self.assertEqual(self.replicas(), {"east": [2, 0], "old": [0, 0]})

    def test_zones_spread_each_kind_of_workload_and_keep_the_bases_own_settings(self) -> None:
        self.write_shop()
        self.write("plan.json", '{"format": 1, "clusters": [{"id": "east", "replicas": 3}]}')
        for workload, kinds in (("deployment", ["Deployment"]),
                                ("autoscaler", ["Deployment", "HorizontalPodAutoscaler"]),
                                ("envoy-gateway", ["EnvoyProxy"]),
                                ("envoy-autoscaler", ["EnvoyProxy"])):
            self.write_base(kinds)
            self.export("--workload", workload, "--zones", "3", "--failover-headroom", "0.9")
            text = self.render("east")
            self.assertEqual(self.replicas()["east"][-1], 3)
            self.assertEqual(text.count("gwplace/spread: gateway"), 2)
            self.assertRegex(text, r"maxSkew: 1\s+nodeTaintsPolicy: Honor\s+"
                                   r"topologyKey: topology.kubernetes.io/zone")
            self.assertIn("topologyKey: rack" if "Deployment" in kinds else "default: warn", text)

    def test_a_mistyped_name_fails_instead_of_changing_nothing(self) -> None:
        self.write_shop()
        self.write_base(list(VERSIONS))
        for workload in ("deployment", "autoscaler", "envoy-gateway", "envoy-autoscaler"):
            self.export("--workload", workload, "--name", "gatewya")
            self.assertNotEqual(self.kubectl("kustomize", "overlays/east").returncode, 0)

    def test_a_second_export_drains_what_the_first_opened(self) -> None:
        self.write_shop()
        self.write_base(["Deployment"])
        self.export()
        self.write("plan.json", '{"format": 1, "clusters": [{"id": "east", "replicas": 2}]}')
        for table in ("clusters", "latency"):  # The instance no longer knows `west`.
            path = self.dir / f"shop/{table}.csv"
            path.write_text(path.read_text().replace("west", "south"))
        self.assertIn("draining 'old', 'no' and 'west'", self.export())
        self.assertEqual(self.replicas(), {"east": [2], "west": [0], "no": [0], "old": [0]})

    def test_a_rendered_schedule_has_each_hours_replicas_through_a_week(self) -> None:
        east = [1 + abs(hour % 24 - 15) // (2 if hour < 120 else 4) for hour in range(168)]
        self.write_autoscaled([f"h{hour:03}" for hour in range(168)], east)
        monday = datetime(2024, 3, 4)
        for workload, kinds in (("deployment", ["Deployment"]),
                                ("autoscaler", ["Deployment", "HorizontalPodAutoscaler"])):
            self.write_base(kinds, extra="namespace: edge\n")
            self.export("--workload", workload, "--namespace", "edge", "--lead-time", "10",
                        "--time-zone", "Asia/Tokyo")
            text = self.render("east")
            self.assertEqual(re.findall(r"^kind: (\w+)", text, re.M),
                             ["Deployment", "ScaledObject"])
            self.assertEqual(text.count("namespace: edge"), 2)
            self.assertIn("timezone: Asia/Tokyo", text)
            self.assertRegex(text, r'value: "80"\s+metricType: Utilization\s+type: cpu')
            self.assertNotRegex(text, r"(?m)^  replicas:")
            for minute, counts in ((0, east), (49, east),
                                   (50, list(map(max, east, east[1:] + east[:1])))):
                times = [monday + timedelta(hours=hour, minutes=minute) for hour in range(168)]
                self.assertEqual(keda_model.asked(text, times), counts)
        self.assertIn("removed overlays/east/autoscaling.yaml", self.export("--scaling", "peak"))
        self.assertEqual(os.listdir(self.dir / "overlays/east"), ["kustomization.yaml"])

    def test_periods_that_are_no_times_render_an_autoscaler_for_each_workload(self) -> None:
        self.write_autoscaled(["quiet", "busy"], [2, 6])
        for workload, kinds in (("deployment", ["Deployment"]),
                                ("autoscaler", ["Deployment", "HorizontalPodAutoscaler"]),
                                ("envoy-gateway", ["EnvoyProxy"]),
                                ("envoy-autoscaler", ["EnvoyProxy"])):
            self.write_base(kinds)
            self.export("--workload", workload)
            self.assertEqual(self.replicas()["east"], [9, 2])
            # Five replicas would be at 57% in the busy period, which is over 1.1 x 51%.
            self.assertIn("averageUtilization: 51", self.render("east"))

    def test_a_refusal_writes_nothing(self) -> None:
        self.write_shop()
        self.assertIn("over its limit", self.export("--sla-scale", "0.5", status=5))
        self.write("overlays/west/kustomization.yaml", "# Mine\n")
        self.assertIn("not an earlier export", self.export(status=2))
        self.assertEqual(os.listdir(self.dir / "overlays"), ["west"])


def has_modern_kustomize() -> bool:
    case = Overlays()
    case.setUp()
    version = case.kubectl("version", "--client").stdout
    case.doCleanups()
    return not re.search(r"v1\.(1?\d|20)\.", version)


if not has_modern_kustomize():
    common.skip("kubectl is older than 1.21, and its Kustomize has no `replicas`")
common.main()
