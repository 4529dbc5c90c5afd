"""What is kept of each run, and the figures that follow from many."""

import math
from collections.abc import Iterable
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

from pmp_cli.experiments.run_log import parse_rows, row_reader

DECIDED = ("solved", "optimal", "unsatisfiable")
FLAGGED = ("wrong", "crash", "unchecked")


class Record(NamedTuple):
    suite: str  # The instances that make one row of a table.
    instance: str
    solver: str
    limit: float
    outcome: str  # timeout, gave up, refused, or one of DECIDED or FLAGGED.
    seconds: float
    peak_mb: float
    note: str = ""
    command: str = ""
    cost: str = ""  # Computed from the solution. A value to maximize is negated, so less is better.
    best_known: str = ""  # From the index of a collection, negated likewise.

    @property
    def key(self) -> tuple[str, str, str, float]:
        return self.suite, self.instance, self.solver, self.limit

    @property
    def decided(self) -> bool:
        return self.outcome in DECIDED

    @property
    def value(self) -> float:
        """The cost, which is endless without a solution."""
        return int(self.cost) if self.cost else math.inf

    @property
    def target(self) -> float:
        return int(self.best_known) if self.best_known else math.inf


Runs = dict[str, list[Record]]  # By solver.


def load(paths: Iterable[Path]) -> list[Record]:
    """A run that several files hold counts once, as the last of them has it."""
    tables = (parse_rows(path.read_bytes(), str(path), Record._fields, row_reader(Record)) for path in paths)
    return list({record.key: record for table in tables for record in table}.values())


def grouped(records: list[Record]) -> dict[tuple[str, float], Runs]:
    """By suite and limit."""
    groups: dict[tuple[str, float], Runs] = {}
    for record in records:
        groups.setdefault((record.suite, record.limit), {}).setdefault(record.solver, []).append(record)
    return groups


def met_by_all(runs: Runs) -> Runs:
    """The runs on those instances that every solver met, in the same order for each."""
    shared = set.intersection(*({run.instance for run in own} for own in runs.values()))
    return {solver: sorted(run for run in own if run.instance in shared) for solver, own in runs.items()}


def median_seconds(runs: Iterable[Record]) -> float:
    """A failure counts as endless."""
    return median(run.seconds if run.decided else math.inf for run in runs)


def par2(runs: Iterable[Record]) -> float:
    """The mean time, with a failure counted as twice the limit."""
    return fmean(run.seconds if run.decided else 2 * run.limit for run in runs)


def flags(records: list[Record]) -> list[str]:
    """A line for each wrong answer, crash or unchecked answer, and each proof that a solution belies."""
    solutions: dict[tuple[str, str], list[float]] = {}
    for record in records:
        if record.outcome in ("solved", "optimal"):
            solutions.setdefault(record.key[:2], []).append(record.value)
    lines = []
    for record in records:
        place = f"{record.solver} on {record.instance} of {record.suite}"
        found = solutions.get(record.key[:2], [])
        if record.outcome in FLAGGED:
            lines.append(f"{record.outcome.upper()}: {place}: {record.note}")
        elif record.outcome == "unsatisfiable" and found:
            lines.append(f"WRONG: {place}: UNSATISFIABLE, but another run found a solution")
        elif record.outcome == "optimal" and min(record.target, *found) < record.value:
            lines.append(f"WRONG: {place}: OPTIMUM, but a better cost is known")
    return lines
