"""Simulated annealing for MaxSAT that is a graph problem."""

from __future__ import annotations

import math
from collections.abc import Generator
from dataclasses import dataclass

from pmp_cli.arrays import Int32s
from pmp_cli.engines.maxsat.crossover import crossed
from pmp_cli.engines.maxsat.pairwise import PairwiseAnnealer, describe_pairs, is_pairwise
from pmp_cli.methods.maxsat.problem import MaxSat, MaxSatSubsolver
from pmp_cli.methods.portfolio.subsolver import Steps


@dataclass(frozen=True)
class Tuning:
    """Chosen on Max-Cut and independent set on random regular graphs."""

    lead: float = 32  # Its weight on a large graph, where it has 1 on a small one.
    behind: float = 1 / 8  # What is left of that while another subsolver has a better solution.
    first_sweeps: int = 16
    growth: float = 4  # From one cooling to the next. Quality grows with the logarithm of the length.
    work_a_second: float = 700e6  # Of the timeout. Less leaves time unused, and more cuts the cooling short.
    reading_work: float = 300  # For each literal: what the timeout has lost before the search.
    stretches: int = 8  # After each but the first three, a copy is cooled quickly and offered,
    quick_share: float = 1 / 8  # in this part of a stretch,
    check_work: float = (
        100  # unless a stretch is less than this for each literal, which is what a check takes.
    )
    reheating: float = 0.7  # Time that is left after the longest cooling goes to this part of the range.


TUNING = Tuning()


class PairwiseAnnealing(MaxSatSubsolver):
    name = "pairwise-annealing"

    def __init__(self, problem: MaxSat) -> None:
        super().__init__(problem)
        self.prior = max(1, TUNING.lead * problem.largeness**2) if is_pairwise(self.formula) else 0
        self._behind = False
        if self.prior:
            problem.context.monitor.structure = describe_pairs(self.formula)

    @property
    def weight(self) -> float:
        return self.prior * (TUNING.behind if self._behind else 1)

    def steps(self) -> Steps:
        run, literals = self.run, len(self.formula.literals)
        annealer = PairwiseAnnealer(self.formula, run.next_seed())
        budget = (run.options.timeout or math.inf) * TUNING.work_a_second - TUNING.reading_work * literals
        sweeps, hot, fitted = float(TUNING.first_sweeps), annealer.hot, False
        while True:
            self.unfinished, before = True, run.work
            yield from self._cooling(annealer, round(sweeps), hot)
            self.unfinished, self._behind = False, self.best.stage != self.name
            yield None
            left = sweeps * (budget * run.share - run.work) / (run.work - before)
            if fitted:
                sweeps = max(TUNING.first_sweeps, sweeps / 2) if hot == annealer.hot else sweeps
                hot = annealer.cold + TUNING.reheating * (annealer.hot - annealer.cold)
            elif fitted := left < TUNING.growth**2.5 * sweeps:
                sweeps = max(left, 2 * sweeps)
            else:
                sweeps *= TUNING.growth

    def _cooling(self, annealer: PairwiseAnnealer, sweeps: int, hot: float) -> Steps:
        length, drop = math.ceil(sweeps / TUNING.stretches), (hot - annealer.cold) / TUNING.stretches
        for stretch in range(1, TUNING.stretches + 1):
            before, temperature = self.run.work, hot - stretch * drop
            yield from self._sweep(annealer, length, temperature + drop, temperature)
            worthwhile = self.run.work - before > TUNING.check_work * len(self.formula.literals)
            if stretch == TUNING.stretches or (stretch > 3 and worthwhile):
                saved = annealer.save()
                yield from self._sweep(
                    annealer, math.ceil(TUNING.quick_share * length), temperature, annealer.cold / 2
                )
                sample, work = annealer.quench()
                annealer.restore(saved)
                self.run.work += work
                yield from self._offer(sample, worthwhile)

    def _offer(self, sample: Int32s, cross: bool) -> Steps:
        self.run.work += TUNING.check_work * len(self.formula.literals) * (1 + cross) / 2
        if cross and self.best.sample is not None and self.best.stage == self.name:
            sample = crossed(self.formula, self.best.sample, sample)
        yield self.offer(self.name, sample)

    def _sweep(
        self, annealer: PairwiseAnnealer, sweeps: int, first: float, last: float
    ) -> Generator[None, None, None]:
        run, done, step, batch = self.run, 0, (first - last) / sweeps, 1
        while done < sweeps:
            run.work += (work := annealer.sweep(batch, first - done * step, step))
            done += batch
            run.report(self.name)
            yield None
            batch = min(sweeps - done, math.ceil(run.allowance * batch / work))
