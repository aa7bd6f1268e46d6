"""The flags and JSON keys that the command gained in 1.2. usage: command.py GWPLACE

It is frozen, as host.cpp is: add to it, but edit no line.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAM = Path(sys.argv.pop(1)).resolve()
STRAIN = "over_headroom over_capacity peak_utilisation peak_time peak_failure after_loss"


class Command(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        shutil.copytree(Path(__file__).parent / "files", self.folder, dirs_exist_ok=True)
        (self.folder / "trace.csv").write_text(
            "time,Hub\n2026-03-02,2400\n2026-03-03,2400\n2026-03-04,4500\n2026-03-05,2400\n")

    def call(self, line, code=0):
        done = subprocess.run([PROGRAM, *line.split()], cwd=self.folder, capture_output=True,
                              text=True, timeout=300)
        self.assertEqual(done.returncode, code, f"{line}\n{done.stderr}")
        return done.stdout

    def answer(self, line, code=0):
        return json.loads(self.call(f"{line} --format json", code))

    def has(self, found, keys):
        self.assertEqual([key for key in keys.split() if key not in found], [])

    def test_solve(self):
        result = self.answer("solve nearest.json --routing steady --zones 2 --min-share 10% "
                             "--max-moved 0.5 --current nearest-plan.json")
        self.assertAlmostEqual(result["cost"], 1964)
        self.has(result, "moved_share coded_notes input")
        self.has(result["coded_notes"][0], "code severity text")
        self.has(result["input"], "regions clusters periods first_period last_period span_seconds "
                                  "peak_rps fixed_cost replica_cost latency_ms text")
        result = self.answer("solve nearest.json --routing nearest --nearest-margin-ms 2 "
                             "--times-in +09:00 --date-order dmy")
        self.assertAlmostEqual(result["cost"], 1506)

    def test_check(self):
        self.call("check folder plan.json")
        result = self.answer("check folder", 5)
        self.assertEqual(result["violations"][0]["kind"], "zone")
        self.assertEqual(result["assumed_routing"], "current")
        for state in "normal", "after_loss":
            self.has(result["nearest_utilisation"][state], "cluster utilisation period failure")

    def test_compare(self):
        rows = self.answer("compare nearest.json")["routings"]
        self.assertEqual([row["routing"] for row in rows], ["free", "steady", "nearest"])
        self.call("compare nearest.json --no-routings")

    def test_diff(self):
        change = self.answer("diff folder nearest-plan.json plan.json")
        self.assertAlmostEqual(change["moved_share"], 0.2)
        self.has(change, "old new change changes moves notes coded_notes")
        self.has(change["change"], "clusters replicas bill cost mean_latency_ms p95_latency_ms")
        self.has(change["moves"][0], "region from to fraction rps")

    def test_backtest(self):
        trace = "--trace trace.csv --alias Hub=boston --trace-scale 1"
        replay = self.answer(f"backtest folder plan.json {trace} --time-zone UTC "
                             "--first-day monday")
        self.assertEqual(replay["samples"], 4)
        self.has(replay, f"{STRAIN} peak_cluster unserved_share after_zone_loss coded_notes")
        self.has(replay["clusters"][0], f"id {STRAIN}")
        walk = self.answer(f"backtest nearest.json {trace} --train 2samples --margins 1,2 "
                           "--tolerate 1% --max-windows 2")
        self.assertEqual(walk["recommended_demand_scale"], 2)
        self.has(walk, "advice tolerated_share windows windows_left_out")
        self.has(walk["margins"][0], "demand_scale bill gap windows_without_plan why_no_plan")
        self.call(f"report folder --plan plan.json {trace} --output report.html")

    def test_init(self):
        self.call("init --output edge --city-domains --headroom 0.5 --failover-headroom 0.7 "
                  "--zones 2 --min-share 0.1 --latency-price 1 --time-limit 20 --gap 0.02")
        self.call("convert edge --output edge.json")
        settings = json.loads((self.folder / "edge.json").read_text())["settings"]
        self.assertEqual([settings[key] for key in ("zones", "min_share", "time_limit", "gap")],
                         [2, 0.1, 20, 0.02])

    def test_export(self):
        plan = "nearest.json nearest-plan.json --strict"
        dns = ("--domain example.com --health-protocol https --health-path /healthz "
               "--health-host gw.example.com")
        for line, file in [
                (f"kustomize {plan} --previous-plan plan.json --no-cpu-trigger", "rollout.sh"),
                (f"helm {plan} --previous-plan plan.json --autoscaler --replicas-key n "
                 "--autoscaling-key hpa.on --min-key hpa.min --max-key hpa.max --cpu-key hpa.cpu "
                 "--spread-key spread --pod-labels-key labels", "east.yaml"),
                (f"gdnsd {plan} {dns}", "config"),
                (f"terraform {plan} {dns} --zone-id Z1", "gwplace.tf.json"),
                (f"cloudflare {plan} {dns} --account-id {'a' * 32} --zone-id {'b' * 32}",
                 "cloudflare.tf.json")]:
            target = line.split()[0]
            with self.subTest(target):
                self.call(f"export {line} --output {target}")
                self.assertTrue((self.folder / target / file).is_file())

    def test_flags_that_need_other_files(self):
        self.has(self.call("solve --help"), "--where")
        self.has(self.call("init --help"), "--where --price-where --times-in --date-order")
        self.has(self.call("backtest --help"), "--period-minutes")


if __name__ == "__main__":
    unittest.main()
