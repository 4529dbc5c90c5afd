"""What a result is an answer to, as JSON states it and as `--resume` compares it."""

from __future__ import annotations

from typing import Any, NamedTuple

from pmp_cli.formats.table import Reading
from pmp_cli.options import Options

INPUT_OPTIONS = ("format", "relaxed", "header", "delimiter", "ends")


class Question(NamedTuple):
    options: Options
    reading: Reading = Reading()
    solutions: int | None = None
    sha256: str | None = None  # Of the file as it is stored, once that is known.
    objective: str | None = None  # Likewise: "colors", or for the file's own, "followed" or "ignored".
    samples: int | None = None

    @property
    def wanted(self) -> int:
        """The most results for one file."""
        return self.samples or self.solutions or self.options.optima or 1

    @property
    def input_options(self) -> dict[str, Any]:
        """Those that were given."""
        given = {name: getattr(self.reading, name) for name in INPUT_OPTIONS}
        return {name: value for name, value in given.items() if value != getattr(Reading(), name)}

    def is_answered_by(self, record: dict[str, Any]) -> bool:
        """Whether a stored result is about the same question. Its file may still have changed."""
        options, objective = self.options, record.get("objective", _earlier_objective(record))
        if objective == "colors" or record.get("colors") is not None:
            same_aim = options.colors == (None if objective == "colors" else record["colors"])
        elif objective is None:
            same_aim = bool(options.optimize) == bool(record.get("optimize"))
        else:  # By default it is followed, unless several solutions of an XCSP file are wanted.
            by_default = not self.solutions or (
                objective == "followed" and (type(record["assignment"]) is list or "problem" in record)
            )
            same_aim = (objective == "followed") == (
                by_default if options.optimize is None else options.optimize
            )
        unrecorded = {
            name: value for name, value in self.input_options.items() if name in ("format", "relaxed")
        }
        read_with = record.get("reading", unrecorded)
        stored = frozenset(record.get("assumptions") or ()), record.get("coloring"), "optima" in record
        return (
            same_aim
            and (record.get("problem"), record.get("target")) == (options.posed, options.target)
            and {name: tuple(value) if name == "ends" else value for name, value in read_with.items()}
            == self.input_options
            and stored == (frozenset(options.assumptions), options.colored, bool(options.optima))
        )


def _earlier_objective(record: dict[str, Any]) -> str | None:
    """Lines of releases up to 0.3 do not state it."""
    if record.get("colors") is not None:  # With a number of colors given, a solution has no reason.
        return "colors" if record["status"] == "satisfiable" and record.get("reason") else None
    if any("objective is ignored" in warning for warning in record.get("warnings", ())):
        return "ignored"
    own = not record.get("optimize") or isinstance(record.get("assignment"), dict)
    return "followed" if record.get("cost") is not None and own else None
