"""Times `gwplace backtest` on a year of five-minute samples for 60 regions, with every loss.

The time is the whole command's, reading included. The target is 5 s.
"""

import argparse
import json
import math
import random
import resource
import subprocess
import tempfile
import time
from datetime import datetime, timezone
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
REGIONS = [f"region-{i}" for i in range(60)]
CLUSTERS = [f"cluster-{j}" for j in range(30)]
START, STEP, SAMPLES = 1767225600, 300, 365 * 288
TARGET_SECONDS = 5


def write_case(folder: Path, draw: random.Random) -> None:
    """Every cluster is open, and each region has three routes with two backups each."""
    instance = {
        "format": 1,
        "settings": {"routing": "steady", "survive": "cluster"},
        "clusters": [{"id": j, "fixed_cost": 100, "replica_cost": 100, "replica_rps": 1000,
                      "max_replicas": 99} for j in CLUSTERS],
        "regions": [{"id": i, "rps": 2000, "sla_ms": 100} for i in REGIONS],
        "latency": [{"region": i, "cluster": j, "latency_ms": 50}
                    for i in REGIONS for j in CLUSTERS]}
    routes = []
    for region in REGIONS:
        *own, first, second = draw.sample(CLUSTERS, 5)
        backups = [{"cluster": first, "fraction": 0.5}, {"cluster": second, "fraction": 0.5}]
        routes += [{"region": region, "cluster": j, "fraction": share, "backups": backups}
                   for j, share in zip(own, (0.5, 0.25, 0.25))]
    plan = {"format": 1, "routes": routes,
            "clusters": [{"id": j, "replicas": 20} for j in CLUSTERS]}
    (folder / "instance.json").write_text(json.dumps(instance))
    (folder / "plan.json").write_text(json.dumps(plan))


def write_trace(path: Path, shape: str, rates: list[list[str]]) -> None:
    seconds = range(START, START + SAMPLES * STEP, STEP)
    times = [datetime.fromtimestamp(t, timezone.utc).strftime("%Y-%m-%dT%H:%M:%SZ")
             for t in seconds]
    with path.open("w") as out:
        if shape == "by-time":
            out.write(",".join(["time", *REGIONS]) + "\n")
            out.writelines(",".join(row) + "\n" for row in zip(times, *rates))
        elif shape == "by-region":
            out.write(",".join(["region", *times]) + "\n")
            out.writelines(",".join([i, *row]) + "\n" for i, row in zip(REGIONS, rates))
        elif shape == "long":
            out.write("time,region,rps\n")
            for when, *row in zip(times, *rates):
                out.writelines(f"{when},{i},{rps}\n" for i, rps in zip(REGIONS, row))
        else:
            series = [{"metric": {"region": i}, "values": list(zip(seconds, row))}
                      for i, row in zip(REGIONS, rates)]
            out.write(json.dumps({"status": "success",
                                  "data": {"resultType": "matrix", "result": series}},
                                 separators=(",", ":")))


def processor_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def main() -> None:
    shapes = ["by-time", "by-region", "long", "prometheus"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--command", default=ROOT / "build/release/bin/gwplace")
    parser.add_argument("--shapes", nargs="+", choices=shapes, default=shapes)
    parser.add_argument("--keep", type=Path, help="a folder to leave the files in")
    options = parser.parse_args()
    draw = random.Random(0)
    rates = [[f"{(1500 + 700 * math.sin(2 * math.pi * k / 288 + i)) * draw.uniform(0.8, 1.2):.1f}"
              for k in range(SAMPLES)] for i in range(len(REGIONS))]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(options.keep or scratch)
        folder.mkdir(exist_ok=True)
        write_case(folder, draw)
        print(f"{'shape':12}{'MB':>6}{'wall s':>8}{'CPU s':>8}")
        for shape in options.shapes:
            trace = folder / f"{shape}.{'json' if shape == 'prometheus' else 'csv'}"
            write_trace(trace, shape, rates)
            wall, processor = time.monotonic(), processor_seconds()
            output = subprocess.check_output(
                [options.command, "backtest", folder / "instance.json", folder / "plan.json",
                 "--trace", trace, "--format", "json"])
            wall, processor = time.monotonic() - wall, processor_seconds() - processor
            found = json.loads(output)
            assert found["samples"] == SAMPLES and found["after_loss"], found
            print(f"{shape:12}{trace.stat().st_size / 1e6:6.0f}{wall:8.2f}{processor:8.2f}"
                  + ("  over the target" if wall > TARGET_SECONDS else ""), flush=True)


if __name__ == "__main__":
    main()
