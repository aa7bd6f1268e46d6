"""Each public header compiles alone. usage: alone.py COMPILER FLAG...

They are tried in compiled mode, where each gets the least from what it includes. GWPLACE_HEADERS
chooses any headers instead, by a part of their path.
"""

import os
import subprocess
import sys

from includes import INCLUDE, headers, is_public

COMPILED = ["-DGWPLACE_COMPILED", "-DGWPLACE_COMPILED_MILP", "-DGWPLACE_COMPILED_JSON"]


def compiles(name: str) -> bool:
    command = [*sys.argv[1:], *COMPILED, "-std=c++20", "-Werror", "-fsyntax-only", f"-I{INCLUDE}",
               "-xc++", "-"]
    return subprocess.run(command, input=f"#include <{name}>\n", text=True).returncode == 0


def main() -> int:
    part = os.environ.get("GWPLACE_HEADERS")
    chosen = [name for name in headers() if (part in name if part else is_public(name))]
    failed = [name for name in chosen if not compiles(name)]
    print(f"{len(chosen) - len(failed)} of {len(chosen)} headers compile alone", *failed, sep="\n")
    return 1 if failed or not chosen else 0


if __name__ == "__main__":
    sys.exit(main())
