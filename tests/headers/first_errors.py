"""A newcomer's usual mistakes get a first error that says what to do. usage: first_errors.py CXX"""

import subprocess
import sys
import unittest

from includes import INCLUDE

COMPILER = sys.argv.pop()
NOT_CONST = "struct Mine { gwplace::Result<> solve(const gwplace::Instance<>&); };\n"


def errors(source, *flags):
    command = [COMPILER, "-std=c++20", f"-I{INCLUDE}", "-DGWPLACE_COMPILED", *flags,
               "-fsyntax-only", "-xc++", "-"]
    done = subprocess.run(command, input=source, text=True, capture_output=True)
    return [line for line in done.stderr.splitlines() if " error: " in line]


class FirstErrors(unittest.TestCase):
    def test_the_exact_solver_without_cbc(self):
        if not errors("#include <CbcModel.hpp>\n"):
            self.skipTest("CBC's headers are on the compiler's own path")
        found = errors("#include <gwplace/milp_solver.hpp>\ngwplace::MilpSolver<> solver;\n")
        self.assertEqual(len(found), 1)
        self.assertIn("link gwplace::milp", found[0])

    def test_no_placer_in_a_function(self):
        found = errors("#include <gwplace/testing/conformance.hpp>\n" + NOT_CONST +
                       "auto report = gwplace::testing::check_conformance(Mine{});\n")
        self.assertIn("solve(const I&) const", found[0])

    def test_no_placer_in_a_list(self):
        if not errors("#ifndef __clang__\n#error\n#endif\n"):
            self.skipTest("Clang names only the list's constructor")
        found = errors("#include <gwplace/analysis/compare.hpp>\n" + NOT_CONST +
                       'std::vector<gwplace::NamedPlacer<>> list{{"mine", Mine{}}};\n')
        self.assertEqual(len(found), 1)
        self.assertIn("GiveItAConstSolve", found[0])


if __name__ == "__main__":
    unittest.main()
