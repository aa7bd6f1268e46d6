"""What the checks with outside tools share. Arguments: the gwplace command, and examples/data."""
import csv
import functools
import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import unittest
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Callable, NoReturn, Sequence

GWPLACE = str(Path(sys.argv[1]).resolve())
DATA = Path(sys.argv[2]).resolve()
STOREFRONT = str(DATA / "storefront")
CASES = Path(__file__).resolve().parents[1] / "cases"
HEADROOM = 0.8
TOOLS = os.environ.get("GWPLACE_TOOLS", "")  # A conda environment, which goes before the PATH.


def skip(reason: str) -> NoReturn:
    print(f"skipped: {reason}")
    sys.exit(77)


def missing(name: str) -> NoReturn:
    if os.environ.get("GWPLACE_REQUIRE_TOOLS"):
        sys.exit(f"{name} is not installed, and GWPLACE_REQUIRE_TOOLS is set")
    skip(f"{name} is not installed")


def find_tool(*names: str) -> str:
    folders = [os.path.join(TOOLS, "bin")] if TOOLS else []
    path = os.pathsep.join(folders + [os.environ.get("PATH", ""), "/usr/sbin"])
    for name in names:
        if found := shutil.which(name, path=path):
            return found
    missing(names[0])


def free_ports(count: int) -> list[int]:
    with ExitStack() as held:
        return [held.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
                for _ in range(count)]


def start_server(at_end: Callable[..., object], folder: Path, command: Sequence[str],
                 env: dict[str, str]) -> "subprocess.Popen[bytes]":
    """It gets none of the user's settings. `at_end` takes what stops it, last first."""
    with open(folder / (Path(command[0]).name + ".log"), "w") as log:
        process = subprocess.Popen(command, env={"HOME": str(folder), **env}, stdout=log,
                                   stderr=log)
    at_end(process.wait)
    at_end(process.kill)
    return process


def main() -> None:
    """Further arguments go to unittest."""
    unittest.main(argv=sys.argv[:1] + sys.argv[3:], verbosity=2)


class Case(unittest.TestCase):
    """Each test has a scratch folder, in which the command runs."""

    def setUp(self) -> None:
        self.dir = Path(tempfile.mkdtemp(prefix="gwplace-"))
        self.addCleanup(shutil.rmtree, self.dir, ignore_errors=True)

    def write(self, name: str, text: str) -> None:
        (self.dir / name).parent.mkdir(parents=True, exist_ok=True)
        (self.dir / name).write_text(text, encoding="utf-8")

    def write_csv(self, name: str, header: str, rows: Sequence[Sequence[object]]) -> None:
        self.write(name, header + "\n")
        with open(self.dir / name, "a", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)

    def gwplace(self, *arguments: str, status: int = 0) -> str:
        """Returns the command's messages."""
        done = subprocess.run([GWPLACE, *arguments], cwd=self.dir, capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr

    def solve(self, *instance: str) -> Any:
        self.gwplace("solve", *instance, "--format", "json", "--output", "plan.json")
        return json.loads((self.dir / "plan.json").read_text(encoding="utf-8"))

    def write_shop(self, endpoint: str = "192.0.2.{}") -> None:
        """`shop`, and a `plan.json` that splits Boston 70 to 30 and drops the cluster `old`."""
        now = {"east": 2, "west": 0, "no": 0, "old": 4, "spare": 0}
        self.write_csv(
            "shop/clusters.csv",
            "id,fixed_cost,replica_cost,replica_rps,max_replicas,current_replicas,endpoint",
            [[name, 50, 100, 1250, 9, count, endpoint.format(k + 1)]
             for k, (name, count) in enumerate(now.items())])
        self.write_csv("shop/regions.csv", "id,rps,sla_ms,cidrs,geo_codes",
                       [["boston", 1000, 80, "10.1.0.0/16|10.3.0.0/16", "US-MA"],
                        ["47", 500, 100, "2001:db8::/32|10.1.2.0/24", "NO|continent:EU"]])
        self.write_csv("shop/latency.csv", "region," + ",".join(now),
                       [["boston", 10, 70, 90, 12, 14], ["47", 95, 150, 5, 99, 99]])
        self.write("plan.json", json.dumps({
            "format": 1,
            "clusters": [{"id": "east", "replicas": 3}, {"id": "west", "replicas": 1},
                         {"id": "no", "replicas": 1}],
            "routes": [{"region": "boston", "cluster": "east", "fraction": 0.7},
                       {"region": "boston", "cluster": "west", "fraction": 0.3},
                       {"region": "47", "cluster": "no", "fraction": 1}]}))

    def write_autoscaled(self, periods: list[str], east: list[int]) -> None:
        """A fleet that `export` routes itself. `no` has the same count throughout."""
        self.write_shop()
        self.write("shop/settings.csv", "setting,value\nautoscale,true\n")
        self.write_csv("shop/demand.csv", ",".join(["region"] + periods),
                       [["boston"] + [600 * count for count in east], ["47"] + [1] * len(east)])
        self.write("plan.json", json.dumps({"clusters": [
            {"id": "east", "replicas": max(east), "replicas_by_period": east},
            {"id": "no", "replicas": 1}]}))

    def copy_storefront(self, table: str, change: Callable[[Any], object]) -> None:
        """`shop`, in which `change` has edited the list of one table's rows."""
        shutil.copytree(STOREFRONT, self.dir / "shop", dirs_exist_ok=True)
        rows = list(storefront(table).values())
        change(rows)
        self.write_csv(f"shop/{table}.csv", ",".join(rows[0]), [list(r.values()) for r in rows])


def storefront(table: str) -> dict[str, dict[str, str]]:
    """The rows of one of the example's files, by id."""
    with open(DATA / "storefront" / f"{table}.csv", encoding="utf-8") as file:
        lines = [line for line in file if not line.startswith("#")]
    return {row["id"]: row for row in csv.DictReader(lines)}


@functools.cache
def steady_plan(survive: str) -> Any:
    """The example's steady plan, as examples/data/README.md solves it."""
    done = subprocess.run([GWPLACE, "solve", STOREFRONT, "--routing", "steady", "--survive",
                           survive, "--gap", "0.02", "--format", "json"],
                          capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def losses(plan: Any, by: str) -> list[set[str]]:
    """No cluster, and then the example's open ones, grouped by a column: `id` or `provider`."""
    clusters = storefront("clusters")
    groups: dict[str, set[str]] = {"": set()}
    for cluster in plan["clusters"]:
        groups.setdefault(clusters[cluster["id"]][by], set()).add(cluster["id"])
    return list(groups.values())


def planned_splits(plan: Any, down: set[str]) -> dict[str, dict[str, float]]:
    """By region, what the routes and their backups come to while some clusters are down."""
    splits: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for route in plan["routes"]:
        takers = route["backups"] if route["cluster"] in down else [route | {"fraction": 1}]
        for taker in takers:
            splits[route["region"]][taker["cluster"]] += route["fraction"] * taker["fraction"]
    return splits


def utilisations(plan: Any, splits: dict[str, dict[str, float]]) -> dict[str, float]:
    """Of the example's clusters, when each region's demand is split so."""
    clusters, regions = storefront("clusters"), storefront("regions")
    return {c["id"]: sum(float(regions[name]["rps"]) * split.get(c["id"], 0)
                         for name, split in splits.items()) /
            (c["replicas"] * float(clusters[c["id"]]["replica_rps"])) for c in plan["clusters"]}


def allowed_clusters(plan: Any, region: str) -> set[str]:
    """The example's open clusters that the region's `allowed` permits."""
    clusters = storefront("clusters")
    countries = storefront("regions")[region]["allowed"]
    return {c["id"] for c in plan["clusters"]
            if not countries or clusters[c["id"]]["country"] in countries.split("|")}
