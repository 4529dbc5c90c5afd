"""What the headings of a table say about its columns."""

import re
from typing import TypeAlias

Row: TypeAlias = list[bytes]

# These match a heading once all but its letters and digits is dropped.
NOUN = rb"(?:node|vertex|id|nodeid|name|label|user|protein|gene|city|item|v|n|x|col|column)"
SOURCE = re.compile(rb"(?:source|src|from|start|origin|tail|head|parent)%s?" % NOUN)
TARGET = re.compile(rb"(?:target|tgt|dst|dest|destination|to|end|head|tail|child)%s?" % NOUN)
NUMBERED_PAIR = re.compile(rb"(\D+)1 \1[2]|(\D{4,})a \2b")
NO_END = re.compile(  # Row names, and attributes of an edge.
    rb"|unnamed\d+|index|idx|level\d|row(id|names?|number)|edge(id)?"
    rb"|(edge)?(w|weights?|value|cost|count|freq|dist(ance)?|length|score|rating|time(stamp)?|year)"
)


def _simplified(headings: Row) -> Row:
    return [re.sub(rb"[^a-z0-9\x80-\xff]", b"", heading.lower()) for heading in headings]


def named_ends(headings: Row) -> tuple[int, int] | None:
    """The columns that are headed as `source` and `target` are."""
    words = _simplified(headings)
    sources, targets = (
        [at for at, word in enumerate(words) if end.fullmatch(word)] for end in (SOURCE, TARGET)
    )
    return next(((source, target) for source in sources for target in targets if source != target), None)


def numbered_stem(headings: Row) -> bytes | None:
    """The `node` of `node1` and `node2`, if the first two headings are such a pair."""
    return headings[0][:-1] if NUMBERED_PAIR.fullmatch(b" ".join(_simplified(headings[:2]))) else None


def possible_ends(headings: Row, width: int) -> list[int]:
    """The columns whose headings, if any, do not call them row names or weights."""
    words = _simplified(headings)
    return [at for at in range(width) if at >= len(words) or not NO_END.fullmatch(words[at])]
