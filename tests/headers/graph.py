"""The include graph keeps to the layers of docs/internals/architecture.md."""

import re
import unittest

from includes import INCLUDE, closure, headers, includes, is_ours, is_public, is_standard, text_of

LAYERS = ["detail/util", "model", "detail/methods", "detail/flow", "detail/lp", "detail/mip",
          "detail/formulations", "detail/fleet", "detail/cuts", "detail/heuristics",
          "detail/methods/free", "detail/methods/nearest", "detail/diagnosis",
          "detail/methods/steady", "detail/routing", "detail/methods/single_source",
          "detail/methods/autoscale", "detail/solve", "placers", "detail/cbc", "exact", "analysis",
          "synth", "io", "backtest", "output", "draft", "testing"]
HIDE = '#pragma once\n\n#include "gwplace/detail/util/hide_macros.inc"\n'
RESTORE = '\n#include "gwplace/detail/util/restore_macros.inc"\n'


def layer(header):
    """Front doors come after every layer."""
    if header.count("/") == 1:
        return len(LAYERS)
    folders = [name for name in LAYERS if header.startswith(f"gwplace/{name}/")]
    return LAYERS.index(max(folders, key=len))


def foreign(names):
    return {name for name in names if not is_ours(name) and not is_standard(name)}


class IncludeGraph(unittest.TestCase):
    def test_includes_point_only_to_the_same_or_an_earlier_layer(self):
        wrong = [(header, name) for header in headers() for name in includes(header)
                 if is_ours(name) and layer(name) > layer(header)]
        self.assertEqual(wrong, [])

    def test_there_is_no_cycle(self):
        self.assertEqual([header for header in headers() if header in closure(header)], [])

    def test_each_dependency_stays_in_its_own_layer(self):
        homes = {"boost/": "gwplace/synth/", "nlohmann/": "gwplace/io/",
                 "catch2/": "gwplace/catch2_matchers.hpp", "": "gwplace/detail/cbc/"}
        wrong = [(header, name) for header in headers() for name in foreign(includes(header))
                 if not header.startswith(next(homes[k] for k in homes if name.startswith(k)))]
        self.assertEqual(wrong, [])

    def test_one_file_talks_to_cbc_and_one_to_clp(self):
        talkers = {header for header in headers()
                   if header.startswith("gwplace/detail/cbc/") and foreign(includes(header))}
        self.assertLessEqual(talkers, {"gwplace/detail/cbc/cbc_run.hpp",
                                       "gwplace/detail/cbc/clp_program.hpp"})

    def test_only_the_exact_solver_brings_in_cbc(self):
        users = [header for header in headers()
                 if "CbcModel.hpp" in closure(header) and "/detail/cbc/" not in header]
        self.assertEqual(users, ["gwplace/exact/milp_solver.hpp", "gwplace/milp_solver.hpp"])

    def test_the_main_header_needs_only_the_standard_library(self):
        self.assertEqual(foreign(closure("gwplace/gwplace.hpp")), set())

    def test_the_main_header_has_everything_that_needs_only_the_standard_library(self):
        elsewhere = set().union(*(closure(h) for h in headers() if foreign(closure(h))))
        plain = {h for h in headers() if not foreign(closure(h))} - {"gwplace/gwplace.hpp"}
        self.assertEqual(plain - closure("gwplace/gwplace.hpp") - elsewhere, set())

    def test_each_public_header_hides_the_macros_of_windows_h_and_restores_them(self):
        def wraps(text):
            return HIDE in text and text.endswith(RESTORE)
        self.assertEqual([h for h in headers() if is_public(h) != wraps(text_of(h))], [])

    def test_no_header_pulls_in_the_console_or_regex(self):
        self.assertEqual([h for h in headers() if {"iostream", "regex"} & set(includes(h))], [])

    def test_the_kit_for_trees_knows_nothing_of_gateways(self):
        used = {name for header in headers() if "/detail/mip/" in header
                for name in includes(header) if is_ours(name)}
        self.assertEqual({name for name in used if not re.search("/detail/(mip|lp|util)/", name)},
                         {"gwplace/model/deadline.hpp"})

    def test_the_self_check_build_only_adds_checks(self):
        steers = re.compile(r"^[^/\n]*(?<!if constexpr \()(?<!bool )\bself_check\b.*", re.M)
        self.assertEqual([line for h in headers() for line in steers.findall(text_of(h))], [])

    def test_the_oracle_reads_nothing_but_the_model(self):
        ours = {name.split("/")[1] for name in closure("gwplace/testing/oracle.hpp")
                if is_ours(name) and not name.startswith("gwplace/detail/util/")}
        self.assertEqual(ours, {"model", "testing"})


class Examples(unittest.TestCase):
    """They are hosts, and use only what is promised to one."""

    sources = sorted((INCLUDE.parent / "examples").rglob("*.[ch]pp"))

    def test_they_include_only_public_headers(self):
        include = re.compile(r'^\s*#\s*include\s*["<](gwplace/.+?)[">]', re.M)
        used = {(path.name, name) for path in self.sources
                for name in include.findall(path.read_text("utf-8"))}
        self.assertIn(("init.cpp", "gwplace/draft/draft.hpp"), used)
        self.assertEqual([pair for pair in used if not is_public(pair[1])], [])

    def test_they_name_nothing_in_detail(self):
        private = re.compile(r"(?<!CLI::)\bdetail\s*::|::\s*detail\b(?!::)|namespace\s+detail\b")
        self.assertEqual([path.name for path in self.sources
                          if private.search(path.read_text("utf-8"))], [])


class CompileTime(unittest.TestCase):
    """detail/util/linkage.hpp and list.hpp give the reasons."""

    def test_no_private_function_is_merely_inline(self):
        eager = re.compile(r"^(?:\[\[\w+\]\] )*inline (?!constexpr|const\b).*", re.M)
        self.assertEqual([(h, line) for h in headers() if "/detail/" in h
                          for line in eager.findall(text_of(h))], [])

    def test_a_private_class_is_a_template_unless_it_is_an_interface_or_its_members_are(self):
        plain = {name for h in headers() if "/detail/" in h
                 for name in re.findall(r"(?<!>\n)^class (\w+)", text_of(h), re.M)}
        self.assertEqual(plain, {"Bitset", "DualSimplex", "FleetTester", "LinearProgram", "Random",
                                 "SelfCheckFailure"})


def parts(ipp):
    """Which libraries compile this file, as CMake decides it: '', '_MILP' or '_JSON'."""
    mark = r"^GWPLACE(_MILP|_JSON|)_(?:INLINE|API|DEFINE)(?: |$)"
    return set(re.findall(mark, text_of(ipp), re.M))


class CompiledMode(unittest.TestCase):
    bodies = [name for name in headers() if name.endswith(".ipp")]

    def test_each_ipp_is_in_one_library_and_its_header_has_that_switch(self):
        for ipp in self.bodies:
            with self.subTest(ipp):
                self.assertEqual(len(parts(ipp)), 1)
                switch = f'#ifndef GWPLACE_COMPILED{parts(ipp).pop()}\n#include "{ipp}"\n#endif\n'
                text = text_of(ipp[:-len("ipp")] + "hpp").removesuffix(RESTORE)
                # A header may first make sure that the body's dependency is there.
                text = re.sub(r"#if !__has_include.*\n#error.*\n#else\n(.*\n)#endif\n", r"\1", text)
                self.assertTrue(text.endswith(switch))

    def test_only_its_own_header_includes_an_ipp(self):
        self.assertEqual([(header, name) for header in headers()
                          for name in includes(header, compiled=True) if name.endswith(".ipp")], [])

    def test_the_core_library_needs_only_the_standard_library(self):
        self.assertEqual([ipp for ipp in self.bodies
                          if parts(ipp) == {""} and foreign(closure(ipp))], [])

    def test_a_host_sees_no_cbc_header(self):
        self.assertEqual(foreign(closure("gwplace/milp_solver.hpp", compiled=True)), set())


if __name__ == "__main__":
    unittest.main()
