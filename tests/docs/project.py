"""Saves the `<!-- file: NAME -->` blocks of a tutorial, so that its project can be built."""

import argparse
from pathlib import Path

from snippets import ROOT, read_blocks

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("page", help="its path in the checkout")
parser.add_argument("folder", type=Path)
args = parser.parse_args()
for block in read_blocks(ROOT):
    if block.page == ROOT / args.page and block.mark == "file":
        file = args.folder / block.argument
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text("\n".join([*block.lines, ""]), encoding="utf-8")
