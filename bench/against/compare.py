#!/usr/bin/env python3
"""Races the working tree against an earlier revision, on the instances of main.cpp.

The two builds take turns, so that a busy spell of the machine slows them alike. Exits with 1 if
they prove different answers. Instances on outside data need GWPLACE_DATA_DIR.
"""

import argparse
import math
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))
from revisions import ROOT, checkout  # noqa: E402

SLOWER = 1.5


@dataclass
class Record:
    status: str
    stop_reason: str
    cost: float
    nodes: int
    seconds: float

    def proved(self) -> bool:
        return self.status in ("optimal", "infeasible")

    def finished(self) -> bool:
        return self.stop_reason != "time_limit"


class Recorder:
    def __init__(self, program: Path) -> None:
        self.process = subprocess.Popen([program, "solve"], text=True, bufsize=1,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def solve(self, name: str) -> Record:
        assert self.process.stdin and self.process.stdout
        print(name, file=self.process.stdin)
        status, reason, cost, nodes, seconds = self.process.stdout.readline().split()
        return Record(status, reason, float(cost), int(nodes), float(seconds))


def program_for(revision: str | None) -> Path:
    if revision and Path(revision).is_file():
        return Path(revision).resolve()
    build = ROOT / "build/against" / (revision or "here")
    root = checkout(revision) if revision else ROOT
    subprocess.run(["cmake", "-S", HERE, "-B", build, "-GNinja", "-DCMAKE_BUILD_TYPE=Release",
                    f"-DGWPLACE_ROOT={root}"], check=True, stdout=sys.stderr)
    subprocess.run(["cmake", "--build", build], check=True, stdout=sys.stderr)
    return build / "bench_record"


def race(name: str, old: Recorder, new: Recorder) -> tuple[Record, Record]:
    """An instance that looks slower runs twice more, and keeps each side's least time."""
    before, after = old.solve(name), new.solve(name)
    for _ in range(2):
        if before.finished() and after.seconds > SLOWER * before.seconds:
            before.seconds = min(before.seconds, old.solve(name).seconds)
            after.seconds = min(after.seconds, new.solve(name).seconds)
    return before, after


def disagree(old: Record, new: Record) -> bool:
    same = old.status == new.status and math.isclose(old.cost, new.cost, rel_tol=2e-9)
    return old.proved() and new.proved() and not same


def summary(family: str, pairs: list[tuple[Record, Record]]) -> str:
    """Times count where either side finished."""
    ratios = [new.seconds / old.seconds for old, new in pairs if old.finished() or new.finished()]
    same = sum(old.nodes == new.nodes for old, new in pairs if old.finished())
    unfinished = [sum(not pair[side].finished() for pair in pairs) for side in (0, 1)]
    return (f"{family:26}{len(pairs):6}{same:12}{unfinished[0]:8} ->{unfinished[1]:3}"
            f"{geometric_mean(ratios or [1]):12.3f}{max(ratios, default=1):8.2f}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", help="a revision, or a bench_record that is built already")
    parser.add_argument("new", nargs="?", help="likewise; by default, the working tree")
    parser.add_argument("--only", default="", help="a pattern for the instances' names")
    args = parser.parse_args()

    programs = [program_for(args.old), program_for(args.new)]
    names = subprocess.check_output([programs[1]], text=True).splitlines()
    recorders = [Recorder(program) for program in programs]
    families: dict[str, list[tuple[Record, Record]]] = {}
    for name in filter(re.compile(args.only).search, names):
        old, new = race(name, *recorders)
        families.setdefault(name.split("/")[0], []).append((old, new))
        if disagree(old, new) or new.seconds > SLOWER * old.seconds:
            print("DISAGREES" if disagree(old, new) else "slower", name, old, new, flush=True)
    everything = [pair for pairs in families.values() for pair in pairs]
    print(f"{'':26}{'cases':>6}{'same nodes':>12}{'timed out':>14}{'time ratio':>12}{'worst':>8}")
    for family, pairs in [*families.items(), ("all", everything)]:
        print(summary(family, pairs))
    return 1 if any(disagree(*pair) for pair in everything) else 0


if __name__ == "__main__":
    sys.exit(main())
