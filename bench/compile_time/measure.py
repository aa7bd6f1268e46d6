#!/usr/bin/env python3
"""Times a host that includes gwplace.hpp and solves, against its standard headers alone.

Prints the least processor time of a few compiles, and the ratio. The target is 3.
"""

import argparse
import os
import resource
import shutil
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests/headers"))
from includes import INCLUDE, closure, is_standard  # noqa: E402

HOST = """#include <gwplace/gwplace.hpp>
int main() {
  const gwplace::Instance<> instance{
      {{"east", 72, 248, 1200, 20}}, {{"boston", 2500, 50}}, {{"boston", "east", 9.0}}};
  return gwplace::PLACER<>{}.solve(instance).ok() ? 0 : 1;
}
"""


def seconds(command: list[str], source: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([*command, "-std=c++20", f"-I{INCLUDE}", "-c", "-xc++", "-", "-o", os.devnull],
                   input=source, text=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compilers", nargs="+", default=["g++", "clang++"])
    parser.add_argument("--levels", nargs="+", default=["0", "2"], help="of optimisation")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()

    standard = sorted(name for name in closure("gwplace/gwplace.hpp") if is_standard(name))
    sources = {
        "standard headers": "".join(f"#include <{n}>\n" for n in standard) + "int main() {}\n",
        "include only": "#include <gwplace/gwplace.hpp>\nint main() {}\n",
        "GreedyPlacer": HOST.replace("PLACER", "GreedyPlacer"),
        "SearchPlacer": HOST.replace("PLACER", "SearchPlacer"),
    }
    print(f"{'':14}" + "".join(f"{name:>18}" for name in sources))
    for compiler in filter(shutil.which, args.compilers):
        for level in args.levels:
            command = [compiler, f"-O{level}"]
            times = [min(seconds(command, source) for _ in range(args.runs))
                     for source in sources.values()]
            cells = (f"{time:.2f} s {time / times[0]:4.1f}x" for time in times)
            print(f"{' '.join(command):14}" + "".join(f"{cell:>18}" for cell in cells), flush=True)


if __name__ == "__main__":
    main()
