"""Prints a header as the API reference shows it. usage: public_view.py HEADER

Doxygen runs this on each header. Lines keep their numbers, so that a warning points into the
real file.
"""

import re
import sys
from pathlib import Path

LIBRARY = Path(__file__).resolve().parents[2] / "include" / "gwplace"
HIDDEN = [
    r"^namespace (?:gwplace::)?detail\b[^\n]*\{$.*?^\} // namespace (?:gwplace::)?detail\b[^\n]*",
    r"^ *friend [^;{]*\bdetail::[^;{]*;",
    r"^#include [^\n]*",
    # It exists only for the sake of its error message.
    r"^ */// Refuses any other type\.$.*?= delete;",
    # Doxygen 1.9.4 cannot read a specialisation that stands outside its namespace.
    r"^template <[^>]*>\sstruct std::.*?\};$",
]
# What a private name in a public declaration amounts to for a caller.
REWORDED = [
    (r"detail::CheckedPlacer\b", "Placer"),
    (r"detail::SolveFunction<I>", "std::invocable<const I&>"),
    (r"detail::SolveFunction<P, I>", "std::invocable<P, const I&>"),
    (r"detail::MadeBy<Make>", "std::invoke_result_t<Make, InstanceSize, std::uint64_t>"),
    (r"detail::AnyStream<>", "std::ostream&"),
    (r", class = decltype\(detail::printed.*\)>", ">"),
    (r"inline constexpr detail::Apply apply\{\}",
     "template <class Real, class Id> Instance<Real, Id> "
     "apply(const Instance<Real, Id>& instance, const Fix<Real, Id>& fix)"),
]


def blank(match: re.Match[str]) -> str:
    return "\n" * match[0].count("\n")


def wording_function(using: re.Match[str]) -> str:
    """The declaration and the comment that a `using` in `gwplace::wording` brings in."""
    source = (LIBRARY / "detail/util/wording.hpp").read_text(encoding="utf-8")
    found = re.search(rf"^///(.*)\n(GWPLACE_API \S+ {using[1]}\(.*;)$", source, re.M)
    return f"/**{found[1]} */ {found[2]}" if found else f"void {using[1]}();"


def with_safe_code_spans(comment: re.Match[str]) -> str:
    """Doxygen ends a span between single backticks at an apostrophe."""
    return re.sub(r"`([^`]*)`", lambda span: f"``{span[1]}``" if "'" in span[1] else span[0],
                  comment[0])


def public_view(text: str) -> str:
    for pattern in HIDDEN:
        text = re.sub(pattern, blank, text, flags=re.M | re.S)
    for pattern, replacement in REWORDED:
        text = re.sub(pattern, replacement, text)
    text = re.sub(r"^using detail::words::(\w+);", wording_function, text, flags=re.M)
    text = re.sub(r"(\boperator==\(.*= default;)$", r"\1 ///< Compares member by member.", text,
                  flags=re.M)
    # The comment at the top describes the header. The command's line makes up for the pragma's.
    head, pragma, body = text.partition("#pragma once\n")
    if pragma:
        text = "/// \\file\n" + re.sub(r"^//", "///", head, flags=re.M) + body
    return re.sub(r"///.*(?:\n *///(?!<).*)*", with_safe_code_spans, text)


def is_public(header: Path, text: str) -> bool:
    """A front door, or a header that declares something outside `detail`."""
    declares = re.search(r"^namespace (?!(gwplace::)?detail\b)", text, re.M)
    return header.parent.name == "gwplace" or declares is not None


def main() -> None:
    header = Path(sys.argv[1])
    text = header.read_text(encoding="utf-8")
    if is_public(header, text):
        sys.stdout.buffer.write(public_view(text).encode())


if __name__ == "__main__":
    main()
