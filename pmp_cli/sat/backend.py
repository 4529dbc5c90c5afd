"""The backend for problems made of clauses alone."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pmp_cli.arrays import Bools, Floats, Int32s, Int64s
from pmp_cli.kernels import builds
from pmp_cli.kernels.passing import blocks
from pmp_cli.kernels.sat.propagation import present_literals
from pmp_cli.kernels.sat.walks import FocusedWalk, WeightedWalk
from pmp_cli.model.problems import Formula
from pmp_cli.passing.layout import Layout, shares_sweeps
from pmp_cli.passing.vector import SWEEP_OVERHEAD, VectorEngine, decided_booleans, random_sample, will_shrink
from pmp_cli.passing.walks import Walk, WalkKernel
from pmp_cli.portfolio.engines import Annealer, Candidate, Certainty, LocalSearch, Messages, Order
from pmp_cli.sat.presolve import propagate
from pmp_cli.sat.structure import Shape
from pmp_cli.tuning import tuning

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from pmp_cli.cdcl.encoding import Encoding
    from pmp_cli.kernels.passing.sweeper import ClauseSweeper

# Small formulas are often structured, and there float32 loses solutions; they are cheap in float64 anyway.
PRECISE_LITERALS = 12_000
# From this many clauses, and this many for each variable, a table of literals suits the cache far better.
STREAMED_CLAUSES, STREAMED_DENSITY = 500_000, 12
# The base of probSAT's exponential rule by clause length, as Balint and Schöning tuned it.
BREAK_BASES = {4: 2.85, 5: 3.7, 6: 5.1, 7: 5.4}


@tuning
class Tuning:
    """Chosen on random formulas and those of the corpus."""

    finishable: float = 1 / 3250  # `Candidate.finishable` of the stream is this for each variable,
    finishable_power: float = 1.7  # times the mean length of a clause to this power.
    # The finisher's odds are those of the plain walk to this power. Colder melts less of a near-solution, and
    # is slower to leave a trap.
    finisher_cooling: float = 1.5
    weight_decay_period: int = 300  # Raises between decays. Encoded problems want a long memory.
    # Priorities. The focused walk suits random formulas and direct encodings, and weighting all encoded ones.
    suited: float = 4
    unsuited: float = 1 / 2


TUNING = Tuning()


def _precise(formula: Formula, messages: Messages) -> bool:
    return messages.precise or messages.low_floor or len(formula.literals) <= PRECISE_LITERALS


def _cost(formula: Formula, precise: bool) -> float:
    return SWEEP_OVERHEAD + len(formula.literals) * (3 if precise else 1.2)


@cache
def flip_odds(length: int) -> Floats:
    """The odds of a flip in clauses of this length, by the number of clauses that it breaks."""
    breaks = np.arange(64.0)
    return (0.9 + breaks) ** -2.06 if length <= 3 else BREAK_BASES[min(length, 7)] ** -breaks


def _layout(
    formula: Formula, occurrences: tuple[Int64s, Int32s] | None = None, staged: bool = False
) -> Layout:
    return Layout(formula.starts, formula.literals, len(formula.choices), occurrences, staged)


class ClauseEngine(VectorEngine[Formula, "ClauseSweeper"]):
    @property
    def cost(self) -> float:
        return _cost(self.problem, self.messages.precise) * self.swept_share

    def build(self) -> ClauseSweeper:
        kind: type[ClauseSweeper] = builds.sweeps(self.messages.precise).ClauseSweeper
        return kind(self.layout, self.problem.starts, self.problem.literals, self.messages.survey)

    def sent(self) -> NDArray[Any]:
        """[literal]: its variable's message to its clause."""
        sent = np.ones(len(self.problem.literals) + 1, self.kernel.messages.dtype)
        sent[self.layout.entries] = self.kernel.messages
        return sent[:-1]

    def shrink(self, allowed: Bools) -> None:
        formula, kept = propagate(self.problem, allowed)
        sent = np.append(self.sent()[kept], 1)  # With a spare for padding.
        self.problem, self.layout = formula, _layout(formula)
        self.kernel = self.build()
        self.kernel.messages[:] = sent[self.layout.entries]
        self.kernel.adopt()

    def likeliest(self, blocks: slice, certainty: Certainty) -> tuple[NDArray[np.int8], Bools]:
        false, true = self.kernel.weights[blocks, 0], self.kernel.weights[blocks, 1]
        return (true > false).view(np.int8), decided_booleans(false, true, certainty)

    def drop(self, values: NDArray[np.int8]) -> None:
        from pmp_cli.kernels.passing.residual import Residual
        from pmp_cli.passing.residual import ResidualLayout

        residual = Residual(self.layout, values, self.kernel.messages, self.kernel.table)
        residual.compact(self.kernel.table.view(np.uint32)[:, None])
        self.layout = ResidualLayout(self.layout, residual)
        self.kernel.move_to(self.layout)

    def restore(self) -> None:
        self.kernel.move_to(self.layout)

    def soften(self, strengths: Floats) -> None:
        renumbered = np.empty_like(strengths)
        renumbered[self.layout.number] = strengths
        self.kernel.soften(renumbered)

    def imprint(self, sample: Int32s) -> None:
        false = np.concatenate([[True], sample == 0, sample[::-1] == 1])  # Indexed by signed literal.
        self.kernel.messages[:] = false[self._lane_literals]
        self.kernel.adopt()

    @cached_property
    def _lane_literals(self) -> Int32s:
        """[row, lane], with 0 for padding."""
        literals: Int32s = np.append(self.problem.literals, np.int32(0))[self.layout.entries]
        return literals

    def pin(self, pins: Int32s) -> None:
        """Hold variables true with 1 and false with −1, or free them with 0. `reset` keeps this."""
        self.kernel.pins()[:] = pins[self.layout.members]

    def surveys(self) -> tuple[Floats, Floats]:
        """The probability that the clauses force each variable to be false, and true, whatever its pin."""
        at = np.maximum(self.layout.place, 0)
        at += at & ~7
        weights = self.kernel.weights.reshape(-1) if len(self.layout.solo) else np.ones(16)
        false, true = weights.take(at).astype(np.float64), weights.take(at + 8).astype(np.float64)
        both = false * true
        scale = (self.layout.place >= 0) / (false + true - both)
        return (false - both) * scale, (true - both) * scale

    def lane_weights(self) -> NDArray[Any]:
        return self.kernel.weights

    def clusters(self) -> tuple[Bools, Floats]:
        placed, free = self.by_variable(self.kernel.weights)
        false, true = free.T
        return self.likeliest_sets(
            placed, np.stack([false * (1 - true), true * (1 - false), false * true], 1)
        )


class ClauseBackend:
    """A `Backend` for a propagated formula."""

    structured, mends_tail = False, True

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.shares_sweeps = shares_sweeps(len(formula.literals))
        self._layouts: dict[bool, Layout] = {}  # By whether they are staged.
        # Not a `cached_property`, whose lock in Python 3.11 would make a pilot run wait for this formula's.
        self._occurrences = cache(
            partial(blocks.occurrences, formula.starts, formula.literals, len(formula.choices))
        )

    def cost(self, messages: Messages) -> float:
        return _cost(self.formula, _precise(self.formula, messages))

    def engine(self, messages: Messages) -> ClauseEngine:
        messages = messages._replace(precise=_precise(self.formula, messages))
        staged = self.shares_sweeps or will_shrink(self.formula, messages)
        if staged not in self._layouts:
            self._layouts[staged] = _layout(self.formula, self._occurrences(), staged)
        return ClauseEngine(self.formula, 2, self._layouts[staged], messages)

    def stream(self, messages: Messages) -> Annealer:
        from pmp_cli.sat.stream import StreamEngine

        return StreamEngine(self.formula, self._occurs, _cost(self.formula, False), messages.threads)

    def gpu_engine(self, messages: Messages) -> Annealer | None:
        from pmp_cli.passing.gpu.staged import GpuClauses
        from pmp_cli.passing.gpu.stages import stages_of

        stages = stages_of(*self._occurrences(), self.formula.constraints)
        return stages and GpuClauses(self.formula, stages, messages, self.cost(messages))

    def gpu_stream(self, messages: Messages) -> Annealer:
        from pmp_cli.passing.gpu.stream import GpuStream

        return GpuStream(self.formula, self._occurs)

    def candidates(self, messages: Messages) -> list[Candidate]:
        formula, found = self.formula, []
        streams = messages.survey and messages.reinforced and not formula.trivial and not self.shape.loopy
        if streams:
            found.append(Candidate(Order.CLAUSES, ClauseBackend.gpu_stream, on_gpu=True))
        if not formula.trivial:
            found.append(Candidate(Order.VARIABLES, ClauseBackend.gpu_engine, on_gpu=True))
        if streams and formula.constraints >= max(STREAMED_CLAUSES, STREAMED_DENSITY * len(formula.choices)):
            length = len(formula.literals) / formula.constraints
            finishable = TUNING.finishable * int(self._occurs.sum()) * length**TUNING.finishable_power
            found.append(Candidate(Order.CLAUSES, ClauseBackend.stream, finishable=finishable))
        return [*found, Candidate(Order.VARIABLES, ClauseBackend.engine)]

    def finisher(self) -> LocalSearch:
        return self._walk(
            "focused-walk", FocusedWalk, lambda: flip_odds(self._mean_length) ** TUNING.finisher_cooling
        )

    def plain_walk(self) -> LocalSearch:
        """The focused walk, without a look at the formula's shape."""
        return self._walk("focused-walk", FocusedWalk, lambda: flip_odds(self._mean_length))

    def searchers(self) -> list[LocalSearch]:
        focused = self._walk("focused-walk", FocusedWalk, lambda: flip_odds(self._telling_length))
        weighted = self._walk("clause-weighting", WeightedWalk, lambda: TUNING.weight_decay_period)
        focused.suitability = lambda: (
            TUNING.suited if self.shape.mostly_binary or not self.shape.encoded else TUNING.unsuited
        )
        weighted.suitability = lambda: TUNING.suited if self.shape.encoded else TUNING.unsuited
        return [focused, weighted]

    @cached_property
    def shape(self) -> Shape:
        return Shape(self.formula.starts, self.formula.literals, len(self.formula.choices))

    def encoding(self, keep_all: bool) -> Encoding:
        from pmp_cli.sat.encoding import FormulaEncoding

        return FormulaEncoding(self.formula, self.shape)

    def stand_in(self, scale: int, seed: int) -> ClauseBackend | None:
        from pmp_cli.sat.rewiring import rewired

        small = rewired(self.formula, scale, seed)
        return None if small is None else ClauseBackend(small)

    @property
    def misleading(self) -> bool:
        """So it is on a circuit or a direct encoding."""
        return self.shape.favorite and self.shape.partly_binary

    @property
    def _mean_length(self) -> int:
        return round(len(self.formula.literals) / max(1, self.formula.constraints))

    @property
    def _telling_length(self) -> int:
        """In an encoded problem, the few long clauses are the ones that stay violated."""
        return int(np.diff(self.formula.starts).max()) if self.shape.encoded else self._mean_length

    @cached_property
    def _occurs(self) -> Bools:
        """[variable]: whether it is in a clause."""
        present = present_literals(self.formula.literals, len(self.formula.choices))
        return present[0::2] | present[1::2]

    def _walk(self, name: str, kind: Callable[..., WalkKernel], setting: Callable[[], object]) -> Walk:
        formula = self.formula
        return Walk(
            name,
            len(formula.literals),
            lambda: kind(formula.starts, formula.literals, *self._occurrences(), setting()),
            partial(random_sample, formula.choices, 2),
        )
