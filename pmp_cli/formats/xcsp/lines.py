"""The line of an element. libxml2 keeps it in 16 bits, and only estimates it from line 65,535 on."""

import re
from typing import Any

from pmp_cli.stopping import checkpoint

LAST_KEPT = 65_534
_LINE = "{urn:pmp:xcsp}line"
_MARKUP = re.compile(
    rb"""<(?:!--.*?-->|!\[CDATA\[.*?\]\]>|\?.*?\?>|!(?:[^>\["']++|"[^"]*+"|'[^']*+')*+"""
    rb"""|([^/])(?:[^>"']++|"[^"]*+"|'[^']*+')*+)""",
    re.DOTALL,
)


def line_of(element: Any) -> int | None:
    """Where its opening tag ends."""
    line: int | None = element.sourceline
    noted = element.get(_LINE, "")
    return int(noted) if noted.isdecimal() else line


def note_late_lines(root: Any, data: bytes) -> None:
    """Count the lines of the elements that libxml2 cannot, in the well-formed `data` that gave `root`."""
    if data.count(b"\n") < LAST_KEPT:
        return
    line, start = 1, 0
    openings = (found.end() for found in _MARKUP.finditer(data) if found[1])
    for element, end in zip(root.iter("*"), openings, strict=False):
        checkpoint()
        line, start = line + data.count(b"\n", start, end), end
        if line > LAST_KEPT and line != element.sourceline:
            element.set(_LINE, str(line))
