"""HiGHS, as `cdcl/host.py` holds it in a child process. This imports nothing of pmp's.

A search runs in a thread, which waits inside a callback between its turns. So the tree is kept, and a turn
ends after a number of callbacks, which repeats where a time would not. Arrays come as bytes, laid out as in
`Arrays` of `program.py`.
"""

import os
import threading
from typing import Any

# The callbacks that it made, its bound, any better solution, and whether it is "going", "stopped" or "done".
Turn = tuple[int, float, bytes | None, str]


class Highs:
    def __init__(self, seed: int, arrays: list[bytes], shown: tuple[int, int]) -> None:
        """Solutions pass as the values of the variables in the range `shown`."""
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        import highspy
        import numpy as np

        self.np, self.highspy, self.seed, self.shown = np, highspy, seed, slice(*shown)
        types = [float] * 5 + [np.int32, np.int32, float]
        self.arrays = [np.frombuffer(array, kind) for array, kind in zip(arrays, types, strict=True)]
        self._resume, self._paused = threading.Semaphore(0), threading.Semaphore(0)

    def start(self, cutoff: float, nodes: int, fixed: bytes) -> None:
        """Look for a cost below `cutoff`. `fixed` has a value for each shown variable or NaN, if any."""
        np, highs = self.np, self.highspy.Highs()
        costs, low, high, *rows = self.arrays
        if fixed:
            values, low, high = np.frombuffer(fixed), low.copy(), high.copy()
            low[self.shown], high[self.shown] = (
                np.fmax(low[self.shown], values),
                np.fmin(high[self.shown], values),
            )
        self.seed += 1
        options = {"output_flag": False, "threads": 1, "random_seed": self.seed, "mip_rel_gap": 0.0}
        for name, value in (options | {"objective_bound": cutoff, "mip_max_nodes": nodes}).items():
            highs.setOptionValue(name, value)
        sizes, by_rows, minimize = (len(costs), len(rows[0]), len(rows[-1])), 2, 1
        highs.passModel(
            *sizes, by_rows, minimize, 0.0, costs, low, high, *rows, np.ones(len(costs), np.int32)
        )
        highs.cbMipInterrupt.subscribe(self._on_call)
        highs.cbMipImprovingSolution.subscribe(self._on_solution)
        highs.cbMipUserSolution.subscribe(self._on_request)
        self.state, self.bound, self.cutoff = "going", -np.inf, cutoff
        self.found: Any = None
        self.offered: Any = None
        threading.Thread(target=self._run, args=(highs,), daemon=True).start()

    def advance(self, calls: int, offered: bytes) -> Turn:
        """Go on for so many callbacks, or up to a solution. `offered` is one from elsewhere, or is empty."""
        self.calls, self.wanted, self.found = 0, calls, None
        self.offered = self.np.frombuffer(offered) if offered else self.offered
        self._resume.release()
        self._paused.acquire()
        return self.calls, float(self.bound), self.found, self.state

    def _run(self, highs: Any) -> None:
        self._resume.acquire()
        try:
            highs.run()
            statuses, status, info = self.highspy.HighsModelStatus, highs.getModelStatus(), highs.getInfo()
            if info.primal_solution_status == self.highspy.kSolutionStatusFeasible:
                self.found = self.np.array(highs.getSolution().col_value)[self.shown].tobytes()
            if status in (statuses.kOptimal, statuses.kInfeasible):
                least = info.objective_function_value if status == statuses.kOptimal else self.np.inf
                self.state, self.bound = "done", min(least, self.cutoff)
        finally:
            self.state = "stopped" if self.state == "going" else self.state
            self._paused.release()

    def _pause(self) -> None:
        self._paused.release()
        self._resume.acquire()

    def _on_call(self, event: Any) -> None:
        self.calls += 1
        self.bound = min(event.data_out.mip_dual_bound, self.cutoff)
        if self.calls >= self.wanted:
            self._pause()

    def _on_solution(self, event: Any) -> None:
        self.found = self.np.array(event.data_out.mip_solution)[self.shown].tobytes()
        self._pause()

    def _on_request(self, event: Any) -> None:
        if self.offered is not None:
            places = self.np.arange(self.shown.start, self.shown.stop, dtype=self.np.int32)
            event.data_in.setSolution(places, self.offered)
            event.data_in.repairSolution()  # It finds the other variables.
            self.offered = None


BY_MODULE = {"highspy": Highs}
