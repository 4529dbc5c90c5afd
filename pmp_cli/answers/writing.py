"""The three answer formats and their exit codes."""

from __future__ import annotations

from collections.abc import Collection, Iterable

import numpy as np

from pmp_cli.answers.escaping import printable
from pmp_cli.answers.questions import Question
from pmp_cli.arrays import Int64s
from pmp_cli.formats.table import value_lines
from pmp_cli.kernels.text.printer import print_lines
from pmp_cli.model.notation import ListNotation, LiteralNotation, Notation, true_literals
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


def stated_cost(result: Result) -> float | None:
    """The cost on its `o` line. A graph has none, since it states its colors."""
    return result.cost if result.colors is None else None


def cost_line(cost: float) -> bytes:
    return f"o {cost}\n".encode()


def render(
    result: Result,
    answer_format: str,
    question: Question | None = None,
    printed_cost: float | None = None,
    others: Iterable[Int64s] = (),
) -> bytes:
    """`printed_cost` is that of the last `o` line that went ahead of the result.

    It is followed by a like result for each of the `others`, which are further solutions.
    """
    question = question or Question(Options())
    if answer_format == "json":
        before, after = _json_record(result, question).split(b'"assignment": null', 1)
        spelled = (_json_assignment(values, result.notation) for values in (result.values, *others))
        return b"".join(b'%s"assignment": %s%s' % (before, assignment, after) for assignment in spelled)
    if result.status is Status.ERROR:
        return b""
    competition, cost = answer_format == "competition", stated_cost(result)
    parts = [_comments(result, question.options)]
    if cost is not None and cost != printed_cost:
        parts.append(cost_line(cost))
    word = "UNKNOWN" if competition and result.status is Status.UNSATISFIED else result.status.upper()
    parts.append(f"s {'OPTIMUM FOUND' if cost is not None and result.optimal else word}\n".encode())
    head = b"".join(parts)
    if result.values is None or result.notation is None:
        return head
    lines = (value_lines(values, result.notation, competition, cost) for values in (result.values, *others))
    return head + head.join(map(_escaped, lines))


def _comments(result: Result, asked: Options) -> bytes:
    comments = {
        "file": result.file,
        "problem": asked.posed,
        "coloring": asked.colored,
        "colors": result.colors,
        "stage": result.stage,
        "uniform": None if result.uniform is None else MORE[result.uniform],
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


def _json_record(result: Result, question: Question) -> bytes:
    """Without its assignment."""
    import json

    asked = question.options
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
        "assignment": None,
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
    if question.samples:
        record["uniform"] = bool(result.uniform)
    if asked.posed:
        record["problem"] = asked.posed
    if asked.target is not None:
        record["target"] = asked.target
    return json.dumps(record).encode() + b"\n"


def _json_assignment(values: Int64s | None, notation: Notation | None) -> bytes:
    """One that is a list is spelled without a Python object for each value."""
    if values is None or notation is None:
        return b"null"
    if not isinstance(notation, ListNotation | LiteralNotation):
        import json

        return json.dumps(notation.assignment(values)).encode()
    numbers = true_literals(values) if isinstance(notation, LiteralNotation) else values
    words = print_lines(np.ascontiguousarray(numbers, np.int64), np.array([len(numbers)]), b"", b"")
    return b"[%s]" % words[:-1].replace(b" ", b", ")


def _record_of(fields: Statistics | Effort) -> dict[str, object]:
    record = {
        key: round(value, 6) if isinstance(value, float) else value for key, value in fields._asdict().items()
    }
    if isinstance(fields, Statistics):
        record["subsolvers"] = [_record_of(row) for row in fields.subsolvers]
    return record
