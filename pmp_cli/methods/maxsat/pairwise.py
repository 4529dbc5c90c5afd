"""Simulated annealing for MaxSAT that is a graph problem."""

from __future__ import annotations

import math
from collections.abc import Generator
from dataclasses import dataclass

from pmp_cli.arrays import Int32s
from pmp_cli.engines.maxsat.crossover import crossed
from pmp_cli.engines.maxsat.pairwise import PairwiseAnnealer, describe_pairs, is_pairwise
from pmp_cli.methods.maxsat.problem import MaxSat, MaxSatSubsolver
from pmp_cli.methods.portfolio.subsolver import Report, Steps


@dataclass(frozen=True)
class Tuning:
    """Chosen on Max-Cut and independent set on random regular graphs."""

    lead: float = 128  # Its weight on a large graph, where it has 1 on a small one.
    in_vain: float = 1 / 4  # The factor on that for each cooling in a row that brings no better solution.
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
        self._lead = self.prior
        if self.prior:
            problem.context.monitor.structure = describe_pairs(self.formula)

    @property
    def weight(self) -> float:
        return self._lead

    def steps(self) -> Steps:
        run, literals = self.run, len(self.formula.literals)
        annealer = PairwiseAnnealer(self.formula, run.next_seed())
        budget = (run.options.timeout or math.inf) * TUNING.work_a_second - TUNING.reading_work * literals
        sweeps, growth, last = float(TUNING.first_sweeps), TUNING.growth, False
        while not last:
            work = yield from self._cooling(annealer, sweeps, annealer.hot)
            left = sweeps * (budget * run.share - run.work) / work
            sweeps *= growth
            if sweeps / 2 < left < math.inf:  # The nearest length from which growing coolings use that up.
                coolings = max(1, round(math.log(1 + (growth - 1) * left / sweeps, growth)))
                sweeps = left * (growth - 1) / (growth**coolings - 1)
            last = left <= sweeps / 2
        warm = annealer.cold + TUNING.reheating * (annealer.hot - annealer.cold)
        while True:
            yield from self._cooling(annealer, sweeps / growth**2, warm)

    def _cooling(
        self, annealer: PairwiseAnnealer, sweeps: float, hot: float
    ) -> Generator[Report | None, None, float]:
        """Return the work of its sweeps."""
        self.unfinished, work, reached = True, 0.0, self.reached
        length, drop = math.ceil(sweeps / TUNING.stretches), (hot - annealer.cold) / TUNING.stretches
        for stretch in range(1, TUNING.stretches + 1):
            before, temperature = self.run.work, hot - stretch * drop
            yield from self._sweep(annealer, length, temperature + drop, temperature)
            work += self.run.work - before
            worthwhile = self.run.work - before > TUNING.check_work * len(self.formula.literals)
            if stretch == TUNING.stretches or (stretch > 3 and worthwhile):
                saved = annealer.save()
                yield from self._sweep(
                    annealer, math.ceil(TUNING.quick_share * length), temperature, annealer.cold / 2
                )
                sample, quenching = annealer.quench()
                annealer.restore(saved)
                self.run.work += quenching
                yield from self._offer(sample, worthwhile)
        self.unfinished = False
        self._lead = max(1, TUNING.in_vain * self._lead) if self.reached == reached else self.prior
        return work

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
