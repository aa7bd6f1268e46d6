"""Each header compiles alone. usage: alone.py COMPILER FLAG..."""

import os
import subprocess
import sys

from includes import INCLUDE, headers


def main() -> int:
    chosen = [name for name in headers() if os.environ.get("GWPLACE_HEADERS", "") in name]
    command = [*sys.argv[1:], "-std=c++20", "-Werror", "-fsyntax-only", f"-I{INCLUDE}",
               "-xc++", "-"]
    failed = [name for name in chosen
              if subprocess.run(command, input=f"#include <{name}>\n", text=True).returncode != 0]
    print(f"{len(chosen) - len(failed)} of {len(chosen)} headers compile alone", *failed, sep="\n")
    return 1 if failed or not chosen else 0


if __name__ == "__main__":
    sys.exit(main())
