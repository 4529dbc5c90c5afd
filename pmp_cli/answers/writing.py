"""The three answer formats and their exit codes."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from pmp_cli.answers.escaping import printable
from pmp_cli.arrays import Int64s
from pmp_cli.model.notation import Notation
from pmp_cli.result import Result, Status

FORMATS = ("text", "competition", "json")
LINE_WIDTH = 78

EXIT_CODES = {
    Status.SATISFIABLE: 0,
    Status.UNSATISFIED: 1,
    Status.UNSATISFIABLE: 1,
    Status.UNSUPPORTED: 2,
    Status.ERROR: 2,
}
COMPETITION_EXIT_CODES = EXIT_CODES | {
    Status.SATISFIABLE: 10,
    Status.UNSATISFIED: 0,
    Status.UNSATISFIABLE: 20,
}


def exit_code(statuses: Collection[Status], answer_format: str, files: int) -> int:
    worst = max(statuses, key=EXIT_CODES.__getitem__, default=Status.UNSATISFIED)
    return (COMPETITION_EXIT_CODES if answer_format == "competition" and files == 1 else EXIT_CODES)[worst]


def render(result: Result, answer_format: str) -> bytes:
    if answer_format == "json":
        return _json_line(result)
    if result.status is Status.ERROR:
        return b""
    comments = {"file": result.file, "colors": result.colors, "stage": result.stage, "reason": result.reason}
    lines = [f"c {key}: {printable(str(value))}\n" for key, value in comments.items() if value is not None]
    unknown = answer_format == "competition" and result.status is Status.UNSATISFIED
    lines.append(f"s {'UNKNOWN' if unknown else result.status.upper()}\n")
    head = "".join(lines).encode()
    if result.values is None or result.notation is None:
        return head
    return head + value_lines(result.values, result.notation)


def _json_line(result: Result) -> bytes:
    import json

    record = {
        "file": result.file,
        "status": result.status,
        "method": result.method,
        "stage": result.stage,
        "seed": result.seed,
        "attempts": result.attempts,
        "iterations": result.iterations,
        "last_iterations": result.last_iterations,
        "seconds": round(result.seconds, 6),
        "search_seconds": round(result.search_seconds, 6),
        "colors": result.colors,
        "reason": result.reason,
        "error": result.error,
        "warnings": result.warnings,
        "assignment": result.assignment,
    }
    return json.dumps(record).encode() + b"\n"


def value_lines(values: Int64s, notation: Notation) -> bytes:
    if notation.format == "cnf":
        return _wrapped(np.append(np.arange(1, len(values) + 1) * (2 * values - 1), 0))
    if notation.format == "col":
        return _wrapped(values)
    from pmp_cli.formats.xcsp import instantiation

    return "".join(f"v {printable(line)}\n" for line in instantiation.write(values, notation)).encode()


def _wrapped(numbers: Int64s) -> bytes:
    """`v` lines, spelled one decimal place at a time in a grid of bytes whose zeros are then dropped."""
    if not len(numbers):
        return b"v \n"
    largest = int(np.abs(numbers).max())
    rest = np.abs(numbers).astype(np.min_scalar_type(largest))
    places = len(str(largest))
    per_line = (LINE_WIDTH - 1) // (places + 2)
    grid = np.zeros((len(numbers), places + 4), np.uint8)  # [number, ("v", space, sign, digits, newline)]
    grid[::per_line, 0] = ord("v")
    grid[:, 1] = ord(" ")
    grid[:, 2] = (numbers < 0) * np.uint8(ord("-"))
    for place in range(places):
        higher = rest // 10
        digits = rest - 10 * higher + ord("0")
        grid[:, -2 - place] = digits * (rest > 0) if place else digits
        rest = higher
    grid[per_line - 1 :: per_line, -1] = grid[-1, -1] = ord("\n")
    return grid.tobytes().translate(None, b"\0")
