"""Lists of integers on `v` lines."""

import re

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError
from pmp_cli.kernels.text.printer import print_lines

LINE_WIDTH = 78
STRAY = re.compile(r"(?<!\S)(?![-+]?[0-9]{1,18}(?!\S))\S+")


def wrapped(numbers: Int64s) -> bytes:
    if not len(numbers):
        return b"v \n"
    per_line = (LINE_WIDTH - 1) // (len(str(np.abs(numbers).max())) + 2)
    lengths = np.full(-(-len(numbers) // per_line), per_line)
    lengths[-1] -= -len(numbers) % per_line
    return print_lines(np.ascontiguousarray(numbers, np.int64), lengths, b"v", b"")


def integers(lines: list[str]) -> Int64s:
    text = "\n".join(lines)
    if stray := STRAY.search(text):
        raise InputError(f"expected an integer in this result, not {stray[0][:30]!r}")
    return np.array(text.split(), np.int64)
