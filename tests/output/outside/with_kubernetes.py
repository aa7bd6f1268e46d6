"""rollout.sh, on a real API server with real controllers, never takes away a pod that is needed."""
import itertools
import json
import socket
import subprocess
import tempfile
import time
import unittest
from contextlib import ExitStack
from pathlib import Path

import common
from control_plane import KUBECTL, ControlPlane, autoscaler, deployment, path_of, resource

SHELLCHECK = common.find_tool("shellcheck")
CLUSTERS = ("east", "west")
HPA = "HorizontalPodAutoscaler"
# Were this a command anywhere, it would leave a file behind.
FOLDER = "-o 'a\" $(touch hit) `touch hit`;*"
serial = itertools.count()
plane = None


def setUpModule():
    global plane
    cleanup = ExitStack()
    unittest.addModuleCleanup(cleanup.close)
    folder = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="gwplace-"))
    plane = ControlPlane(Path(folder), cleanup)


class Rollouts(common.Case):
    def prepare(self, workload, names=("gateway",)):
        """Two empty clusters, and a base for them."""
        self.workload, number = workload, next(serial)
        self.spaces = {cluster: f"{cluster}-{number}" for cluster in CLUSTERS}
        closed = socket.socket()
        self.addCleanup(closed.close)
        closed.bind(("127.0.0.1", 0))
        self.env = plane.environment(plane.kubeconfig(
            self.dir, list(self.spaces.values()), closed=closed.getsockname()[1]))
        for space in self.spaces.values():
            plane.put("", resource("Namespace", space, {}))
        base = []
        for name in names:
            if workload.startswith("envoy"):
                base.append(resource("EnvoyProxy", name, {"provider": {"type": "Kubernetes"}}))
                self.add_gateways(name)
            else:
                base.append(deployment(name, 1))
            if workload == "autoscaler":
                base.append(autoscaler(name, name, minReplicas=1, maxReplicas=2))
        self.write("base/all.yaml", "\n---\n".join(map(json.dumps, base)))
        self.write("base/kustomization.yaml", "resources: [all.yaml]\n")

    def add_gateways(self, name):
        """One cluster names its proxy in the Gateway, and the other in its class."""
        east, west = self.spaces.values()
        plane.put("", resource("GatewayClass", f"{west}-{name}", {
            "parametersRef": {"name": name, "namespace": west}}))
        for space, own in ((east, {"infrastructure": {"parametersRef": {"name": name}}}),
                           (west, {})):
            plane.put(space, resource("Gateway", "for-" + name,
                                      {"gatewayClassName": f"{west}-{name}", **own}))

    def export(self, east, west, *flags):
        """Each cluster has a count for the night and one for the day, and a region of its own."""
        self.planned = {"east": east, "west": west}
        periods = ["00:00", "12:00"]
        self.write("shop.json", json.dumps({
            "format": 1, "settings": {"autoscale": True},
            "clusters": [{"id": cluster, "fixed_cost": 1, "replica_cost": 1, "replica_rps": 1250,
                          "max_replicas": 14} for cluster in CLUSTERS],
            "regions": [{"id": "near-" + cluster, "sla_ms": 50} for cluster in CLUSTERS],
            "latency": [{"region": "near-" + cluster, "cluster": cluster, "latency_ms": 9}
                        for cluster in CLUSTERS],
            "demand": [{"period": period, "rps": {"near-" + cluster: 900 * counts[k]
                                                  for cluster, counts in self.planned.items()}}
                       for k, period in enumerate(periods)]}))
        self.write("plan.json", json.dumps({"clusters": [
            {"id": cluster, "replicas": max(counts), "replicas_by_period": counts}
            for cluster, counts in self.planned.items() if max(counts) > 0]}))
        self.export_files("shop.json", "plan.json", *flags)

    def export_files(self, *arguments):
        return self.gwplace("export", "kustomize", *arguments, "--strict", "--workload",
                            self.workload, "--output", "./" + FOLDER)

    def start(self, *arguments):
        contexts = [word for cluster, space in self.spaces.items()
                    if (self.dir / FOLDER / cluster).exists()
                    for word in ("--context", f"{cluster}={space}")]
        return subprocess.Popen(["sh", f"../{FOLDER}/rollout.sh", *contexts, *arguments],
                                cwd=self.dir / "base", env=self.env, text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    def script(self, *arguments, status=0):
        with self.start("--timeout", "180", *arguments) as process:
            output = process.communicate()[0]
        self.assertEqual(process.returncode, status, output)
        self.assertEqual(list(self.dir.rglob("hit")), [])
        return output

    def apply(self, cluster, *flags):
        """Without the script."""
        done = subprocess.run([KUBECTL, "apply", "-k", self.dir / FOLDER / cluster, "--context",
                               self.spaces[cluster], *flags], env=self.env, capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        plane.settle(self.spaces[cluster])

    def apply_all(self, *flags):
        for cluster in CLUSTERS:
            self.apply(cluster, *flags)

    def ready(self):
        for space in self.spaces.values():
            plane.settle(space)
        return [len(plane.ready[space]) for space in self.spaces.values()]

    def versions(self):
        return [(item["metadata"]["name"], item["metadata"]["generation"],
                 item["metadata"].get("annotations")) for space in self.spaces.values()
                for item in plane.get("Deployment", space)["items"]]

    def roll_out(self, scaling, *flags):
        before = {cluster: plane.observe(space) for cluster, space in self.spaces.items()}
        self.script("grow", *flags)
        for cluster, space in self.spaces.items():
            items = plane.get("Deployment", space)["items"]
            self.assertGreaterEqual(sum(item["status"].get("readyReplicas", 0) for item in items),
                                    max(self.planned[cluster]), cluster)
            plane.settle(space)
            self.assertLessEqual(before[cluster], plane.ready[space], cluster)
        self.script("shrink", *flags)
        for cluster, space in self.spaces.items():
            plane.settle(space)
            counts = self.planned[cluster]
            varies = len(set(counts)) > 1 and scaling != "peak"
            floor = min(counts) if varies else max(counts)
            self.assertGreaterEqual(plane.fewest[space], min(len(before[cluster]), floor), cluster)
            scaled = varies or (self.workload.endswith("autoscaler") and floor > 0)
            self.assertEqual([(item["spec"]["minReplicas"], item["spec"]["maxReplicas"])
                              for item in plane.get(HPA, space)["items"]], [(floor, 14)] * scaled)
            self.assertEqual(len(plane.get("ScaledObject", space)["items"]),
                             varies and scaling == "schedule")
            if not scaled:
                self.assertEqual(len(plane.ready[space]), floor, cluster)

    def go_through_every_scaling(self, workload, *flags):
        """Between them, the two clusters go from each way of scaling to another, and from 0."""
        self.prepare(workload)
        self.export([4, 4], [6, 6])
        self.apply_all(*flags)
        steps = [("schedule", [2, 5], [0, 0]), ("load", [2, 4], [2, 3]),
                 ("schedule", [3, 3], [2, 4]), ("peak", [3, 6], [1, 2])]
        for scaling, east, west in steps:
            scaling = "load" if "envoy" in workload and scaling == "schedule" else scaling
            with self.subTest(scaling=scaling, east=east, west=west):
                self.export(east, west, "--scaling", scaling)
                self.roll_out(scaling, *flags)

    def test_a_deployment_on_the_server_side(self):
        self.go_through_every_scaling("deployment", "--server-side")

    def test_an_autoscaler(self):
        self.go_through_every_scaling("autoscaler")

    def test_envoy_gateway_on_the_server_side(self):
        self.go_through_every_scaling("envoy-gateway", "--server-side")

    def test_envoy_gateways_autoscaler(self):
        self.go_through_every_scaling("envoy-autoscaler")

    def test_ten_pods_stay_when_an_autoscaler_takes_over_and_a_plain_apply_would_leave_one(self):
        for flags in ([], ["--server-side"]):
            self.prepare("autoscaler")
            for space in self.spaces.values():
                subprocess.run([KUBECTL, "apply", "--context", space, "-f", "-", *flags],
                               input=json.dumps(deployment("gateway", 10)).encode(), env=self.env,
                               check=True, capture_output=True)
            self.assertEqual(self.ready(), [10, 10])
            self.export([14, 14], [14, 14])
            east, west = self.spaces.values()
            before = plane.observe(east)
            self.script("grow", "--skip", "west", *flags)
            self.assertEqual(self.ready(), [14, 10])
            self.assertLessEqual(before, plane.ready[east])
            with plane.changes("Deployment", west) as watch:
                self.apply("west", *flags)
                counts = (json.loads(line)["object"]["spec"]["replicas"] for line in watch)
                self.assertEqual(next(count for count in counts if count != 10), 1)

    def test_the_overlays_pass_server_side_apply_without_force(self):
        for workload in ("deployment", "autoscaler", "envoy-gateway", "envoy-autoscaler"):
            self.prepare(workload)
            for east in ([2, 2], [2, 4], [3, 5]):
                self.export(east, [1, 1])
                self.apply("east", "--server-side")
                self.assertGreaterEqual(self.ready()[0], east[0])

    def test_grow_waits_and_times_out_and_shrink_does_not_go_first(self):
        for workload in ("autoscaler", "envoy-gateway"):
            self.prepare(workload)
            self.export([3, 3], [2, 2])
            self.apply_all()
            self.export([1, 1], [5, 5])
            plane.paused.add(self.spaces["west"])
            self.assertRegex(self.script("grow", "--timeout", "1", status=1),
                             r"do not switch DNS\nwest: '\S+' has [02] of 5 pods ready")
            self.assertIn("run grow first", self.script("shrink", status=1))
            self.assertEqual(len(plane.ready[self.spaces["east"]]), 3)
            with self.start("grow") as process:
                self.addCleanup(process.kill)
                self.assertTrue(any("2 of 5 pods ready" in line for line in process.stdout))
                time.sleep(1.5)
                self.assertIsNone(process.poll())
                plane.paused.clear()
                self.assertIn("The pods are ready", process.communicate()[0])
            self.assertEqual((process.returncode, self.ready()), (0, [3, 5]))

    def test_a_proxy_that_no_gateway_uses_is_never_ready(self):
        self.prepare("envoy-gateway")
        plane.put(self.spaces["east"], resource("Gateway", "for-gateway", {
            "gatewayClassName": "none", "infrastructure": {"parametersRef": {"name": "other"}}}))
        plane.put(self.spaces["west"],
                  deployment("squid", 1, labels={"app.kubernetes.io/component": "proxy"}))
        self.export([1, 1], [0, 0])
        self.assertIn("east: there is no Deployment for 'gateway'",
                      self.script("grow", "--timeout", "1", status=1))

    def test_a_dry_run_or_a_fault_in_any_cluster_changes_nothing_and_a_second_run_neither(self):
        self.prepare("deployment")
        self.export([2, 2], [3, 3])
        self.apply_all()
        before = self.versions()
        self.export([2, 4], [2, 2])
        self.assertIn("would run kubectl apply", self.script("grow", "--dry-run"))
        self.assertIn("would run kubectl apply", self.script("shrink", "--dry-run"))
        for phase in ("grow", "shrink"):
            self.assertIn("west: 'kubectl api-versions' failed",
                          self.script(phase, "--context", "west=closed", status=1))
        self.script("grow", "--context", "west=$(touch hit)", status=1)
        plane.put(self.spaces["west"], autoscaler("mine", "gateway", minReplicas=3, maxReplicas=3))
        self.assertIn("'mine' would undo the overlay", self.script("grow", status=1))
        self.assertEqual(self.versions(), before)
        plane.call("DELETE", path_of(HPA, self.spaces["west"], "mine"))
        for phase, counts in (("grow", [4, 3]), ("shrink", [4, 2])):
            self.script(phase)
            self.assertEqual(self.ready(), counts)
            pods = [plane.observe(space) for space in self.spaces.values()]
            self.script(phase)
            self.assertEqual(self.ready(), counts)
            self.assertEqual([plane.ready[space] for space in self.spaces.values()], pods)

    def test_the_script_passes_shellcheck_and_refuses_bad_arguments(self):
        self.prepare("deployment")
        self.export([1, 2], [1, 1])
        subprocess.run([SHELLCHECK, "--shell", "sh", self.dir / FOLDER / "rollout.sh"], check=True)
        for arguments in ([], ["grow", "shrink"], ["grow", "--skip"], ["grow", "--skip", "*"],
                          ["grow", "--context", "east="], ["grow", "--context", "north=a"],
                          ["grow", "--timeout", "a[$(touch hit)]"], ["grow", "--force"]):
            self.assertIn("rollout: ", self.script(*arguments, status=2))

    def test_the_namespace_is_that_of_the_base_and_a_renamed_workload_stops_it(self):
        self.prepare("deployment")
        west = self.spaces["west"]
        self.write("base/kustomization.yaml", f"resources: [all.yaml]\nnamespace: {west}\n")
        self.export([3, 3], [0, 0])
        self.script("grow")
        self.export([1, 1], [0, 0])
        self.script("grow")
        self.assertEqual(self.ready(), [0, 3])
        self.export([1, 2], [0, 0])
        self.assertIn("export with that --namespace", self.script("grow", status=1))
        self.write("base/kustomization.yaml", "resources: [all.yaml]\nnamePrefix: new-\n")
        self.export([1, 1], [0, 0])
        self.assertIn("its final --name", self.script("grow", status=1))

    def write_swap(self, name, north, south, fleet):
        self.write(name, json.dumps({"format": 1, "clusters": fleet, "routes": [
            {"region": region, "cluster": cluster, "fraction": 1}
            for region, cluster in (("north", north), ("south", south))]}))

    def test_two_regions_that_swap_clusters_and_sizes_fit_in_either_meanwhile(self):
        self.prepare("deployment", ("gateway", "gateway-large"))
        self.write_csv("shop/clusters.csv", "id,fixed_cost,replica_cost,replica_rps,max_replicas",
                       [[cluster, 1, 1, 1250, 9] for cluster in CLUSTERS])
        self.write_csv("shop/regions.csv", "id,rps,sla_ms",
                       [["north", 3000, 9], ["south", 2000, 9]])
        self.write_csv("shop/latency.csv", "region,east,west", [["north", 1, 1], ["south", 1, 1]])
        self.write_swap("old.json", "east", "west",
                        [{"id": "east", "replicas": 3}, {"id": "west", "replicas": 2}])
        self.export_files("shop", "old.json")
        self.apply_all()
        for space in self.spaces.values():  # The type is new.
            plane.call("PATCH", path_of("Deployment", space, "gateway-large"),
                       {"spec": {"replicas": 0}})
            plane.settle(space)
            plane.call("DELETE", path_of("Deployment", space, "gateway-large"))
        self.write_csv("shop/replica_types.csv",
                       "cluster,type,replica_cost,replica_rps,max_replicas",
                       [["east", "large", 1, 2500, 4]])
        self.write_swap("new.json", "west", "east", [
            {"id": "east", "replicas": 1, "types": [{"type": "large", "replicas": 1}]},
            {"id": "west", "replicas": 3}])
        self.export_files("shop", "new.json", "--previous-plan", "old.json")
        self.script("grow")
        self.assertEqual(self.ready(), [5, 5])
        self.script("shrink")
        self.assertEqual(self.ready(), [1, 3])


common.main()
