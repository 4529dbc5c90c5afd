"""Nearly uniform solutions of a formula, by drawing each variable from BP's marginal and then holding it.

Exact marginals, one variable at a time, would give uniform ones (Montanari, Ricci-Tersenghi and Semerjian,
2007). Here a round draws many, so a few clauses end up false, and the finisher mends those.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.portfolio.engines import Messages
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.run import Run
from pmp_cli.sat.backend import ClauseBackend
from pmp_cli.stopping import checkpoint
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on random 3-SAT at α 3.5, where more of each leaves the samples no closer to BP's marginals."""

    first_sweeps: int = 15
    rounds: int = 50
    sweeps: int = 2  # After each round.
    mending: float = 4  # The finisher may take this many times the work of the draws.


TUNING = Tuning()


class Draws:
    def __init__(self, backend: ClauseBackend, run: Run) -> None:
        self.run, self._variables = run, len(backend.formula.choices)
        self._engine, self._finisher = backend.engine(Messages()), backend.finisher()

    def solution(self) -> Report | None:
        run, engine, pins = self.run, self._engine, np.zeros(self._variables, np.int32)
        random, began, sweeps = np.random.default_rng(run.next_seed()), run.work, TUNING.first_sweeps
        engine.reset(run.next_seed())
        for drawn in np.array_split(random.permutation(self._variables), TUNING.rounds):
            checkpoint()
            engine.pin(pins)
            run.count(engine, engine.converge(sweeps, 0)[0])
            pins[drawn] = np.where(random.random(len(drawn)) < engine.beliefs()[2 * drawn + 1], 1, -1)
            sweeps = TUNING.sweeps
        sample, end = (pins > 0).astype(np.int32), run.work + TUNING.mending * (run.work - began)
        self._finisher.start(sample, run.next_seed())
        if not self._finisher.run(0):
            return Report("bp-dec", sample)
        while run.work < end:
            checkpoint()
            if not run.step(self._finisher, end - run.work + 1):
                return Report(f"bp-dec+{self._finisher.name}", self._finisher.best())
        return None
