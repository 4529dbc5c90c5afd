"""Density sweeps: many generated instances for each density and method, resumable from their CSV."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

from pmp_cli import api
from pmp_cli.batch import WorkerLost, run_tasks
from pmp_cli.catalog import METHODS
from pmp_cli.errors import InputError
from pmp_cli.experiments.families import Family
from pmp_cli.experiments.run_log import RunLog
from pmp_cli.options import Options
from pmp_cli.process.watchdog import Watchdog
from pmp_cli.result import Status

SET_BY_THE_SWEEP = ("method", "colors", "seed", "jobs")
COLUMNS = (
    *("family", "k", "n", "planted", "alpha", "method", "seed"),
    *("status", "stage", "attempts", "iterations", "last_iterations", "seconds", "settings"),
)


class Cell(NamedTuple):
    """One point of a sweep."""

    family: Family
    alpha: float
    method: str


class SweepTask(NamedTuple):
    cell: Cell
    options: Options  # Its seed picks the instance too, so that every method meets the same instances.


class Trial(NamedTuple):
    cell: Cell
    seed: int
    status: Status
    stage: str
    attempts: int
    iterations: int
    last_iterations: int
    seconds: float
    settings: str

    def row(self) -> dict[str, object]:
        family, alpha, method = self.cell
        place = {"family": family.kind, "k": family.k, "n": family.n, "planted": int(family.planted)}
        return {**self._asdict(), **place, "alpha": alpha, "method": method}

    @classmethod
    def from_row(cls, row: dict[str, str]) -> Trial:
        family = Family(row["family"], int(row["k"]), int(row["n"]), bool(int(row["planted"])))
        return cls(
            Cell(family, float(row["alpha"]), row["method"]),
            int(row["seed"]),
            Status(row["status"]),
            row["stage"],
            int(row["attempts"]),
            int(row["iterations"]),
            int(row["last_iterations"]),
            float(row["seconds"]),
            row["settings"],
        )


def settings_of(options: Options) -> str:
    """The options that all runs of one record must share, where they differ from the defaults."""
    defaults = vars(Options())
    changed = {name: value for name, value in vars(options).items() if value != defaults[name]}
    return " ".join(f"{name}={value}" for name, value in changed.items() if name not in SET_BY_THE_SWEEP)


def check_settings(recorded: set[str], settings: str, path: str) -> None:
    if others := recorded - {settings}:
        before, now = (f"'{text}'" if text else "the defaults" for text in (min(others), settings))
        raise InputError(f"its runs used {before}, not {now}; repeat those options or use another file", path)


def run_task(task: SweepTask) -> Trial:
    """Generate one instance and solve it. Only the solving is timed."""
    cell, options = task
    result = api.solve(cell.family.instance(cell.alpha, options.seed), **vars(options))
    counts = result.attempts, result.iterations, result.last_iterations
    seconds = round(result.seconds, 6)
    return Trial(
        cell, options.seed, result.status, result.stage or "", *counts, seconds, settings_of(options)
    )


class Sweep:
    """`instances[cell]` runs in each cell, on the seeds from `options.seed` up, recorded at `path`."""

    def __init__(self, instances: Mapping[Cell, int], options: Options, path: str | None = None) -> None:
        for cell in instances:
            cell.family.check(cell.alpha)
        self.instances = instances
        self.options = options
        self._done: dict[tuple[Cell, int], Trial] = {}
        self._log = None if path is None else RunLog(path, COLUMNS)
        if self._log is not None:
            try:
                recorded = self._log.read(Trial.from_row)
                check_settings({run.settings for run in recorded}, settings_of(options), self._log.path)
            except BaseException:
                self.close()
                raise
            for run in recorded:
                if 0 <= run.seed - options.seed < instances.get(run.cell, 0):
                    self._done[run.cell, run.seed] = run

    @property
    def runs(self) -> list[Trial]:
        """The finished runs of this sweep. Its file may hold those of others too."""
        return list(self._done.values())

    @property
    def total(self) -> int:
        return sum(self.instances.values())

    @property
    def persists(self) -> bool:
        """Whether some runs may go on for long in the hope of a refutation."""
        limited = self.options.timeout is not None or self.options.attempts is not None
        return not limited and any(METHODS[cell.method].messages is None for cell in self.instances)

    def run(
        self,
        report: Callable[[SweepTask, Trial | WorkerLost], None],
        scheduler: str | None = None,
        on_tick: Callable[[], None] | None = None,
        warn: Callable[[str], None] = warnings.warn,
    ) -> None:
        """Do the missing runs on `options.jobs` cores. A lost one is not recorded, so a resume repeats it.

        `on_tick` is called about ten times a second, but never in the middle of `report`.
        """
        reporting = False

        def tick() -> None:
            if on_tick is not None and not reporting:
                on_tick()

        outcomes = run_tasks(
            run_task, self._missing(), self.options.jobs, scheduler, self.options.timeout, warn
        )
        with closing(outcomes), Watchdog(math.inf, on_tick=tick):
            for task, outcome in outcomes:
                if isinstance(outcome, Trial):
                    if self._log is not None:
                        self._log.append(outcome.row())
                    self._done[outcome.cell, outcome.seed] = outcome
                reporting = True
                report(task, outcome)
                reporting = False

    def _missing(self) -> Iterator[SweepTask]:
        """The first instance of every cell, then the second, so that a sweep cut short is still balanced."""
        for index in range(max(self.instances.values(), default=0)):
            seed = self.options.seed + index
            for cell, count in self.instances.items():
                if index < count and (cell, seed) not in self._done:
                    own = replace(
                        self.options, method=cell.method, colors=cell.family.colors, seed=seed, jobs=1
                    )
                    yield SweepTask(cell, own)

    def close(self) -> None:
        if self._log is not None:
            self._log.close()
