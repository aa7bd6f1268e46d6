"""Runs `init` and a bare `solve` on a drawn week of traffic, and judges the plan.

docs/how-to/init.md, "The defaults", has the targets. The exit code is 1 if one is missed.
"""

import argparse
import csv
import json
import math
import random
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

# Each country with a rough longitude, from the busiest down.
COUNTRIES = """US -92  IN 79  BR -46  DE 10  GB -2  JP 137  FR 3  ID 110  CA -85  KR 127  MX -100
    IT 12  ES -3  AU 145  NL 5  TR 32  PL 19  VN 106  PH 122  TH 101  AR -61  CO -75  SE 16  ZA 27
    NG 7  EG 31  SA 44  AE 55  SG 104  MY 103  TW 121  HK 114  CL -71  PE -77  PK 71  BD 90  UA 32
    RO 25  CZ 16  CH 8  AT 15  BE 4  PT -9  IE -7  NO 10  DK 11  FI 25  NZ 174  IL 35  GR 23  HU 19
    KE 37  MA -7  KZ 71  GH -1  EC -79  DZ 3  LK 80  RS 21  CR -84""".split()
LONGITUDES = dict(zip(COUNTRIES[::2], map(float, COUNTRIES[1::2])))
HOURS = 168
DETOUR_MS = 30

Traffic = dict[str, list[float]]  # Requests a second, by country and hour.
Rows = dict[str, dict[str, str]]


class Figures(NamedTuple):
    seconds: float
    detoured: float
    least_route: float
    least_backup: float
    after_zone: float
    allowed_after_zone: float
    even_zones: bool
    mean_ms: float
    gap: float
    clusters: int
    bill: float
    price_of_a_ms: float

    def misses(self) -> list[str]:
        met = {"time": self.seconds <= 15,
               "detours": self.detoured <= 0.03,
               "shares": min(self.least_route, self.least_backup) >= 0.05 - 1e-6,
               "zones": self.even_zones and self.after_zone <= self.allowed_after_zone + 1e-6,
               "gap": self.gap <= 0.05}
        return [name for name in met if not met[name]]


def draw_traffic(dice: random.Random, mean_rps: float) -> Traffic:
    """Sizes fall with the rank. Each country peaks in its own afternoon, and less at weekends."""
    sizes = [dice.lognormvariate(0, 0.5) / (rank + 1) for rank in range(len(LONGITUDES))]
    traffic: Traffic = {}
    for (code, longitude), size in zip(LONGITUDES.items(), sizes):
        swing, busiest, weekend = dice.uniform(0.4, 0.7), dice.gauss(15, 1.5), dice.uniform(0.7, 1)
        traffic[code] = []
        for hour in range(HOURS):
            local = hour + longitude / 15
            wave = 1 + swing * math.cos((local - busiest) * math.pi / 12)
            rps = mean_rps * size / sum(sizes) * wave * (weekend if local % HOURS >= 120 else 1)
            traffic[code].append(round(3600 * rps * dice.lognormvariate(0, 0.05)) / 3600)
    return traffic


def write_traffic(traffic: Traffic, path: Path) -> None:
    lines = [f"2026-03-{2 + hour // 24:02}T{hour % 24:02}:00:00Z,{code},{3600 * rps[hour]:.0f}\n"
             for hour in range(HOURS) for code, rps in traffic.items()]
    path.write_text("time,country,requests\n" + "".join(lines))


def read_rows(path: Path) -> Rows:
    """By the first column."""
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    return {next(iter(row.values())): row for row in csv.DictReader(lines)}


def write_prices(dice: random.Random, clusters: Rows, path: Path) -> None:
    """Invented. Egress is dearer outside North America and Europe, as it is in the clouds."""
    lines = []
    for name, row in clusters.items():
        cheap = float(row["lat"]) > 32 and float(row["lon"]) < 30
        egress = dice.uniform(0.08, 0.09) if cheap else dice.uniform(0.10, 0.18)
        lines.append(f"{name},{dice.uniform(120, 170 if cheap else 220):.2f},{egress:.3f}\n")
    path.write_text("region,price_per_month,egress_per_gb\n" + "".join(lines))


def round_trip_ms(one: dict[str, str], other: dict[str, str]) -> float:
    """The `fitted` model of docs/how-to/latency.md."""
    lat1, lon1, lat2, lon2 = (math.radians(float(row[key]))
                              for row in (one, other) for key in ("lat", "lon"))
    half = (math.sin((lat2 - lat1) / 2) ** 2
            + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2)
    return 16.7 + 2 * 6371 * math.asin(math.sqrt(half)) / 50.9


def judge(traffic: Traffic, folder: Path, plan: Any, seconds: float) -> Figures:
    clusters, regions = read_rows(folder / "clusters.csv"), read_rows(folder / "regions.csv")
    settings = {name: row["value"] for name, row in read_rows(folder / "settings.csv").items()}
    zones = int(settings["zones"])
    replicas = {cluster["id"]: cluster["replicas"] for cluster in plan["clusters"]}
    loads = {name: [0.0] * HOURS for name in replicas}
    total = sum(sum(rps) for rps in traffic.values())
    routed = detoured = mean_ms = 0.0
    for route in plan["routes"]:
        region = regions[route["region"]]
        rps = [route["fraction"] * all_rps for all_rps in traffic[region["geo_codes"][-2:]]]
        loads[route["cluster"]] = [a + b for a, b in zip(loads[route["cluster"]], rps)]
        ms = round_trip_ms(region, clusters[route["cluster"]])
        nearest_ms = min(round_trip_ms(region, clusters[name]) for name in replicas)
        assert abs(ms - route["latency_ms"]) < 0.01, route
        share = sum(rps) / total
        routed += share
        mean_ms += share * ms
        detoured += share if ms > nearest_ms + DETOUR_MS else 0
    assert abs(routed - 1) < 1e-6, f"the plan routes {routed} of the traffic"

    def after_zone(name: str) -> float:
        left = replicas[name] - math.ceil(replicas[name] / zones)
        capacity = left * float(clusters[name]["replica_rps"])
        return max(loads[name]) / capacity if capacity > 0 else math.inf

    return Figures(
        seconds, detoured, min(route["fraction"] for route in plan["routes"]),
        min((backup["fraction"] for route in plan["routes"] for backup in route.get("backups", [])),
            default=1),
        max(map(after_zone, replicas)), float(settings["failover_headroom"]),
        all(count % zones == 0 for count in replicas.values()), mean_ms,
        1 - plan["lower_bound"] / plan["cost"], len(replicas), plan["bill"],
        float(settings["latency_price"]) / plan["bill"])


def measure(arguments: argparse.Namespace, seed: int, scratch: Path) -> Figures:
    def gwplace(*words: str) -> None:
        done = subprocess.run([arguments.command.resolve(), *words], cwd=scratch, text=True,
                              capture_output=True, timeout=600)
        if done.returncode != 0:
            sys.exit(f"gwplace {' '.join(words)} ended with {done.returncode}:\n{done.stderr}")

    dice = random.Random(seed)
    traffic = draw_traffic(dice, arguments.rps)
    write_traffic(traffic, scratch / "traffic.csv")
    init = ["init", "--force", "--traffic", "traffic.csv", *shlex.split(arguments.init)]
    if arguments.response_kb:
        gwplace(*init, "--output", "edge")
        write_prices(dice, read_rows(scratch / "edge/clusters.csv"), scratch / "prices.csv")
        init += ["--prices", "prices.csv", "--response-kb", arguments.response_kb]
    start = time.monotonic()
    gwplace(*init, "--output", "edge")
    gwplace("solve", "edge", "--output", "plan.json")
    seconds = time.monotonic() - start
    plan = json.loads((scratch / "plan.json").read_text())
    return judge(traffic, scratch / "edge", plan, seconds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", type=Path, help="an optimised gwplace")
    parser.add_argument("seeds", type=int, nargs="+")
    parser.add_argument("--rps", type=float, default=50_000, help="the mean of all traffic")
    parser.add_argument("--response-kb", help="also draw prices of machines and of egress")
    parser.add_argument("--init", default="", help="further flags, as in --init='--providers aws'")
    parser.add_argument("--keep", type=Path, help="leave each seed's files in this folder")
    arguments = parser.parse_args()
    print("seed  seconds  detoured  route  backup  zone lost  mean ms     gap  clusters"
          "       bill  a ms  missed")
    print("goal     15.0     3.00%   5.0%    5.0%                      5.00%")
    missed = False
    for seed in arguments.seeds:
        with tempfile.TemporaryDirectory() as temporary:
            scratch = (arguments.keep or Path(temporary)) / str(seed)
            scratch.mkdir(parents=True, exist_ok=True)
            f = measure(arguments, seed, scratch)
        print(f"{seed:4} {f.seconds:8.1f} {f.detoured:9.2%} {f.least_route:6.1%} "
              f"{f.least_backup:7.1%} {f.after_zone:10.1%} {f.mean_ms:8.1f} {f.gap:7.2%} "
              f"{f.clusters:9} {f.bill:10,.0f} {f.price_of_a_ms:5.2%}  {' '.join(f.misses())}",
              flush=True)
        missed = missed or bool(f.misses())
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
