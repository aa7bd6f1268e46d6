"""docs/reference/notes.md lists each code that the library and the command give, and no other."""

import re
import unittest

from includes import INCLUDE

ROOT = INCLUDE.parent
SOURCES = [path.read_text(encoding="utf-8") for folder in (INCLUDE, ROOT / "examples" / "planner")
           for path in sorted(folder.rglob("*.[chi]pp"))]
LISTS = re.findall(r"^(Info|Warning|Info or warning):\n\n((?:- .*\n)+)",
                   (ROOT / "docs/reference/notes.md").read_text(encoding="utf-8"), re.M)
ROWS = [(code, heading.lower()) for heading, items in LISTS
        for code in re.findall(r"^- `(\w+)`: \S", items, re.M)]
CODE = r'\s*"([a-z]+(?:_[a-z]+)*)",'
CALLS = {"info": r"(?:\binfo_note|\.note)\(",
         "warning": r"(?:\bwarning_note|\.warn|\.warn_at|\bwarn_of_clusters)\("}


def found(pattern):
    return {match for text in SOURCES for match in re.findall(pattern, text)}


def given():
    """Pairs of a code and a severity."""
    pairs = {(code, severity) for severity, call in CALLS.items() for code in found(call + CODE)}
    return pairs | found(r"\{" + CODE + r"\s*(?:gwplace::)?Severity::(\w+)")


class NoteCodes(unittest.TestCase):
    def test_the_list_has_each_code_once(self):
        self.assertEqual(sorted(code for code, _ in ROWS), sorted({code for code, _ in given()}))

    def test_it_has_their_severities(self):
        listed = {(code, severity) for code, cell in ROWS for severity in cell.split(" or ")}
        self.assertEqual(given() - listed, set())

    def test_code_that_looks_for_a_note_names_a_listed_one(self):
        sought = found(r'\bnote\.code [!=]= "(\w+)"') | found(r'find_note\([^;]*?, "(\w+)"\)')
        self.assertIn("placeholders", sought)
        self.assertEqual(sought - {code for code, _ in ROWS}, set())

    def test_no_note_is_added_as_a_string_alone(self):
        self.assertEqual(found(r'.*\b(?:notes|warnings)\.(?:push|emplace)_back\(\s*".*'), set())


if __name__ == "__main__":
    unittest.main()
