"""Joins each long run of plain <args> into one element before the XML parser sees it.

An element costs microseconds and hundreds of bytes, and a group may have millions. The joined one has the
same words on the same lines, with a mark where each row begins.
"""

import re
from typing import Any

from pmp_cli.model.constraints.group import FEWEST_MEMBERS, MOST_MEMBERS
from pmp_cli.stopping import checkpoint

ROW = ";"
_OPENING = b'<args xmlns:pmp="urn:pmp:xcsp" pmp:run="">'
# The last of a run stays, so that a fault in what follows it is placed at its line.
_ARGS = rb"<args>[^<>&;(){},%]{0,1000}+</args>[ \t\n]*+(?=<args>)"
_RUN = re.compile(_ARGS + b"(?:%b){%d,%d}+" % (_ARGS, FEWEST_MEMBERS - 1, MOST_MEMBERS - 1))


def join_runs(data: bytes) -> bytes:
    def joined(run: re.Match[bytes]) -> bytes:
        checkpoint()
        return _OPENING + run[0].replace(b"</args>", b"").replace(b"<args>", ROW.encode()) + b"</args>"

    return data if b"<![CDATA[" in data else _RUN.sub(joined, data)


def is_run(element: Any) -> bool:
    return element.get("{urn:pmp:xcsp}run") is not None and (element.text or "").startswith(ROW)
