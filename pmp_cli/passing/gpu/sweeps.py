"""What the engines on a GPU share: queueing sweeps, and reading what they have recorded."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, repeat
from typing import TYPE_CHECKING, Any

import numpy as np

from pmp_cli.arrays import Bools, Floats, Int32s, Int64s
from pmp_cli.model.problems import Coloring, Formula
from pmp_cli.passing.gpu import card
from pmp_cli.passing.vector import random_values
from pmp_cli.portfolio.engines import Pace

if TYPE_CHECKING:
    from numpy.typing import NDArray

MOST_SWEEPS = 256  # That are queued at once.
PROBED = 1 << 16  # The constraints that are checked first. The rest wait until none of these is violated.
LAUNCH_WORK = 5000

RECORD = np.dtype([("gamma", np.float64), ("polarization", np.float64), ("violated", np.uint64)])
# kernels/gpu/sweeps.cu explains the fields.
STATE = np.dtype(
    [
        ("pace", np.float64, len(Pace._fields)),
        ("gamma", np.float64),
        ("key", np.uint64),
        ("squares", np.uint64),
        ("violated", np.uint64, 2),
        ("steered", np.uint64),
        ("counted", np.uint64),
        ("solved", np.uint64),
        ("done", np.uint64),
        ("records", RECORD, MOST_SWEEPS + 1),
    ]
)


def common_length(problem: Formula | Coloring) -> int:
    """That of every constraint, or 0 if they differ."""
    if isinstance(problem, Coloring):
        return 2
    lengths = np.diff(problem.starts)
    return int(lengths[0]) if (lengths == lengths[0]).all() else 0


class GpuEngine(ABC):
    """An `Annealer` for a problem that has a constraint. A variable that does not `occur` is drawn once.

    A subclass names its kernels' `files` and `constants`, and fills in `sweep` and `cost`.
    """

    sweep: list[card.Launch]  # Those that update every message once, and write the sample.
    cost: float

    def __init__(
        self, problem: Formula | Coloring, occurs: Bools, files: Sequence[str], constants: Mapping[str, int]
    ) -> None:
        variables, constraints, length = len(problem.choices), problem.constraints, common_length(problem)
        self._absent = np.flatnonzero(~occurs)
        self._absent_lists = problem.choices.allowed.reshape(variables, -1)[self._absent]
        self._seed, self._key, self.solved = 0, 0, False

        colors = problem.colors if isinstance(problem, Coloring) else 0
        shared = {"MOST_SWEEPS": MOST_SWEEPS, "PROBED": PROBED, "COLORS": colors, "LENGTH": length}
        self.kernels = kernels = card.Kernels(["sweeps", *files], {**shared, **constants})
        self.state = card.zeros(STATE.itemsize // 8, np.uint64)
        self.drawn = card.zeros(variables, np.uint8)
        self.scopes = card.upload(problem.ends if isinstance(problem, Coloring) else problem.literals)
        unread = np.zeros(1, np.int64)  # With one length, the kernels work the starts out.
        self.starts = card.upload(unread if isinstance(problem, Coloring) or length else problem.starts)

        checked = self.state, self.starts, self.scopes, self.drawn, constraints
        self._check = [
            kernels.launch("count_violated", min(constraints, PROBED), *checked, 0),
            kernels.launch("count_violated", constraints - PROBED, *checked, 1),
        ]
        self._end = kernels.launch("end_sweep", 1, self.state, variables - len(self._absent))

    @property
    def launch_work(self) -> float:
        """What it takes to queue a sweep."""
        return LAUNCH_WORK * (len(self.sweep) + len(self._check) + 1)

    @abstractmethod
    def randomize(self) -> None:
        """`run` the launches that draw new messages."""

    def reset(self, seed: int) -> None:
        self._seed, self._key, self.solved = seed, seed, False
        self.randomize()

    def anneal(
        self, gammas: Floats, polarization: Floats, violated: Int64s | None = None, pace: Floats | None = None
    ) -> int:
        """It runs `MOST_SWEEPS` at most."""
        count, state = min(len(gammas), MOST_SWEEPS), self._fresh_state()
        state["records"]["gamma"][:count] = gammas[:count]
        state["gamma"], state["counted"] = gammas[0], violated is not None
        if pace is not None:
            state["pace"], state["gamma"], state["steered"] = pace, Pace(*pace).gamma, True
        state = self.run(chain.from_iterable(repeat([*self.sweep, *self._check, self._end], count)), state)

        ran, self._key, self.solved = int(state["done"]), int(state["key"]), bool(state["solved"])
        records = state["records"][:ran]
        polarization[:ran] = records["polarization"]
        if violated is not None:
            violated[:ran] = records["violated"]
        if pace is not None:
            gammas[:ran], pace[:] = records["gamma"], state["pace"]
        return ran

    def sample(self) -> Int32s:
        sample = card.download(self.drawn).astype(np.int32)
        sample[self._absent] = random_values(self._absent_lists, self._seed)
        return sample

    def violated(self) -> int:
        state = self._fresh_state()
        state["counted"] = True
        return int(self.run(self._check, state)["violated"].sum())

    def _fresh_state(self) -> NDArray[Any]:
        state = np.zeros((), STATE)
        state["key"] = self._key
        return state

    def run(self, launches: Iterable[card.Launch], state: NDArray[Any] | None = None) -> NDArray[Any]:
        """Run the launches from this state or a fresh one, and return the state that they leave."""
        state = self._fresh_state() if state is None else state
        card.overwrite(self.state, state.reshape(1).view(np.uint64))
        card.queue(launches)
        return card.download(self.state).view(STATE).reshape(())
