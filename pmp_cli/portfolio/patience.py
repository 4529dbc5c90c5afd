"""When a portfolio gives up. The rule is the same for every kind of problem.

1. It follows the restart schedule, in which a sweep stands for `sweep_work`. A better solution starts that
   anew.
2. Under the default schedule, it goes on to `least_work`, since complete search shows no progress until it is
   done.
3. It then doubles its work for as long as it makes headway: the favorite's last step was a gain, or the gap
   between cost and bound has shrunk by a good part since the work was half as much.
4. Last, the favorite may finish an attempt that it is in, which is worth nothing until it ends.
"""

from __future__ import annotations

from typing import NamedTuple

from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Less ends hopeless runs sooner, and loses answers. The default schedule has about 20,000 sweeps."""

    # Under an objective, a sweep stands for this work for each unit of size, such as an edge or a literal,
    work_a_unit: float = 30
    least_sweep: float = 37_500  # within these limits,
    ample_sweep: float = 750e3
    work_a_unit_if_large: float = 1.5  # or for this on a large problem,
    most_sweep: float = 4.5e6  # up to this.
    proving_sweep: float = 1e6  # The least where a proof may come at any time, with no headway before it.
    complete_sweep: float = 3e6  # Under `--method complete`.
    refuting: float = 60e9  # `least_work` where complete search suits a problem without an objective.
    headway: float = 0.8  # The gap must have fallen to this part.
    favorite: float = 1 / 3  # Of a core.
    grace: float = 4  # Its last attempt may take this many times the work so far.


TUNING = Tuning()


class Patience(NamedTuple):
    sweep_work: float
    least_work: float = 0

    @classmethod
    def deciding(cls, sweep_work: float, refutable: bool) -> Patience:
        return cls(sweep_work, TUNING.refuting if refutable else 0)

    @classmethod
    def optimizing(cls, size: int, provable: bool) -> Patience:
        usual = min(max(TUNING.work_a_unit * size, TUNING.least_sweep), TUNING.ample_sweep)
        large = min(TUNING.work_a_unit_if_large * size, TUNING.most_sweep)
        return cls(max(TUNING.proving_sweep if provable else usual, large))

    @classmethod
    def complete(cls) -> Patience:
        return cls(TUNING.complete_sweep)
