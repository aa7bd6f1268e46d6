"""Runs clang-tidy on every source file of the repository, a translation unit at a time.

A test area is one unit that includes its .cpp files, so the library is parsed once for all of them.
HeaderFilterRegex makes the included files report, and a file that no unit reaches is an error.
"""

import argparse
import json
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def included_sources(unit: Path) -> set[Path]:
    return {Path(name) for name in re.findall(r'#include "(/.*\.cpp)"', unit.read_text())}


def tidy(build: Path, unit: Path) -> bool:
    started = time.monotonic()
    command = ["clang-tidy", "--quiet", "-p", str(build), f"--config-file={ROOT / '.clang-tidy'}"]
    if included_sources(unit):
        command.append("--checks=-bugprone-suspicious-include")
    run = subprocess.run([*command, str(unit)], capture_output=True, text=True)
    print(f"{time.monotonic() - started:4.0f} s  {unit.relative_to(ROOT)}", flush=True)
    if run.returncode != 0:
        print(run.stdout + run.stderr, flush=True)
    return run.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a folder with compile_commands.json")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--only", default="", help="only the units whose path holds this text")
    args = parser.parse_args()

    commands = json.loads((args.build / "compile_commands.json").read_text())
    units = sorted({Path(entry["file"]) for entry in commands})
    # Generated units count only where they include sources. Those of the compiled mode hold .ipp
    # files, which tests/headers reaches anyway.
    build = args.build.resolve()
    units = [unit for unit in units
             if build not in unit.parents or (unit.exists() and included_sources(unit))]
    reached = set(units).union(*map(included_sources, units))
    tracked = subprocess.check_output(["git", "ls-files", "*.cpp"], cwd=ROOT, text=True).split()
    missed = [name for name in tracked if ROOT / name not in reached]
    for name in missed:
        print(f"{name} is in no target, so clang-tidy cannot check it")

    chosen = [unit for unit in units if args.only in str(unit)]
    with ThreadPoolExecutor(args.jobs) as pool:
        passed = list(pool.map(lambda unit: tidy(args.build, unit), chosen))
    return 0 if all(passed) and not missed else 1


if __name__ == "__main__":
    sys.exit(main())
