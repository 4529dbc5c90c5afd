"""The compiled sweeps of BP and SP as an `Engine`."""

from __future__ import annotations

import numpy as np

from pmp_cli.arrays import Bools, Floats, Int32s, Int64s
from pmp_cli.csp.presolve.consistency import SLICE, propagate
from pmp_cli.kernels.csp.core import NetworkSweeper, Surveys
from pmp_cli.stopping import checkpoint

CONVERGENCE_BATCH = 1024


def sweep_cost(factor_costs: Floats, allowed: Bools) -> float:
    return 50.0 + float(factor_costs.sum()) + 10.0 * np.count_nonzero(allowed)


class NetworkEngine:
    def __init__(self, sweeper: NetworkSweeper, factor_costs: Floats) -> None:
        self._sweeper = sweeper
        self._propagator = sweeper.propagator
        self._factor_costs = factor_costs
        self.cost = 0.0
        self.reset(0)

    @property
    def allowed(self) -> Bools:
        return self._propagator.allowed

    @property
    def solved(self) -> bool:
        return self._sweeper.solved

    def reset(self, seed: int) -> None:
        self._sweeper.reset(seed)
        self._settle()

    def restrict(self, allowed: Bools) -> bool:
        self._propagator.restrict(np.ascontiguousarray(allowed))
        return self._settle()

    def _settle(self) -> bool:
        consistent = propagate(self._propagator)
        self._sweeper.settle()
        self.cost = sweep_cost(self._factor_costs[~self._propagator.entailed], self.allowed)
        return consistent

    def anneal(
        self, gammas: Floats, polarization: Floats, violated: Int64s | None = None, pace: Floats | None = None
    ) -> int:
        gammas = np.ascontiguousarray(gammas, np.float64)
        done, end = 0, len(gammas)
        while done < end:
            counts = None if violated is None else violated[done:end]
            done += self._sweeper.run(gammas[done:], polarization[done:end], counts, 0.0, SLICE, pace)
            if self.solved:
                break
            if done < end:
                checkpoint()
        return done

    def converge(self, sweeps: int, epsilon: float) -> tuple[int, bool]:
        done = 0
        while done < sweeps:
            count = min(sweeps - done, CONVERGENCE_BATCH)
            done += self._sweeper.run(np.zeros(count), np.empty(count), None, max(epsilon, 1e-300), SLICE)
            if self._sweeper.change < epsilon:
                return done, True
            checkpoint()
        return done, False

    def sample(self) -> Int32s:
        return self._sweeper.sample()

    def violated(self) -> int:
        return self._sweeper.violated()

    def beliefs(self) -> Floats:
        return self._sweeper.beliefs()

    def clusters(self) -> tuple[Bools, Floats]:
        if not isinstance(self._sweeper, Surveys):
            raise TypeError("only survey propagation has clusters")
        return self._sweeper.clusters()
