"""Compiles or runs every fenced block of README.md and docs/.

A `cpp` block is #include lines and then statements. It runs in a scratch folder that has a copy of
examples/data. The `sh` blocks of a page run in order in one such folder, with `gwplace` on PATH;
a command must exit with 0, or with N if it ends in `# exit N`. A comment on the line before a
block changes that:

    <!-- from: FILE -->       an excerpt of a file that is built; a `// ...` line skips lines
    <!-- file: NAME -->       saved in the scratch folder for the blocks after it
    <!-- not run: REASON -->  a command that installs, builds or benchmarks

The files of each tutorial are a whole project, which tests/packaging builds and runs.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests/headers"))
from includes import precompiled  # noqa: E402

PLAIN_LANGUAGES = {"text", "csv", "json", "yaml", "math"}
FENCE = re.compile(r"^(?:[ ]*<!-- (from|file|not run): (.+?) -->\n+)?([ ]*)```(.*)\n"
                   r"((?:.*\n)*?)[ ]*```$", re.M)


@dataclass
class Block:
    page: Path
    line: int
    language: str
    mark: str
    argument: str
    lines: list[str]

    def __str__(self) -> str:
        return f"{self.page}:{self.line}"

    def runs_as(self, language: str) -> bool:
        return self.language == language and not self.mark

    def includes(self) -> list[str]:
        return [line for line in self.lines if line.startswith("#include")]


def read_blocks(root: Path) -> list[Block]:
    blocks = []
    for page in [*root.glob("README.md"), *sorted(root.glob("docs/**/*.md"))]:
        text = page.read_text(encoding="utf-8")
        for match in FENCE.finditer(text):
            mark, argument, indent, language, body = match.groups("")
            lines = [line.removeprefix(indent) for line in body.splitlines()]
            first = text.count("\n", 0, match.start(5)) + 1
            blocks.append(Block(page, first, language.strip(), mark, argument, lines))
    return blocks


def unit(blocks: list[Block]) -> str:
    """One program, which runs the block whose position is its argument."""
    includes = dict.fromkeys(line for block in blocks for line in block.includes())
    source = ["#undef NDEBUG", "#include <cassert>", "#include <cstdlib>", *includes]
    for k, block in enumerate(blocks):
        source += [f"static void snippet_{k}() {{", f'#line {block.line} "{block.page}"']
        source += ["" if line in includes else line for line in block.lines] + ["}"]
    source += ["int main(int, char** argv) {", "  switch (std::atoi(argv[1])) {"]
    source += [f"  case {k}: snippet_{k}(); return 0;" for k in range(len(blocks))]
    return "\n".join([*source, "  }", "  return 1;", "}", ""])


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="gwplace-docs-") as folder:
        shutil.copytree(ROOT / "examples/data", Path(folder, "examples/data"))
        yield Path(folder)


def save(block: Block) -> str:
    name = block.argument
    return "\n".join([f"mkdir -p \"$(dirname '{name}')\"", f"cat >'{name}' <<'END_OF_BLOCK'",
                      *block.lines, "END_OF_BLOCK"])


def commands(block: Block) -> str:
    script = "\n".join(block.lines)
    expecting = r'status=0; { \1; } || status=$?; test "$status" = \2'
    return re.sub(r"^((?:.*\\\n)*.*?)\s*# exit (\d+)$", expecting, script, flags=re.M)


def run(where: str, script: list[str], path: str) -> list[str]:
    """A list with the failure of a shell script in a scratch folder, or an empty one."""
    with scratch() as folder:
        done = subprocess.run(["bash", "-exo", "pipefail", "-c", "\n".join(script)], cwd=folder,
                              env={**os.environ, "PATH": path}, stdin=subprocess.DEVNULL,
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, timeout=600)
    last = done.stderr.decode(errors="replace").splitlines()[-12:]
    return ["\n    ".join([f"{where} exits with {done.returncode}", *last])] * bool(done.returncode)


def is_excerpt(block: Block) -> bool:
    source = ROOT / block.argument
    if not source.is_file():
        return False
    parts = re.split(r"^\s*(?://|#) \.\.\.$", "\n".join(block.lines), flags=re.M)
    pattern = ".*".join(re.escape(" ".join(part.split())) for part in parts)
    return re.search(pattern, " ".join(source.read_text(encoding="utf-8").split())) is not None


def static_faults(block: Block) -> list[str]:
    if block.mark == "from":
        return [] if is_excerpt(block) else [f"{block} is no excerpt of {block.argument}"]
    if block.language == "json":
        try:
            json.loads("\n".join(block.lines))
        except ValueError as error:
            return [f"{block} is not JSON: {error}"]
    if (block.language in PLAIN_LANGUAGES or block.language == "sh" or block.mark == "file"
            or block.runs_as("cpp")):
        return []
    return [f"{block}: nothing checks this block (language '{block.language}')"]


def run_all(blocks: list[Block], program: str, gwplace: Path) -> list[str]:
    path = f"{gwplace.parent}{os.pathsep}{os.environ['PATH']}"
    faults = [fault for block in blocks for fault in static_faults(block)]
    for k, block in enumerate(block for block in blocks if block.runs_as("cpp")):
        files = [save(b) for b in blocks
                 if b.page == block.page and b.mark == "file" and b.line < block.line]
        faults += run(str(block), [*files, f"'{program}' {k}"], path)
    for page in dict.fromkeys(block.page for block in blocks):
        script = [save(b) if b.mark == "file" else commands(b) for b in blocks
                  if b.page == page and (b.mark == "file" or b.runs_as("sh"))]
        faults += run(str(page), script, path)
    return faults


def compile_alone(blocks: list[Block], compiler: list[str]) -> list[str]:
    """The shared program would hide a block that lacks one of its own includes."""
    groups: dict[frozenset[str], list[Block]] = {}
    for block in blocks:
        ours = frozenset(line for line in block.includes() if "gwplace/" in line)
        groups.setdefault(ours, []).append(block)
    command = [*compiler, "-std=c++20", "-w"]
    faults = []
    with tempfile.TemporaryDirectory() as folder:
        whole = precompiled(command, "gwplace/gwplace.hpp", folder)
        for ours, group in groups.items():
            flags = whole if "#include <gwplace/gwplace.hpp>" in ours else []
            if subprocess.run([*command, *flags, "-fsyntax-only", "-xc++", "-"], input=unit(group),
                              text=True).returncode != 0:
                faults.append(f"one of these lacks an include: {', '.join(map(str, group))}")
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=Path, default=ROOT, help="holds README.md and docs/")
    parser.add_argument("--write", type=Path, help="write the program's source")
    parser.add_argument("--run", nargs=2, metavar=("PROGRAM", "GWPLACE"))
    parser.add_argument("--alone", nargs=argparse.REMAINDER, help="Clang and its flags")
    args = parser.parse_args()
    blocks = read_blocks(args.pages)
    programs = [block for block in blocks if block.runs_as("cpp")]
    if args.write:
        # Left alone if it is the same, so that an edit of the prose compiles nothing.
        if not args.write.exists() or args.write.read_text(encoding="utf-8") != unit(programs):
            args.write.write_text(unit(programs), encoding="utf-8")
        return 0
    faults = (run_all(blocks, args.run[0], Path(args.run[1])) if args.run
              else compile_alone(programs, args.alone))
    print(*faults, f"{len(blocks)} blocks, {len(faults)} faults", sep="\n")
    return 1 if faults or not blocks else 0


if __name__ == "__main__":
    sys.exit(main())
