"""`helm template` renders a small chart with the planned replicas."""
import json
import os
import re
import subprocess

import common

HELM = common.find_tool("helm")
TEMPLATE = """
apiVersion: apps/v1
kind: Deployment
metadata: {name: gateway}
spec:
  paused: {{ .Values.paused }}
  {{- if not ENABLED }}
  replicas: {{ REPLICAS }}
  {{- end }}
{{- if ENABLED }}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata: {name: gateway}
spec:
  minReplicas: {{ MIN }}
  maxReplicas: {{ MAX }}
  cpu: {{ CPU }}
{{- end }}
"""
USUAL = {"REPLICAS": "replicaCount", "ENABLED": "autoscaling.enabled",
         "MIN": "autoscaling.minReplicas", "MAX": "autoscaling.maxReplicas",
         "CPU": "autoscaling.targetCPUUtilizationPercentage"}


class Values(common.Case):
    def write_chart(self, keys):
        """Its own values have an autoscaler, which the export must turn off for a count."""
        text, values = TEMPLATE, {"paused": False}
        for (word, key), value in zip(keys.items(), (77, True, 1, 2, 99)):
            *parents, last = key.split(".")
            text = text.replace(word, "(index .Values " +
                                " ".join(map(json.dumps, key.split("."))) + ")")
            place = values
            for parent in parents:
                place = place.setdefault(parent, {})
            place[last] = value
        self.write("chart/Chart.yaml", "apiVersion: v2\nname: gateway\nversion: 1.0.0\n")
        self.write("chart/values.yaml", json.dumps(values))
        self.write("chart/templates/all.yaml", text)

    def export(self, *flags, status=0):
        return self.gwplace("export", "helm", "shop", "plan.json", "--output", "values", *flags,
                            status=status)

    def rendered(self, folder="values"):
        counts = {}
        for path in (self.dir / folder).glob("*.yaml"):
            done = subprocess.run([HELM, "template", "edge", "chart", "--values", path], text=True,
                                  env={"HOME": str(self.dir), "KUBECONFIG": os.devnull},
                                  cwd=self.dir, capture_output=True)
            self.assertEqual(done.returncode, 0, done.stderr)
            self.assertIn("paused: false", done.stdout)
            counts[path.stem] = [int(n) for n in re.findall(r"(?:eplicas|cpu): (\d+)", done.stdout)]
        return counts

    def test_the_solved_example_renders_with_its_replicas(self):
        plan = common.steady_plan("cluster")
        self.write("plan.json", json.dumps(plan))
        self.write_chart(USUAL)
        self.gwplace("export", "helm", common.STOREFRONT, "plan.json", "--strict", "-o", "values")
        dropped = {name: [0] for name, row in common.storefront("clusters").items()
                   if int(row["current_replicas"] or 0) > 0}
        self.assertEqual(self.rendered(),
                         dropped | {c["id"]: [c["replicas"]] for c in plan["clusters"]})

    def test_any_keys_carry_a_floor_for_the_charts_autoscaler(self):
        self.write_shop()
        keys = {"REPLICAS": "edge-proxy.size", "ENABLED": "edge-proxy.hpa.on",
                "MIN": "edge-proxy.hpa.1", "MAX": "edge.y", "CPU": "edge-proxy.hpa.cpu"}
        self.write_chart(keys)
        flags = zip(("--replicas-key", "--autoscaling-key", "--min-key", "--max-key", "--cpu-key"),
                    keys.values())
        self.export("--autoscaler", *(word for pair in flags for word in pair))
        self.assertEqual(self.rendered(), {"east": [3, 9, 99], "west": [1, 9, 99], "no": [1, 9, 99],
                                           "old": [0]})

    def test_an_autoscaled_plan_scales_on_load_and_is_held_at_its_peak_meanwhile(self):
        self.write_autoscaled(["quiet", "busy"], [2, 6])
        self.write_chart(USUAL)
        self.assertRegex(self.export(), "warning: .*runs 1 pod.*'east'")
        self.assertEqual(self.rendered(), {"east": [2, 9, 51], "no": [1], "old": [0]})
        self.assertEqual(self.rendered("values/grow"), {"east": [6, 9, 51], "no": [1]})
        self.assertNotIn("warning", self.export())
        self.assertIn("export to Kustomize", self.export("--scaling", "schedule", status=2))
        self.export("--strict", "--scaling", "peak")
        self.assertIn("runs 1 pod", self.export("--strict", status=5))

    def test_zones_give_the_chart_a_constraint_and_the_label_that_it_selects(self):
        self.write_shop()
        self.write("plan.json", '{"format": 1, "clusters": [{"id": "east", "replicas": 3}]}')
        self.write_chart(USUAL)
        self.write("chart/templates/pod.yaml", """
{{- $spread := first .Values.topologySpreadConstraints }}
{{- if deepEqual $spread.labelSelector.matchLabels .Values.podLabels }}
kind: Pod
spec: {replicas: {{ $spread.maxSkew }} }
{{- end }}""")
        self.export("--zones", "3")
        self.assertEqual(sorted(self.rendered()["east"]), [1, 3])

    def test_a_second_export_drains_the_first_and_grows_for_the_mix(self):
        self.write_shop()
        self.write_chart(USUAL)
        self.export()
        (self.dir / "plan.json").rename(self.dir / "old.json")
        self.write("plan.json", '{"format": 1, "clusters": [{"id": "east", "replicas": 2}]}')
        self.export("--previous-plan", "old.json")
        self.assertEqual(self.rendered(), {"east": [2], "west": [0], "no": [0], "old": [0]})
        self.assertEqual(self.rendered("values/grow"), {"east": [3], "west": [1], "no": [1]})
        self.export()
        self.assertEqual(self.rendered("values/grow"), {"east": [2]})


common.main()
