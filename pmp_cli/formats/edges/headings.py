"""Which columns of a table hold the ends of its edges, as far as their headings tell."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

Row: TypeAlias = list[bytes]

NUMBER = re.compile(rb"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
INTEGER = re.compile(rb"[-+]?\d+|\d(\.\d+)?e\+\d\d")  # R writes 100000 as 1e+05.
MISSING = re.compile(rb"NA|#?N/A|n/a|<NA>|[nN]a[nN]|NULL|null|None|")

# What headings say, once all but letters and digits is dropped.
NOUN = rb"(?:node|vertex|id|nodeid|name|label|user|protein|gene|city|item|v|n|x|col|column)"
ENDS = (
    re.compile(rb"(?:source|src|from|start|origin|tail|head|parent)%s?" % NOUN),
    re.compile(rb"(?:target|tgt|dst|dest|destination|to|end|head|tail|child)%s?" % NOUN),
)
NUMBERED_ENDS = re.compile(rb"(node|vertex|id|nodeid|user|protein|gene)[1a] \1[2b]")
DEFAULTS = re.compile(rb"(v|x|var|col|column|name)1 \1[2]|u v|i j|row col|0 1")  # Of any two columns.
ROW_NAMES = re.compile(rb"|unnamed\d+|index|idx|level\d|row(id|names?|number)|edge(id)?")
ATTRIBUTES = re.compile(
    rb"(edge)?(weights?|value|cost|count|freq|dist(ance)?|length|score|time(stamp)?|year)"
)


class Ends(NamedTuple):
    source: int
    target: int
    named: bool  # By their own headings, rather than as the first two columns that are nothing else.


def simplified(headings: Iterable[bytes]) -> Row:
    return [re.sub(rb"[^a-z0-9\x80-\xff]", b"", heading.lower()) for heading in headings]


def column(rows: Sequence[Row], at: int) -> Row:
    return [row[at] for row in rows if at < len(row)]


def kind(fields: Row) -> type:
    """What a column holds: `int`, `float` or `str`."""
    fields = [field for field in fields if not MISSING.fullmatch(field)]
    return (
        int if all(map(INTEGER.fullmatch, fields)) else float if all(map(NUMBER.fullmatch, fields)) else str
    )


def distinct(fields: Sequence[object]) -> bool:
    return len(set(fields)) == len(fields)


def counts_from(first: int, fields: Row) -> bool:
    return all(field == b"%d" % number for number, field in enumerate(fields, first))


def named_ends(headings: Row) -> tuple[int, int] | None:
    words = simplified(headings)
    sources, targets = ([at for at, word in enumerate(words) if end.fullmatch(word)] for end in ENDS)
    pairs = [(source, target) for source in sources for target in targets if source != target]
    pairs += [
        (at, at + 1) for at in range(len(words)) if NUMBERED_ENDS.fullmatch(b" ".join(words[at : at + 2]))
    ]
    return pairs[0] if pairs else None


def has_row_names(row: Row, below: list[Row], indented: bool, quoted: bool) -> bool:
    """Whether `row` holds headings for all columns but a first one of row names, as R and pandas write them.

    Headings that merely leave out a last column of weights look much the same, so it takes a further sign:
    `row` is `indented` and the next is not, all lines begin `quoted`, or the rows are counted as R does.
    """
    names = column(below, 0)
    if len(row) < 2 or max(map(len, below), default=0) != len(row) + 1:
        return False
    if any(map(NUMBER.fullmatch, row)) and not counts_from(0, row):
        return False
    if row == names or (quoted and len(row) > 2 and not _recurs(row, [other[1:] for other in below])):
        return distinct(names)
    if (indented or quoted) and not _recurs([word for word in row if not word.isdigit()], below):
        return distinct(names) or kind(names) is not kind(column(below, 1))
    source, target = named_ends(row) or (0, 1)
    alike = kind(column(below, source + 1)) is kind(column(below, target + 1))
    known = named_ends(row) or DEFAULTS.fullmatch(b" ".join(simplified(row[:2])))
    return bool(known) and alike and len(below) > 1 and counts_from(1, names)


def ends_under(row: Row, below: list[Row], row_names: bool) -> Ends | None:
    """The columns of the two ends, if `row` holds headings. `row_names` vouches for an empty first one."""
    words = simplified(row)
    if ends := named_ends(row):
        stem = row[0][:-1] if NUMBERED_ENDS.fullmatch(b" ".join(words[:2])) else None
        if not (_recurs([row[end] for end in ends], below) or _is_stem(stem, below)):
            return Ends(*ends, True)
    others = [
        at for at, word in enumerate(words) if not (ROW_NAMES.fullmatch(word) or ATTRIBUTES.fullmatch(word))
    ]
    if len(others) < 2 or not below:
        return None
    found, names = Ends(others[0], others[1], False), column(below, 0)
    if not row[0] and (
        row_names or names[0] in (b"0", b"1") or (counts_from(0, row[1:]) and distinct(names))
    ):
        return found
    if _recurs(row[1:] if not row[0] else row, [other[not row[0] :] for other in below]):
        return None
    if not row[0]:  # Unless it is an edge that lacks an end.
        return found if all(names) and not any(map(NUMBER.fullmatch, row)) and distinct(names) else None
    if len(row) != max(map(len, below)):
        return None
    if DEFAULTS.fullmatch(b" ".join(words[:2])) and kind(names) is str:
        lettered = len(row[0]) == 1 and any(len(label) == 1 for other in below for label in other[:2])
        if not (lettered or _is_stem(row[0][:-1] or None, below)):
            return found
    if any(map(NUMBER.fullmatch, row)):
        return None
    numeric = [at for at in range(len(row)) if all(map(NUMBER.fullmatch, column(below, at)))]
    if len(others) < len(row) and numeric and len(row) > 2:
        return found
    return found if numeric and len(below) > 1 and kind(names) is str and numeric[0] > 1 else None


def _recurs(words: Row, below: list[Row]) -> bool:
    wanted = set(words)
    return any(not wanted.isdisjoint(other) for other in below)


def _is_stem(stem: bytes | None, below: list[Row]) -> bool:
    """`node1 node2` above `node3 node4` is an edge."""
    return stem is not None and any(label.startswith(stem) for other in below for label in other[:2])
