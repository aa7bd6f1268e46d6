"""Follows a newcomer on Wikimedia's traffic: `init` on the first week, a solve, and the backtest.

It needs GWPLACE_DATA_DIR. Flags that it does not know, such as `--headroom 0.6 --zones 3`, go to
`solve` and to both backtests.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WEEK = 168
# `init` takes traffic by country, and the file names each of six sites after a cloud region.
ALIASES = ("ap-southeast-2=AU,eu-central-1=DE,eu-west-3=FR,"
           "us-east-1=US,us-east-2=US,us-west-1=US")


def percent(figures: dict | None, key: str) -> str:
    return "" if not figures or figures[key] is None else f"{figures[key]:.1%}"


def show(name: str, figures: dict, bill: float | None, remark: str = "") -> None:
    cells = [percent(figures, "over_headroom"), percent(figures, "peak_utilisation"),
             percent(figures["after_loss"], "peak_utilisation"),
             percent(figures["after_zone_loss"], "peak_utilisation"),
             "" if bill is None else f"{bill:,.0f}"]
    print(f"{name:16}" + "".join(f"{cell:>14}" for cell in cells), remark, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--command", default=ROOT / "build/release/bin/gwplace")
    parser.add_argument("--alias", default=ALIASES, help="the country of each site")
    parser.add_argument("--init", default="", help="more flags for init, as --init='--sla-ms 80'")
    parser.add_argument("--walk", default="", help="for the walk alone, as --walk='--margins 1,2'")
    options, further = parser.parse_known_args()
    if "GWPLACE_DATA_DIR" not in os.environ:
        sys.exit("GWPLACE_DATA_DIR is not set")
    source = Path(os.environ["GWPLACE_DATA_DIR"], "data/wikimedia/requests.csv")
    header, *hours = source.read_text().splitlines(keepends=True)
    reading = ["--alias", options.alias, "--counts-per", "second"]

    def run(*arguments: str | Path) -> str:
        done = subprocess.run([options.command, *arguments], capture_output=True, text=True)
        if done.returncode not in (0, 5):
            sys.exit(done.stderr)
        return done.stdout

    with tempfile.TemporaryDirectory() as scratch:
        first, later, edge, plan = (Path(scratch, name)
                                    for name in ("first.csv", "later.csv", "edge", "plan.json"))
        first.write_text(header + "".join(hours[:WEEK]))
        later.write_text(header + "".join(hours[WEEK:]))
        run("init", "--traffic", first, "--output", edge, *reading, *shlex.split(options.init))
        run("solve", edge, "--time-limit", "10", "--output", plan, *further)
        cost = json.loads(plan.read_text())["cost_breakdown"]
        backtest = ["backtest", edge, "--format", "json", *reading, *further]

        titles = ("over headroom", "peak", "after a loss", "zone down", "bill")
        print(" " * 16 + "".join(f"{title:>14}" for title in titles))
        show("the first plan", json.loads(run(*backtest, plan, "--trace", later)),
             sum(cost.get(part, 0) for part in ("fixed", "replica", "traffic", "change")))
        start = time.monotonic()
        walk = json.loads(run(*backtest, "--trace", source, "--train", "7days",
                              *shlex.split(options.walk)))
        for margin in walk["margins"]:
            show(f"weekly, x {margin['demand_scale']}", margin, margin["bill"],
                 margin["why_no_plan"] or "")
        print(walk["advice"])
        print(f"The walk took {time.monotonic() - start:.1f} s for {walk['windows']} windows.")


if __name__ == "__main__":
    main()
