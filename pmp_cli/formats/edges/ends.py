"""Which two columns of a table hold the ends of its edges."""

import re

from pmp_cli.formats import dimacs
from pmp_cli.formats.edges.headings import Row, named_ends, possible_ends
from pmp_cli.formats.edges.table import Table, kind
from pmp_cli.formats.rows import BLANKS
from pmp_cli.formats.table import Reading

MOST_NUMERIC_COLUMNS = 5  # A table of numbers that is any wider is more likely a matrix.
QUOTED_ROW_NAME = re.compile(rb'"[^"]*+"[ \t,;]\d[.\de+]*+[ \t,;]\d')  # As R writes one before two numbers.


def with_row_names(text: bytes, table: Table) -> Table:
    """R and pandas may leave out the heading above the row names. Put an empty one in its place."""
    first, headings = table.column(0), table.headings
    if not table.rows or len(set(first)) < len(first):
        return table
    if not headings:
        named = all(QUOTED_ROW_NAME.match(text, start) for start in table.starts)
    else:
        quoted = all(text.startswith(b'"', start) for start in table.starts)
        counted = (counts_from(0, first) or counts_from(1, first)) and _may_be_row_names(table)
        named = len(headings) + 1 == len(table.rows[0]) and (quoted or (counted and not _is_path(table)))
    return table._replace(headings=[b"", *headings]) if named else table


def ends_of(text: bytes, table: Table, reading: Reading) -> tuple[int, int]:
    """Those that the user or the headings name, or else the first two, unless others could be as well."""
    start, width = table.starts[0], max(map(len, table.rows))
    if reading.end_headings:
        if not table.headings:
            raise dimacs.fault(text, start, f"no line has the headings {' and '.join(reading.ends)}")
        return table.headings.index(reading.end_headings[0]), table.headings.index(reading.end_headings[1])
    if reading.ends:
        return int(reading.ends[0]) - 1, int(reading.ends[1]) - 1
    if table.delimiter == BLANKS and len(table.headings) > width:  # The words of a heading were parted.
        table = table._replace(headings=[])
    named = named_ends(table.headings)
    shifted = len(table.headings) < width and _may_be_row_names(table) and not _is_path(table)
    if named and max(named) < width and not shifted:
        return named
    columns = [at for at in possible_ends(table.headings, width) if any(table.column(at))]
    source, target, *further = columns if len(columns) > 1 else (0, 1)
    if other := _other_reading(table, source, target, further):
        advice = f"name the two columns of the ends, as in --ends {source + 1},{target + 1}"
        raise dimacs.fault(text, start, f"{other}; {advice}")
    return source, target


def _other_reading(table: Table, source: int, target: int, further: list[int]) -> str | None:
    sources, targets = table.column(source), table.column(target)
    if float in (kind(sources), kind(targets)) or _may_be_matrix(table, [source, target, *further]):
        return "this may be an adjacency matrix, which pmp reads only as Matrix Market"
    weighted_path = _is_path(table) and table.delimiter == BLANKS and not table.headings
    if source == 0 and further[:1] == [2] and _may_be_row_names(table) and not weighted_path:
        return "the first column may hold row names"
    for at in further:
        column = table.column(at)
        weights = kind(column) is int and len(column) == len(sources) and not any(table.headings)
        if len(column) < 3 and set(column) <= set(sources + targets):  # The edges may run downwards.
            weights = False
        alike = kind(column) in (kind(sources), kind(targets)) and not weights
        if alike and (_share(column, sources + targets) or not _share(sources, targets)):
            return f"column {at + 1} may hold vertices too"
    return None


def _may_be_row_names(table: Table) -> bool:
    """Whether the first column never repeats itself, and the next two could be the ends."""
    first, second, third = map(table.column, range(3))
    alike = len(third) == len(first) > 1 and kind(second) is kind(third)
    return alike and len(set(first)) == len(first) and (kind(first) is int or _share(second, third))


def _is_path(table: Table) -> bool:
    """Whether each row begins where the one before has ended, as the first two columns have it."""
    first, second, third = map(table.column, range(3))
    return first[1:] == second[:-1] and second[1:] != third[:-1]


def _may_be_matrix(table: Table, columns: list[int]) -> bool:
    """An adjacency matrix, perhaps with names for its rows and columns, or edges that stand side by side."""
    cells = [[row[at].lower() for at in columns if at < len(row)] for row in table.rows]
    inner = [cell for row in cells for cell in row[1:] if cell not in (b"true", b"false", b"inf")]
    if len(columns) < 3 or kind(inner) is str:
        return False
    if len(columns) > MOST_NUMERIC_COLUMNS or (len(cells) < 3 and len(columns) > 3):
        return True
    if len(cells) > 2 and {cell for row in cells for cell in row[:2]} <= {b"0", b"1", b"true", b"false"}:
        return True
    corners = ([row[left:] for row in cells[top:]] for top in (0, 1) for left in (0, 1))
    return any(
        len({row[at] for at, row in enumerate(square)}) == 1
        or square == list(map(list, zip(*square, strict=True)))
        for square in corners
        if len(square) > 2 and {len(row) for row in square} == {len(square)}
    )


def _share(one: Row, other: Row) -> bool:
    return not set(one).isdisjoint(other)


def counts_from(first: int, fields: Row) -> bool:
    return all(field == b"%d" % number for number, field in enumerate(fields, first))
