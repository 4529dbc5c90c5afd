"""What `explain` returns."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from pmp_cli.result import Status


class Culprit(NamedTuple):
    """One member of an explanation, as its file has it."""

    kind: str  # "clause", "xor", "vertex", or the kind of an XCSP constraint.
    number: int  # Its place among the clauses, the XOR lines, the vertices or the constraints, from 1.
    text: str
    line: int | None = None  # For XCSP.
    label: Any = None  # The `id`, note or name of an XCSP constraint, or the label of a vertex.
    literals: tuple[int, ...] | None = None  # Of a clause or an XOR line.


@dataclass(frozen=True)
class Explanation:
    """Why there is no solution. It has `constraints` only if the status is `UNSATISFIABLE`."""

    status: Status
    file: str | None = None
    constraints: tuple[Culprit, ...] = ()  # They cannot hold together.
    minimal: bool | None = None  # Whether it was shown that none of them can be dropped.
    total: int | None = None  # How many the problem has,
    noun: str = "constraints"  # and what they are: clauses or vertices, say.
    colors: int | None = None
    reason: str | None = None  # Why the search ended early.
    error: str | None = None
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0
