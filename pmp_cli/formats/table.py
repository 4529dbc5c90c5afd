"""The table of formats. A row names its modules, which load only when a file needs them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple, cast

from pmp_cli.errors import InputError

if TYPE_CHECKING:
    from pmp_cli.arrays import Int64s
    from pmp_cli.formats.spelling import Spelling
    from pmp_cli.model.graph import FactorGraph
    from pmp_cli.model.notation import Notation


DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


class Reading(NamedTuple):
    """What the user has said about a file."""

    format: str | None = None  # To name it also settles what the content leaves open.
    relaxed: bool = False  # Take the data as it stands where the header's count speaks against that.
    header: bool | None = None  # These three are for an edge list.
    delimiter: str | None = None
    ends: tuple[str, ...] = ()
    prefer: str | None = None  # The format to take, if data without a header could be in several.
    coloring: str | None = None
    problem: str | None = None

    @classmethod
    def of(
        cls,
        format: str | None,
        relaxed: bool,
        header: bool | None,
        delimiter: str | None,
        ends: str | Iterable[object],
    ) -> Reading:
        """Raises `InputError`."""
        if format is not None and (format := str(format).lower()) not in FORMATS:
            raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {format!r}")
        if delimiter is not None:
            delimiter = DELIMITER_NAMES.get(delimiter, delimiter)
            if not re.fullmatch(r"[\t !$&-/:-@\[-`|~]", delimiter):
                raise InputError(
                    f"the delimiter must be a mark such as ',', or tab or space, not {delimiter!r}"
                )
        ends = tuple(str(end).strip() for end in (ends.split(",") if isinstance(ends, str) else ends))
        if ends and (len(ends) != 2 or len(set(ends) - {""}) != 2):
            raise InputError("the ends must be two columns, by heading or counted from 1, as in 2,3")
        of_edges = header is not None or delimiter or ends
        return cls(format, relaxed, header, delimiter, ends, "edges" if of_edges else None)

    def for_colors(
        self, colors: int | None, coloring: str | None = None, problem: str | None = None
    ) -> Reading:
        """Whoever asks for colors, or for another problem on one, has a graph."""
        prefer = "edges" if colors or coloring or problem else self.prefer
        return self._replace(prefer=prefer, coloring=coloring, problem=problem)

    @property
    def weighs(self) -> bool:
        """Whether the weights of a graph's edges count."""
        return self.problem == "max-cut"

    @property
    def end_headings(self) -> list[bytes]:
        """The `ends`, unless they count the columns."""
        counted = all(re.fullmatch("[1-9][0-9]{0,5}", end) for end in self.ends)
        return [] if counted else [end.encode() for end in self.ends]


class InputFormat(NamedTuple):
    titles: Mapping[str, str]  # For each `FactorGraph.format` that the reader gives, its name in full.
    reader: str  # The module here whose `parse(data, reading)` returns a `FactorGraph`.
    answers: str  # The module in `spelling/` that writes and reads its `v` lines.
    signature: bytes  # A regular expression for how its data begins, past any `c` comments, in any case.
    endings: tuple[str, ...] = ()  # Of a file's name. They only break ties, in `headerless.py`.

    def parse(self, data: bytes, reading: Reading) -> FactorGraph:
        return cast("FactorGraph", import_module(f"pmp_cli.formats.{self.reader}").parse(data, reading))


# By the name that `--input-format` takes. The first signature that fits decides.
FORMATS = {
    "cnf": InputFormat(
        {"cnf": "DIMACS CNF"},
        "cnf",
        "literals",
        rb"p\s+(([gpqx]|inc)?cnf\+?|[kx]nf|sate?x?)(?!\S)",
        (".cnf", ".dimacs"),
    ),
    "wcnf": InputFormat({"wcnf": "WCNF"}, "wcnf", "literals", rb"p\s+wcnf\+?(?!\S)", (".wcnf",)),
    "col": InputFormat(
        {"col": "DIMACS graph"},
        "col",
        "colors",
        rb"(\d{1,9}[ \t\r]*\n(\s*+c[^\n]*+)*\s*+)?p\s+(edges?|col|band)(?!\S)",  # Binary or text.
        (".col", ".clq"),
    ),
    "edges": InputFormat(
        {"edges": "edge list"},
        "edges",
        "labels",
        rb"(?!)",  # It has no header.
        (".edges", ".edgelist", ".edge", ".el", ".ncol", ".csv", ".tsv"),
    ),
    "mtx": InputFormat({"mtx": "Matrix Market"}, "mtx", "colors", rb"%+[ \t]*MatrixMarket"),
    "graph6": InputFormat(
        {"graph6": "graph6", "sparse6": "sparse6"},
        "graph6",
        "colors",
        rb">>(graph|sparse|digraph)6<<|[:&][?-~]++[ \t]*(?!.)",
        (".g6", ".s6", ".graph6", ".sparse6"),
    ),
    "qubo": InputFormat(
        {"qubo": "QUBO"}, "qubo", "colors", rb"p\s+qubo(?!\S)|#[ \t]*vartype[ \t]*[:=]", (".qubo", ".coo")
    ),
    "xcsp": InputFormat({"xcsp2": "XCSP 2", "xcsp3": "XCSP3"}, "xcsp", "instantiations", rb"<", (".xml",)),
}


def format_named_by(name: str | None) -> str | None:
    """The format that the ending of a file's name stands for, before that of its compression."""
    bare = re.sub(r"\.(gz|bz2|xz|lzma|zst)$", "", (name or "").lower())
    return next((key for key, row in FORMATS.items() if bare.endswith(row.endings)), None)


def format_of(notation: Notation) -> InputFormat:
    return next(row for row in FORMATS.values() if notation.format in row.titles)


def spelling_of(notation: Notation) -> Spelling:
    """That of its format, unless it names its own."""
    name = getattr(notation, "spelling", format_of(notation).answers)
    return cast("Spelling", import_module(f"pmp_cli.formats.spelling.{name}"))


def value_lines(
    values: Int64s, notation: Notation, competition: bool = False, cost: float | None = None
) -> bytes:
    """The `v` lines of a solution. `cost` is given where an objective was followed."""
    return spelling_of(notation).write(values, notation, competition, cost)
