from pmp_cli.arrays import Int32s, Int64s

HARD: int
UNREAD: int

def blank_text(size: int) -> tuple[bytes, memoryview]: ...
def count_numbers(text: bytes, at: int, stop: int) -> tuple[int, int]: ...
def skip_comments(text: bytes, at: int, stop: int) -> int: ...
def scan_clauses(
    text: bytes,
    at: int,
    stop: int,
    literals: Int32s,
    filled: int,
    ends: Int64s,
    highest: int,
    weights: Int64s | None = None,
    top: int = 0,
) -> tuple[int, int, int, int]: ...
def skip_clause_lines(text: bytes, at: int, stop: int, weighted: bool) -> int: ...
def scan_edges(
    text: bytes, at: int, stop: int, ends: Int32s, lowest: int, highest: int
) -> tuple[int, int, bool]: ...
def split_row(line: bytes, delimiter: int) -> list[bytes] | None: ...
def scan_rows(
    text: bytes,
    at: int,
    stop: int,
    spans: Int64s,
    delimiter: int,
    source: int,
    target: int,
    fewest: int,
    most: int,
    worded: bool,
    c_comments: bool,
) -> tuple[int, int, bool]: ...
def read_numbers(text: bytes, spans: Int64s, numbers: Int32s) -> int: ...

class LabelTable:
    @property
    def count(self) -> int: ...
    def number(self, text: bytes, spans: Int64s, numbers: Int32s) -> None: ...
    def lines(self) -> bytes: ...
