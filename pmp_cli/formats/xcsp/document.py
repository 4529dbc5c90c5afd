"""Parses XML without entities, network or other files, and gives strict access to its elements."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any, TypeAlias

from lxml import etree

from pmp_cli.errors import InputError, PmpError, UnsupportedError
from pmp_cli.formats.source import as_utf8
from pmp_cli.formats.xcsp.lines import line_of, note_late_lines
from pmp_cli.formats.xcsp.runs import join_runs
from pmp_cli.stopping import checkpoint

Node: TypeAlias = Any  # An lxml element. Its stubs allow bytes wherever it gives str.

CHUNK = 1 << 20
REMARKS = frozenset({"id", "class", "note"})  # Attributes that never change the meaning.
_DECLARATION = re.compile(rb"<\?xml\s[^>]*\?>", re.IGNORECASE)
_ENCODING = re.compile(rb"""<\?xml\s[^>]*encoding\s*=\s*["'](?!(?i:utf))([-\w]+)""")
_COMMENT_OR_ENTITY = re.compile(rb"<!--.*?(?:-->|\Z)|(<!ENTITY)", re.DOTALL)


def parse(data: bytes) -> Node:
    data = _normalize(data)
    if b"<!ENTITY" in data:
        for found in _COMMENT_OR_ENTITY.finditer(data):
            if found[1]:
                line = data.count(b"\n", 0, found.start()) + 1
                raise UnsupportedError("XML entities (<!ENTITY>) are not supported", line=line)
    data = join_runs(data)
    parser: Any = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        huge_tree=True,  # A table is one long text.
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    try:
        for start in range(0, len(data) + 1, CHUNK):
            checkpoint()
            parser.feed(data[start : start + CHUNK])
        root = parser.close()
    except etree.XMLSyntaxError as error:
        cause = re.sub(r", line \d+, column \d+$", "", " ".join(str(error.msg).split()))
        raise InputError(f"malformed XML: {cause[:200]}", line=error.lineno or 1) from None
    if root is None:
        raise InputError("malformed XML: no element found", line=1)
    note_late_lines(root, data)
    for entity in root.iter(etree.Entity):
        raise UnsupportedError(
            f"the XML entity {entity.text} is not supported", line=line_of(entity.getparent())
        )
    return root


def _normalize(data: bytes) -> bytes:
    """UTF-8 with no XML declaration, which a file saved again often belies or displaces."""
    declared = _ENCODING.search(data, 0, 200)
    with suppress(LookupError):
        data = as_utf8(data, declared[1].decode()) if declared else data
    data = as_utf8(data).replace(b"\xc2\xa0", b" ")
    return _DECLARATION.sub(lambda found: b"\n" * found[0].count(b"\n"), data, count=1)


def tag_of(element: Node) -> str:
    """In lower case, without a namespace."""
    tag: str = element.tag
    return tag.rpartition("}")[2].lower()


def name_of(element: Node) -> str:
    return f"<{element.tag.rpartition('}')[2][:60]}>"


def shown(text: str) -> str:
    """A piece of the input, cut short and quoted for a message."""
    return repr(text if len(text) <= 40 else text[:40] + "...")


def unsupported(element: Node) -> UnsupportedError:
    parent = element.getparent()
    return UnsupportedError(
        f"{name_of(element)} in {name_of(parent)} is not supported", line=line_of(element)
    )


def unsupported_attribute(element: Node, attribute: str) -> UnsupportedError:
    name, value = next(item for item in element.items() if item[0].lower() == attribute)
    return UnsupportedError(
        f"{name}={shown(value)} on {name_of(element)} is not supported", line=line_of(element)
    )


def all_attributes(element: Node) -> dict[str, str]:
    """By lower-case name, leaving out those of other namespaces, such as a schema's location."""
    return {key.lower(): value.strip() for key, value in element.items() if key[0] != "{"}


def attributes(element: Node, known: Collection[str] = ()) -> dict[str, str]:
    """As `all_attributes`, refusing any that is neither known nor a remark."""
    found = all_attributes(element)
    for key in found:
        if key not in known and key not in REMARKS:
            raise unsupported_attribute(element, key)
    return found


def label_of(element: Node) -> str | None:
    """Its id, or else its note."""
    found = all_attributes(element)
    return found.get("id") or found.get("note") or None


def needed(element: Node, found: dict[str, str], attribute: str) -> str:
    if not found.get(attribute):
        raise InputError(f"{name_of(element)} has no {attribute} attribute", line=line_of(element))
    return found[attribute]


def text_of(element: Node) -> str:
    """The text of an element that should hold nothing else."""
    if len(element):
        raise unsupported(element[0])
    return element.text or ""


def children(element: Node) -> Iterator[Node]:
    """The children of an element that should hold no text."""
    _refuse_text(element.text, element, element)
    for child in element:
        checkpoint()
        _refuse_text(child.tail, element, child)
        yield child


def _refuse_text(text: str | None, parent: Node, near: Node) -> None:
    if text and not text.isspace():
        raise InputError(f"stray text {shown(text.strip())} in {name_of(parent)}", line=line_of(near))


class located:
    """Gives an error raised inside it the line of an element, unless it has a line already."""

    def __init__(self, element: Node) -> None:
        self.element = element

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, PmpError) and error.line is None:
            error.line = line_of(self.element)
