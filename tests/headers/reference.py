"""CI's stage `docs` fails on a public name without a comment. It runs on a library of one file."""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from includes import INCLUDE

ROOT = INCLUDE.parent
STAGE = [".ci/run", "dev", "CMakeLists.txt", "docs/Doxyfile", "docs/api/public_view.py",
         "docs/api/check.py"]
HEADER = """// A header.
#pragma once

/// A namespace.
namespace gwplace {

namespace detail {
struct Hidden {};
} // namespace detail

/// A function.
template <detail::CheckedPlacer P> int known(P placer);

%s

} // namespace gwplace
"""


def run_stage(declarations):
    """The exit code, the messages, and the text of the pages."""
    with tempfile.TemporaryDirectory(prefix="gwplace-reference-") as folder:
        copy = Path(folder)
        for name in [*STAGE, "include/gwplace/one.hpp"]:
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
        for name in STAGE:
            shutil.copy(ROOT / name, copy / name)
        (copy / "docs/api/main.dox").write_text("/// \\mainpage\n/// A page.\n")
        (copy / "include/gwplace/one.hpp").write_text(HEADER % declarations)
        done = subprocess.run([copy / ".ci/run", "docs"], text=True, capture_output=True)
        pages = "".join(page.read_text("utf-8") for page in copy.glob("build/docs/html/*.html"))
        return done.returncode, done.stderr, pages


class Reference(unittest.TestCase):
    def assert_fails(self, declarations, message):
        code, messages, _ = run_stage(declarations)
        self.assertNotEqual(code, 0)
        self.assertRegex(messages, message)

    def test_commented_names_pass_and_private_ones_are_not_shown(self):
        code, messages, pages = run_stage("/// A type.\nstruct Shown {};")
        self.assertEqual((code, messages), (0, ""))
        self.assertIn("Shown", pages)
        self.assertNotRegex(pages, "Hidden|CheckedPlacer")

    def test_a_function_without_a_comment_fails_at_its_own_line(self):
        self.assert_fails("int bare();", r"one\.hpp:14: .*bare")

    def test_a_type_without_a_comment_fails(self):
        self.assert_fails("struct Bare {};", "Bare")

    def test_a_field_without_a_comment_fails(self):
        self.assert_fails("/// A type.\nstruct Shown {\n  int bare;\n};", "bare")

    def test_an_enumerator_without_a_comment_fails(self):
        self.assert_fails("/// A type.\nenum class Kind { bare };", "bare")

    def test_a_namespace_without_a_comment_fails(self):
        self.assert_fails("namespace bare {\nint inside();\n}", "bare")

    def test_a_private_name_in_a_public_declaration_fails(self):
        self.assert_fails("/// A function.\ndetail::Hidden leaks();", "leaks shows a private name")


if __name__ == "__main__":
    if not shutil.which("doxygen"):
        if os.environ.get("GWPLACE_REQUIRE_TOOLS"):
            sys.exit("doxygen is not installed, and GWPLACE_REQUIRE_TOOLS is set")
        print("skipped: doxygen is not installed")
        sys.exit(77)
    unittest.main()
