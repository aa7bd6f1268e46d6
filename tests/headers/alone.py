"""Each public header compiles alone. usage: alone.py CLANG FLAG...

They are tried in compiled mode, where each gets the least from what it includes. GWPLACE_HEADERS
chooses any headers instead, by a part of their path.
"""

import os
import subprocess
import sys
import tempfile

from includes import INCLUDE, closure, headers, is_public, precompiled

COMPILED = ["-DGWPLACE_COMPILED", "-DGWPLACE_COMPILED_MILP", "-DGWPLACE_COMPILED_JSON"]
COMMAND = [*sys.argv[1:], *COMPILED, "-std=c++20", "-Werror", f"-I{INCLUDE}"]
COMMON = "gwplace/model/instance.hpp"  # Most headers include it, and it is most of their time.


def compiles(name: str, common: list[str]) -> bool:
    flags = common if COMMON in closure(name, compiled=True) else []
    command = [*COMMAND, *flags, "-fsyntax-only", "-xc++", "-"]
    return subprocess.run(command, input=f"#include <{name}>\n", text=True).returncode == 0


def main() -> int:
    part = os.environ.get("GWPLACE_HEADERS")
    chosen = [name for name in headers() if (part in name if part else is_public(name))]
    with tempfile.TemporaryDirectory() as folder:
        common = precompiled(COMMAND, COMMON, folder)
        failed = [name for name in chosen if not compiles(name, common)]
    print(f"{len(chosen) - len(failed)} of {len(chosen)} headers compile alone", *failed, sep="\n")
    return 1 if failed or not chosen else 0


if __name__ == "__main__":
    sys.exit(main())
