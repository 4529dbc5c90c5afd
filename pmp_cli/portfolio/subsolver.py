"""The protocol of everything that searches. Work is in the units of `pmp_cli.portfolio.engines`."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, TypeAlias

from pmp_cli.portfolio.report import Report

if TYPE_CHECKING:
    from pmp_cli.portfolio.incumbent import Incumbent
    from pmp_cli.portfolio.run import Run
    from pmp_cli.portfolio.weights import Trend


Steps: TypeAlias = Generator[Report | None, None, None]
# Restates a report for the incumbent. None if it says nothing about the factor graph.
Translate: TypeAlias = Callable[[Report], Report | None]


class Subsolver(ABC):
    """A search written as a generator, which yields wherever another may take a turn.

    `__init__` only records its arguments. The portfolio runs shallow copies, perhaps several at once, so
    whatever a search changes is made in `steps`, and nothing that it shares with another is written to.
    """

    name: str  # As in `stage`.
    prior: float = 1  # Its weight by the shape of the problem. With 0 it is left out.
    setup: float = 0  # The work that it saves up before its next turn. It may set this again, and yield.
    least_turn: float = 0  # The least work that is worth a turn.
    copies: float = math.inf  # How many copies are worth running side by side.
    proves = False  # Whether it can settle a problem that has no solution, or no better one.
    # Under an objective: whether it runs only until someone has a solution, or only from then on.
    retires = waits = False
    unfinished = False  # Whether it is within an attempt, which is worth nothing until it ends.
    trend: Trend | None = None  # For a search that can tell how far it is from a solution.

    # Set by the portfolio. `best` may be another object after each `yield`.
    run: Run
    best: Incumbent

    @property
    def weight(self) -> float:
        """Its claim on the work before progress is counted. With 0 it waits."""
        return 0 if (self.waits if self.best.values is None else self.retires) else self.prior

    @abstractmethod
    def steps(self) -> Steps:
        """Add what is spent to `run.work`, and yield each report, or None at least every `SLICE_WORK`."""
