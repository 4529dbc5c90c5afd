"""The three answer formats and their exit codes."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from pmp_cli.answers.escaping import printable
from pmp_cli.answers.questions import Question
from pmp_cli.formats.table import value_lines
from pmp_cli.kernels.text.printer import print_lines
from pmp_cli.model.notation import ListNotation, LiteralNotation, true_literals
from pmp_cli.options import Options
from pmp_cli.result import Effort, Result, Statistics, Status

FORMATS = ("text", "competition", "json")
CANCELED = "canceled"  # The `reason` of a search that was told to stop.
MORE = {True: "yes", False: "no", None: "unknown"}
PLAIN_BYTES = bytes(range(ord(" "), ord("~") + 1)) + b"\n"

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
OPTIMUM_EXIT_CODE = 30


def exit_code(statuses: Collection[Status], answer_format: str, files: int, optimum: bool = False) -> int:
    worst = max(statuses, key=EXIT_CODES.__getitem__, default=Status.UNSATISFIED)
    if answer_format != "competition" or files > 1:
        return EXIT_CODES[worst]
    return OPTIMUM_EXIT_CODE if optimum else COMPETITION_EXIT_CODES[worst]


def stated_cost(result: Result) -> int | None:
    """The cost on its `o` line. A graph has none, since it states its colors."""
    return result.cost if result.colors is None else None


def cost_line(cost: int) -> bytes:
    return b"o %d\n" % cost


def render(
    result: Result, answer_format: str, question: Question | None = None, printed_cost: int | None = None
) -> bytes:
    """`printed_cost` is that of the last `o` line that went ahead of the result."""
    question = question or Question(Options())
    if answer_format == "json":
        return _json_line(result, question)
    if result.status is Status.ERROR:
        return b""
    competition, cost = answer_format == "competition", stated_cost(result)
    parts = [_comments(result, question.options)]
    if cost is not None and cost != printed_cost:
        parts.append(cost_line(cost))
    word = "UNKNOWN" if competition and result.status is Status.UNSATISFIED else result.status.upper()
    parts.append(f"s {'OPTIMUM FOUND' if cost is not None and result.optimal else word}\n".encode())
    if result.values is not None and result.notation is not None:
        parts.append(_escaped(value_lines(result.values, result.notation, competition, cost)))
    return b"".join(parts)


def _comments(result: Result, asked: Options) -> bytes:
    comments = {
        "file": result.file,
        "coloring": asked.colored,
        "colors": result.colors,
        "stage": result.stage,
        "reason": result.reason,
        "bound": None if result.optimal else result.bound,
        "core": None if result.core is None else " ".join(map(str, result.core)),
        "more optima": MORE[result.more_optima] if asked.optima and result.solved else None,
    }
    lines = (f"c {key}: {printable(str(value))}\n" for key, value in comments.items() if value is not None)
    return "".join(lines).encode()


def _escaped(lines: bytes) -> bytes:
    """Names come from the file, and must not reach a terminal as anything but text."""
    if not lines.translate(None, PLAIN_BYTES):
        return lines
    text = lines.decode(errors="surrogateescape")
    return "\n".join(map(printable, text.split("\n"))).encode()


def _json_line(result: Result, question: Question) -> bytes:
    import json

    asked, listed = question.options, _json_list(result)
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
        "assignment": None if listed else result.assignment,
        "cost": result.cost,
        "bound": result.bound,
        "optimal": result.optimal,
        "core": result.core,
        "violated": result.violated,
        "optimize": bool(asked.optimize),
        "assumptions": asked.assumptions,
        "statistics": _record_of(result.statistics) if asked.stats else None,
        "device": result.device,
        "sha256": question.sha256,
        "reading": question.input_options,
        "objective": question.objective,
    }
    if asked.optima:
        record |= {"optima": asked.optima, "more_optima": result.more_optima}
    if asked.colored:
        record["coloring"] = asked.colored
    line = json.dumps(record).encode() + b"\n"
    return line.replace(b'"assignment": null', b'"assignment": ' + listed, 1) if listed else line


def _json_list(result: Result) -> bytes | None:
    """An assignment that is a list, spelled without a Python object for each value."""
    if result.values is None or not isinstance(result.notation, ListNotation | LiteralNotation):
        return None
    numbers = true_literals(result.values) if isinstance(result.notation, LiteralNotation) else result.values
    words = print_lines(np.ascontiguousarray(numbers, np.int64), np.array([len(numbers)]), b"", b"")
    return b"[%s]" % words[:-1].replace(b" ", b", ")


def _record_of(fields: Statistics | Effort) -> dict[str, object]:
    record = {
        key: round(value, 6) if isinstance(value, float) else value for key, value in fields._asdict().items()
    }
    if isinstance(fields, Statistics):
        record["subsolvers"] = [_record_of(row) for row in fields.subsolvers]
    return record
