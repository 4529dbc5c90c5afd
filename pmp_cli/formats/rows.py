"""Driving the tokenizer over rows of fields, for edge lists and Matrix Market."""

from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass

import numpy as np

from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.formats import dimacs
from pmp_cli.kernels.text import tokenizer

ROWS_AT_ONCE = 1 << 13
BLANKS = 0


@dataclass
class RowShape:
    """The rows that the tokenizer takes without halting. The fields are in the order of its arguments."""

    delimiter: int = BLANKS
    source: int = 0  # The columns of an edge's two ends.
    target: int = 1
    fewest: int = 2  # Fields.
    most: int = 2
    worded: bool = False  # Whether the third field may be anything but a number.
    c_comments: bool = False  # Whether a lone `c` opens a comment line.
    held_more: bool = False  # Set once a row has held more than the two ends.

    def spans(self, text: bytes, at: int, refuse: Callable[[int], None]) -> Iterator[Int64s]:
        """The position and length of each end, in batches. `refuse` must raise for a row of another shape."""
        spans = np.empty(4 * ROWS_AT_ONCE, np.int64)
        settings = astuple(self)[:-1]
        while at < len(text):
            stop = dimacs.slice_end(text, at)
            at, filled, more = tokenizer.scan_rows(text, at, stop, spans, *settings)
            self.held_more |= more
            yield spans[:filled]
            if at < stop and filled < len(spans):
                refuse(at)

    def target_spans(self, text: bytes, at: int, refuse: Callable[[int], None]) -> Iterator[Int64s]:
        """The same for the `target` column alone, as [row, (position, length)]."""
        return (batch.reshape(-1, 4)[:, 2:] for batch in self.spans(text, at, refuse))


def room_for_ends(text: bytes) -> Int32s:
    """Two entries for each line. Pages left unwritten take no memory."""
    return np.empty(2 * (text.count(b"\n") + 1), np.int32)
