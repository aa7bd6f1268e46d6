"""What each header of the library includes."""

import re
import subprocess
from functools import cache
from pathlib import Path

INCLUDE = Path(__file__).resolve().parents[2] / "include"


def headers() -> list[str]:
    return sorted(path.relative_to(INCLUDE).as_posix() for path in INCLUDE.rglob("*.[hi]pp"))


def text_of(header: str) -> str:
    return (INCLUDE / header).read_text(encoding="utf-8")


@cache
def includes(header: str, compiled: bool = False) -> list[str]:
    """Header-only, an `.ipp` is the end of its header. In compiled mode it is no part of it."""
    found = re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', text_of(header), re.M)
    twin = header[:-len("ipp")] + ("ipp" if compiled else "hpp")
    return [name for name in found if name != twin and not name.endswith(".inc")]


def is_ours(name: str) -> bool:
    return name.startswith("gwplace/")


def is_public(header: str) -> bool:
    """A front door, or a header that declares something outside `detail`."""
    declares = re.search(r"^namespace gwplace(::testing)? \{", text_of(header), re.M) is not None
    return (header.endswith(".hpp") and "/detail/" not in header
            and (header.count("/") == 1 or declares))


def is_standard(name: str) -> bool:
    return re.fullmatch(r"[a-z_]+", name) is not None


def closure(header: str, compiled: bool = False) -> set[str]:
    """Everything that `header` includes, directly or not. It holds `header` only on a cycle."""
    found: set[str] = set()
    todo = list(includes(header, compiled))
    while todo:
        name = todo.pop()
        if name not in found:
            found.add(name)
            todo += includes(name, compiled) if is_ours(name) else []
    return found


def precompiled(clang: list[str], header: str, folder: str) -> list[str]:
    """Flags that save parsing `header` again. They hide nothing from a unit that includes it."""
    built = str(Path(folder, "header.pch"))
    subprocess.run([*clang, "-fpch-instantiate-templates", "-xc++-header", str(INCLUDE / header),
                    "-o", built], check=True)
    return ["-include-pch", built]
