"""Earlier revisions of this repository, for the benchmarks that race against one."""

import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def checkout(revision: str) -> Path:
    """The files of a revision, under build/."""
    commit = subprocess.check_output(["git", "rev-parse", "--short", f"{revision}^{{commit}}"],
                                     cwd=ROOT, text=True).strip()
    folder = ROOT / "build/revisions" / commit
    if not (folder / "include").is_dir():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder
