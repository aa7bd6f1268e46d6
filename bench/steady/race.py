"""Races the command under steady routing against an earlier revision's, on one thread.

It needs GWPLACE_DATA_DIR. docs/reference/performance.md, "Steady routing", has the method.
"""

import argparse
import csv
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable, NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
from revisions import ROOT, checkout  # noqa: E402

# Each family's folder, and its flags.
FAMILIES: dict[str, tuple[str, list[str]]] = {
    "countries-day": ("countries-day", []),
    "countries-week": ("countries-week", []),
    "even-week": ("even-week", []),
    "even-world": ("even-world", []),
    "scaled-week": ("countries-week", ["--autoscale"]),
    "whole-day": ("countries-day", ["--single-source"]),
}
LIMITS = (1, 2, 5, 10, 20)
Table = list[list[str]]


class Run(NamedTuple):
    cost: float
    gap: float
    seconds: float
    status: str


def built(source: Path) -> Path:
    subprocess.run(["cmake", "--preset", "release"], cwd=source, check=True,
                   stdout=subprocess.DEVNULL)
    subprocess.run(["cmake", "--build", "build/release", "--target", "gwplace_cli"], cwd=source,
                   check=True, stdout=sys.stderr)
    return source / "build/release/bin/gwplace"


def rewrite(path: Path, change: Callable[[Table], Table]) -> None:
    with path.open(newline="") as file:
        table = change(list(csv.reader(file)))
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(table)


def prepared(name: str, data: Path, seed: int, scratch: Path) -> Path:
    """A seed moves each region's demand by up to 50%, and uneven prices by up to 5%."""
    folder = Path(shutil.copytree(data / FAMILIES[name][0], scratch / name,
                                  copy_function=shutil.copyfile))
    folder.chmod(0o700)
    dice = random.Random(f"{seed} {name}")

    def demand(table: Table) -> Table:
        for row in table[1:]:
            factor = dice.uniform(0.5, 1.5)
            row[1:] = [f"{float(cell) * factor:.1f}" for cell in row[1:]]
        return table

    def prices(table: Table) -> Table:
        columns = [table[0].index(column) for column in ("fixed_cost", "replica_cost")]
        for row in table[1:]:
            factor = dice.uniform(0.95, 1.05) if seed and not name.startswith("even") else 1
            for column in columns:
                row[column] = f"{float(row[column]) * factor:.2f}"
            if name == "scaled-week":
                row.append(f"{0.62 * float(row[columns[1]]):.2f}")
        table[0] += ["reserved_cost"] if name == "scaled-week" else []
        return table

    if seed:
        rewrite(folder / "demand.csv", demand)
    rewrite(folder / "clusters.csv", prices)
    return folder


def as_month(table: Table) -> Table:
    """744 hours that repeat the week, each up to 5% off."""
    dice = random.Random(0)
    return [["region", *(f"h{hour}" for hour in range(744))]] + [
        [row[0], *(f"{float(row[1 + hour % 168]) * dice.uniform(0.95, 1.05):.1f}"
                   for hour in range(744))] for row in table[1:]]


def solve(command: Path, instance: Path, limit: float, flags: list[str]) -> Run:
    start = time.monotonic()
    done = subprocess.run([command, "solve", instance, "--routing", "steady", "--format", "json",
                           "--time-limit", str(limit), *flags], capture_output=True, text=True)
    seconds = time.monotonic() - start
    result = json.loads(done.stdout)
    cost = result.get("cost") or float("inf")
    return Run(cost, 1 - result["lower_bound"] / cost, seconds, result["status"])


def race(name: str, folder: Path, ours: Path, theirs: Path, known: float | None) -> list[str]:
    """Prints a line, and returns the targets that it misses."""
    flags = FAMILIES[name][1]
    runs = {limit: solve(ours, folder, limit, flags) for limit in LIMITS}
    peer = {limit: solve(theirs, folder, limit, flags) for limit in (2, 10)}
    best = known or min(runs[20].cost, peer[10].cost,
                        solve(ours, folder, 20, [*flags, "--seed", "1"]).cost)
    above = {limit: 100 * (runs[limit].cost / best - 1) for limit in LIMITS}
    used = [100 * runs[limit].seconds / limit for limit in LIMITS[1:]]
    print(f"{name:15} {best:9.2f} | {above[2]:+6.2f}% {100 * (peer[2].cost / best - 1):+6.2f}% | "
          f"{above[10]:+6.2f}% {100 * (peer[10].cost / best - 1):+6.2f}% | "
          f"{100 * runs[10].gap:5.2f}% {100 * peer[10].gap:5.2f}% | "
          f"{min(used):3.0f}-{max(used):3.0f}% | {runs[20].cost:9.2f}", flush=True)
    costs = [runs[limit].cost for limit in LIMITS]
    rise = max(b / a - 1 for a, b in zip(costs, costs[1:]))
    targets = {"1% at 2 s": above[2] <= 1, "0.1% at 10 s": above[10] <= 0.1,
               "half the gap": runs[10].gap <= peer[10].gap / 2,
               "85 to 110% of the limit": 85 <= min(used) and max(used) <= 110,
               f"no rise ({rise:.4%})": rise <= 1e-9}
    return [f"{name}: {target}" for target, met in targets.items() if not met]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    parser.add_argument("--against", default="16924fe", help="a revision, or a built command")
    parser.add_argument("--seed", type=int, default=0, help="redraw demands and prices")
    options = parser.parse_args()
    if "GWPLACE_DATA_DIR" not in os.environ:
        print("skipped: GWPLACE_DATA_DIR is not set")
        return 0
    data = Path(os.environ["GWPLACE_DATA_DIR"]) / "instances"
    with (data / "steady.csv").open() as file:
        known = {row["instance"]: float(row["best_cost"]) for row in csv.DictReader(file)}
    ours = built(ROOT)
    theirs = Path(options.against)
    theirs = theirs if theirs.is_file() else built(checkout(options.against))
    misses = []
    print(f"{'ours, then its':15} {'best':>9} | {'above it at 2 s':15} | {'at 10 s':15} | "
          f"{'gap at 10 s':13} | {'time':8} | at 20 s")
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.families:
            folder = prepared(name, data, options.seed, Path(scratch))
            misses += race(name, folder, ours, theirs, None if options.seed else known[name])
        month = prepared("countries-week", data, options.seed, Path(scratch) / "month")
        rewrite(month / "demand.csv", as_month)
        run = solve(ours, month, 1, [])
        print(f"744 periods in 1 s: {run.status}, gap {100 * run.gap:.1f}%, {run.seconds:.2f} s")
        misses += ["744 periods"] if run.status != "feasible" else []
    for case in sorted((ROOT / "tests/steady/cases").glob("*.json")):
        run = solve(ours, case, 2, [])
        print(f"{case.name}: {run.status}, {run.seconds:.2f} s")
        misses += [case.name] if run.status != "optimal" else []
    print("missed:", "; ".join(misses) or "nothing")
    return 0


if __name__ == "__main__":
    sys.exit(main())
