"""The subsolver `pairwise-annealing`: its coolings, and their lengths.

After each cooling, the assignment is warmed a little and cooled again. The variables that changed fall into
connected groups, and each group's change is kept if it costs nothing. Each cooling is longer than the last,
and with `--timeout` they are fitted to the time. During a long one, a copy of the assignment is cooled
quickly now and then, and offered as a solution. So a machine that is too slow to finish the cooling still
gets a solution that is nearly as good.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Generator
from itertools import count

from pmp_cli.arrays import Bytes
from pmp_cli.pairwise.annealers import OneReplica, annealer_for
from pmp_cli.pairwise.model import PairwiseModel
from pmp_cli.passing import devices
from pmp_cli.passing.gpu import card
from pmp_cli.passing.lengths import fitted_length
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Steps, Subsolver
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on Max-Cut and independent set on random regular graphs."""

    # The factor on its weight, down to 1, for each cooling in a row that brings no better solution.
    in_vain: float = 1 / 4
    first_sweeps: int = 16
    growth: float = 4  # From one cooling to the next. Quality grows with the logarithm of the length.
    # From this many sweeps for each variable, a cooling has a fair chance at the optimum: restart more.
    ample_sweeps: float = 0.5
    restart_growth: float = 1.1
    work_a_second: float = 700e6  # Of the timeout. Less leaves time unused, and more cuts the cooling short.
    reading_work: float = 300  # For each unit of size: what the timeout has lost before the search.
    core_sweep_work: float = 1  # For each end of an edge, in the choice of a device.
    stretches: int = 8  # After each but the first three, a copy is cooled quickly and offered,
    quick_share: float = 1 / 8  # in this part of a stretch,
    check_work: float = 100  # unless a stretch is less than this for each unit of size, which a check takes.
    selections: int = 8  # In a stretch, at most,
    selection_sweeps: int = 200  # and one in this many sweeps.
    # A cooling is polished in cycles of this part of its sweeps, from this far up the range of temperatures.
    cycles: int = 12
    cycle_share: float = 1 / 24
    reheating: float = 0.25
    freezing: float = 0.8  # Quick coolings and cycles end at this part of the last temperature.


TUNING = Tuning()


class PairwiseAnnealing(Subsolver):
    name = "pairwise-annealing"
    size: int  # Of the problem as it is checked: its literals, or its variables and pairs.

    @abstractmethod
    def build(self) -> PairwiseModel: ...

    @abstractmethod
    def offer(self, sample: Bytes) -> Report | None:
        """A report, if the sample is a better solution."""

    def steps(self) -> Steps:
        run, model = self.run, self.build()
        self._annealer, self._check_work = self._chosen(model), TUNING.check_work * self.size
        self._best, work = self._annealer.quench()
        self._hot, self._cold, self._gains = model.hot, model.last_temperature(self._best), 0
        run.work += work
        yield self.offer(self._best)

        budget = (run.options.timeout or math.inf) * TUNING.work_a_second - TUNING.reading_work * self.size
        sweeps, lead = float(TUNING.first_sweeps), self.prior
        while True:
            self.unfinished, before, gains = True, run.work, self._gains
            sample = yield from self._cool(sweeps)
            if TUNING.cycle_share * (run.work - before) > self._check_work:
                for _ in range(TUNING.cycles):
                    yield from self._polish(sweeps, sample)
            self.unfinished = False
            self.prior = max(1, TUNING.in_vain * self.prior) if self._gains == gains else lead
            left = sweeps * (budget * run.share - run.work) / (run.work - before)
            if left < 2 * sweeps:
                break
            if sweeps > TUNING.ample_sweeps * model.variables:
                sweeps *= TUNING.restart_growth
            elif left < math.inf:
                sweeps, _ = fitted_length(TUNING.growth * sweeps, TUNING.growth, left)
            else:
                sweeps *= TUNING.growth
        for cycle in count(1):  # The machine is faster than the budget assumes.
            yield from self._polish(cycle * sweeps, self._best)

    def _chosen(self, model: PairwiseModel) -> OneReplica:
        run, seed = self.run, self.run.next_seed()
        core_work = math.inf if run.options.device == "gpu" else TUNING.core_sweep_work * model.edges
        large = core_work >= devices.TUNING.least_sweep
        if run.may_use_gpu and model.edges and large and card.installed():
            from pmp_cli.pairwise.gpu import gpu_annealer

            if annealer := gpu_annealer(model, seed, core_work):
                run.on_gpu, run.context.monitor.device = True, "gpu"
                return annealer
        return annealer_for(model, seed)

    def _cool(self, sweeps: float) -> Generator[Report | None, None, Bytes]:
        annealer, length = self._annealer, sweeps / TUNING.stretches
        drop = (self._hot - self._cold) / TUNING.stretches
        for stretch in range(1, TUNING.stretches + 1):
            before, temperature = self.run.work, self._hot - stretch * drop
            yield from self._sweep(length, temperature + drop, temperature)
            if stretch == TUNING.stretches or (stretch > 3 and self.run.work - before > self._check_work):
                saved = [array.copy() for array in annealer.state]
                sample = yield from self._freeze(TUNING.quick_share * length, temperature)
                for array, copy in zip(annealer.state, saved, strict=True):
                    array[:] = copy
                yield self._merged(sample)
        return sample

    def _polish(self, sweeps: float, sample: Bytes) -> Steps:
        """Warm the sample a little and freeze it again. It takes each part of the change that is no worse."""
        warm = self._cold + TUNING.reheating * (self._hot - self._cold)
        self.run.work += self._annealer.adopt(sample)
        frozen = yield from self._freeze(TUNING.cycle_share * sweeps, warm)
        self.run.work += self._annealer.cross(sample, frozen)
        yield self._merged(sample)

    def _merged(self, sample: Bytes) -> Report | None:
        """Let its best sample take the better parts of this one, and offer that."""
        self.run.work += self._annealer.cross(self._best, sample) + self._check_work / 2
        report = self.offer(self._best)
        self._gains += report is not None
        return report

    def _freeze(self, sweeps: float, temperature: float) -> Generator[None, None, Bytes]:
        yield from self._sweep(sweeps, temperature, TUNING.freezing * self._cold)
        sample, work = self._annealer.quench()
        self.run.work += work
        return sample

    def _sweep(self, length: float, first: float, last: float) -> Generator[None, None, None]:
        run, annealer, sweeps = self.run, self._annealer, math.ceil(length)
        period = max(TUNING.selection_sweeps, math.ceil(sweeps / TUNING.selections))
        done, step, batch = 0, (first - last) / sweeps, 1
        while done < sweeps:
            run.spend(work := annealer.sweep(batch, first - done * step, step), self.name)
            done += batch
            if done % period == 0 and last > 0:
                run.work += annealer.select(first - (done - period) * step, first - done * step)
            yield None
            batch = min(sweeps - done, period - done % period, math.ceil(run.allowance * batch / work))
