"""The snippet runner fails on a wrong page, and links between the pages lead somewhere."""

import re
import tempfile
import unittest
from pathlib import Path

from snippets import ROOT, read_blocks, run_all

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]


def faults(page):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "README.md").write_text(page)
        return run_all(read_blocks(Path(folder)), "false", Path("/absent/gwplace"))


class Runner(unittest.TestCase):
    def test_a_right_page_passes(self):
        self.assertEqual(faults("<!-- file: a/b.csv -->\n```csv\nid\n```\n"
                                "```sh\ngrep id a/b.csv\nsh -c \\\n  'exit 3'  # exit 3\n```\n"
                                "<!-- not run: it installs -->\n```sh\nfalse\n```\n"), [])

    def test_each_kind_of_wrong_block_fails(self):
        for page in ["```sh\nfalse\ntrue\n```", "```sh\ntrue # exit 3\n```",
                     "```sh\nfalse | cat\n```", "```cpp\nassert(false);\n```",
                     "<!-- from: LICENSE -->\n```cpp\nint main();\n```", "```json\n{\n```",
                     "<!-- not run: no -->\n```cpp\n;\n```", "```cmake\nproject(x)\n```"]:
            with self.subTest(page):
                self.assertEqual(len(faults(page)), 1)

    def test_relative_links_lead_to_files(self):
        broken = [(page.name, target) for page in PAGES
                  for target in re.findall(r"\]\(([\w./-]+\.\w+|[\w./-]+/)[#)]", page.read_text())
                  if not (page.parent / target).exists()]
        self.assertEqual(broken, [])

    def test_anchors_lead_to_headings(self):
        def anchors(page):
            return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
                    for heading in re.findall(r"^#+ (.*)", page.read_text(), re.M)]

        broken = [(page.name, file, anchor) for page in PAGES
                  for file, anchor in re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", page.read_text())
                  if anchor not in anchors(page.parent / file if file else page)]
        self.assertEqual(broken, [])

    def test_the_index_lists_every_page(self):
        index = (ROOT / "docs/README.md").read_text()
        self.assertEqual([page.name for page in ROOT.glob("docs/*/*.md")
                          if f"({page.parent.name}/{page.name})" not in index], [])


if __name__ == "__main__":
    unittest.main()
