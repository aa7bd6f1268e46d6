"""Fails if the API reference has a name without a comment, or shows a private one.

usage: check.py XML_FOLDER

Doxygen's own warnings pass over enumerators, and over all that is in a namespace without a comment.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

COMMENT = ["briefdescription", "detaileddescription"]
DECLARATION = ["compoundname", "basecompoundref", "templateparamlist", "requiresclause",
               "definition", "argsstring", "initializer"]


def text_of(item: Element, tags: list[str]) -> str:
    return "".join(text for part in item if part.tag in tags for text in part.itertext()).strip()


def place(item: Element) -> str:
    location = item.find("location")
    return "" if location is None else f"include/{location.get('file')}:{location.get('line')}"


def public_names(compound: Element) -> Iterator[tuple[str, Element]]:
    """Each with its place and its full name."""
    if compound.get("kind") in ("dir", "page") or compound.get("prot") == "private":
        return
    scope = compound.findtext("compoundname")
    if compound.get("kind") != "file" and scope != "std":  # Doxygen makes that one up.
        yield f"{place(compound)}: {scope}", compound
    for member in compound.iter("memberdef"):
        if member.get("prot") == "public":
            name = f"{place(member)}: {scope}::{member.findtext('name')}"
            yield name, member
            for value in member.iter("enumvalue"):
                yield f"{name}::{value.findtext('name')}", value


def faults(compound: Element) -> Iterator[str]:
    for name, item in public_names(compound):
        if not text_of(item, COMMENT):
            yield f"{name} has no comment"
        if re.search(r"\bdetail\b|\bGWPLACE_", text_of(item, DECLARATION)):
            yield f"{name} shows a private name; reword it in docs/api/public_view.py"


def main() -> None:
    found = [fault for path in sorted(Path(sys.argv[1]).glob("*.xml"))
             for compound in ElementTree.parse(path).iter("compounddef")
             for fault in faults(compound)]
    if found:
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()
