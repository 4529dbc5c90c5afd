"""Simulated annealing for MaxSAT that is a graph problem.

After each cooling, the assignment is warmed a little and cooled again. The variables that changed fall into
connected groups, and each group's change is kept if it costs nothing. Each cooling is longer than the last,
and with `--timeout` they are fitted to the time. During a long one, a copy of the assignment is cooled
quickly now and then, and offered as a solution. So a machine that is too slow to finish the cooling still
gets a solution that is nearly as good.
"""

from __future__ import annotations

import math
from collections.abc import Generator
from itertools import count

from pmp_cli.arrays import Int32s
from pmp_cli.maxsat.crossover import crossed
from pmp_cli.maxsat.pairwise import PairwiseAnnealer, describe_pairs, is_pairwise
from pmp_cli.maxsat.problem import MaxSat, MaxSatSubsolver
from pmp_cli.passing.lengths import fitted_length
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps
from pmp_cli.tuning import tuning


@tuning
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
    check_work: float = 100  # unless a stretch is less than this for each literal, which a check takes.
    # A cooling is polished in cycles of this part of its sweeps, from this far up the range of temperatures.
    cycles: int = 12
    cycle_share: float = 1 / 24
    reheating: float = 0.25
    freezing: float = 0.8  # Quick coolings and cycles end at this part of the last temperature.


TUNING = Tuning()


class PairwiseAnnealing(MaxSatSubsolver):
    name = "pairwise-annealing"

    def __init__(self, problem: MaxSat) -> None:
        super().__init__(problem)
        self.prior = max(1, TUNING.lead * problem.largeness**2) if is_pairwise(self.formula) else 0
        if self.prior:
            problem.context.monitor.structure = describe_pairs(self.formula)

    def steps(self) -> Steps:
        run, literals = self.run, len(self.formula.literals)
        self._annealer = PairwiseAnnealer(self.formula, run.next_seed())
        budget = (run.options.timeout or math.inf) * TUNING.work_a_second - TUNING.reading_work * literals
        self._check_work = TUNING.check_work * literals
        sweeps, growth, lead = float(TUNING.first_sweeps), TUNING.growth, self.prior
        while True:
            self.unfinished, before, reached = True, run.work, self.reached
            sample = yield from self._cool(sweeps)
            for _ in range(TUNING.cycles * (TUNING.cycle_share * (run.work - before) > self._check_work)):
                sample = yield from self._polish(sweeps, sample)
            self.unfinished = False
            self.prior = max(1, TUNING.in_vain * self.prior) if self.reached == reached else lead
            left = sweeps * (budget * run.share - run.work) / (run.work - before)
            if left < 2 * sweeps:
                break
            sweeps *= growth
            if left < math.inf:
                sweeps, _ = fitted_length(sweeps, growth, left)
        sample = sample if self.best.sample is None else self.best.sample
        for cycle in count(1):  # The machine is faster than the budget assumes.
            sample = yield from self._polish(cycle * sweeps, sample)

    def _cool(self, sweeps: float) -> Generator[Report | None, None, Int32s]:
        annealer = self._annealer
        length, drop = sweeps / TUNING.stretches, (annealer.hot - annealer.cold) / TUNING.stretches
        for stretch in range(1, TUNING.stretches + 1):
            before, temperature = self.run.work, annealer.hot - stretch * drop
            yield from self._sweep(length, temperature + drop, temperature)
            if stretch == TUNING.stretches or (stretch > 3 and self.run.work - before > self._check_work):
                saved = annealer.save()
                sample = yield from self._freeze(TUNING.quick_share * length, temperature)
                annealer.restore(saved)
                yield self.offer(self.name, sample)
        return sample

    def _polish(self, sweeps: float, sample: Int32s) -> Generator[Report | None, None, Int32s]:
        """Warm the state a little and freeze it again. Keep each part of the change that is no worse."""
        warm = self._annealer.cold + TUNING.reheating * (self._annealer.hot - self._annealer.cold)
        frozen = yield from self._freeze(TUNING.cycle_share * sweeps, warm)
        self.run.work += self._check_work / 2
        yield self.offer(self.name, sample := crossed(self.formula, sample, frozen))
        return sample

    def _freeze(self, sweeps: float, temperature: float) -> Generator[None, None, Int32s]:
        yield from self._sweep(sweeps, temperature, TUNING.freezing * self._annealer.cold)
        sample, work = self._annealer.quench()
        self.run.work += work + self._check_work / 2
        return sample

    def _sweep(self, length: float, first: float, last: float) -> Generator[None, None, None]:
        sweeps = math.ceil(length)
        run, done, step, batch = self.run, 0, (first - last) / sweeps, 1
        while done < sweeps:
            run.spend(work := self._annealer.sweep(batch, first - done * step, step), self.name)
            done += batch
            yield None
            batch = min(sweeps - done, math.ceil(run.allowance * batch / work))
