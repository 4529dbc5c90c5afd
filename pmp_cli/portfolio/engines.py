"""What the methods ask of an engine. Samples and choices are as in `pmp_cli.model.problems`.

Work is counted in units of about a nanosecond, reckoned from the operations done and never from a clock, so
that decisions based on it repeat. How a run is cut into calls never changes its result.

A backend lists its engines as `Candidate`s, fastest first: the GPU's stream, the GPU's sweeps by stages, the
CPU's stream and the vector engine. `passing/devices.py` drops those on the GPU unless it is wanted, and
`Attempts` in `decision/passing.py` goes down the rest. `Backend.cost` is the size of a sweep, which sets when
to give up, and `Annealer.cost` its time, which sets slices and shares.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, runtime_checkable

from pmp_cli.arrays import Bools, Floats, Int32s, Int64s

if TYPE_CHECKING:
    from pmp_cli.cdcl.encoding import Encoding


class Messages(NamedTuple):
    """Which messages to pass, and how."""

    survey: bool = False  # SP(m) rather than BP.
    parisi: float = 0.0
    precise: bool = False  # Insist on float64.
    low_floor: bool = False  # Keep odds far below 10⁻⁶, as BP and decimation need near the threshold.
    threads: int = 1  # How many threads may share a sweep.
    soft: bool = False  # Let the general engine temper BP while γ is small, which the paper does not.
    squared: bool = False  # Let the vector engines draw from squared beliefs, unlike the paper.
    reinforced: bool = False  # Let most of their γ pull each variable toward its likeliest value instead.


class Pace(NamedTuple):
    """A proportional-integral control of γ that keeps polarization on a rising target."""

    gamma: float  # For the next sweep.
    level: float  # The integral term.
    target: float
    step: float  # What the target gains in a sweep.
    proportional: float  # γ stands above the level by this many times the shortfall in polarization.
    integral: float  # Each sweep raises the level by this many times the shortfall.
    least: float  # γ stays at or above this.


class Annealer(Protocol):
    """Sweeps of perturbed BP or SP over one problem. Messages are floored, so no belief is ever NaN."""

    @property
    def cost(self) -> float:
        """The time of one sweep as the problem now stands. On a GPU, that is far below `Backend.cost`."""

    @property
    def solved(self) -> bool:
        """Whether the last sweep of `anneal` sampled a solution."""

    def reset(self, seed: int) -> None:
        """Undo every `restrict`, and draw new messages from a seed below 2^64."""

    def anneal(
        self, gammas: Floats, polarization: Floats, violated: Int64s | None = None, pace: Floats | None = None
    ) -> int:
        """Run a perturbed sweep at each γ, stop after one that samples a solution, and return how many ran.

        Each sweep records the mean Σ belief² of the free variables in `polarization` and, if asked, the
        factors that its sample breaks in `violated`. With `pace`, a `Pace` as an array, the engine chooses
        each γ, writes it to `gammas`, and keeps `pace` up to date.
        """

    def sample(self) -> Int32s:
        """The position last drawn for each variable."""

    def violated(self) -> int:
        """How many factors the sample breaks."""


class Certainty(NamedTuple):
    """When a variable counts as decided, by the surveys for its likeliest value."""

    doubt: float  # The most that the probability may be that this value is closed to it.
    support: float  # The least that the probability may be that all the others are.


@runtime_checkable
class Shrinkable(Annealer, Protocol):
    """Reinforced sweeps that can fix variables until the next `reset`.

    `sample`, `violated` and `solved` still cover the whole problem, but polarization only what is `free`.
    """

    @property
    def shrinks(self) -> bool:
        """Whether this problem is large enough for it. If not, `fix` must not be called."""

    @property
    def free(self) -> int:
        """How many variables are swept. It is at least 1."""

    def decided_share(self, certainty: Certainty) -> float:
        """About what part of them `fix` would take."""

    def fix(self, certainty: Certainty) -> None:
        """After a sweep, fix the decided variables. Messages carry over, and contradictions stay."""


class ClauseAnnealer(Annealer, Protocol):
    """Sequential sweeps over clauses, with what MaxSAT needs."""

    def soften(self, strengths: Floats) -> None:
        """Let no clause answer less than 1 minus its strength, which is from 0.01 to 1."""

    def imprint(self, sample: Int32s) -> None:
        """Set the messages to those of this sample at γ = 1."""


class Order(Enum):
    """What a sweep goes through."""

    VARIABLES = auto()  # One after another, as the paper has it.
    VERTICES = auto()  # Likewise, in a graph.
    # A *stream* of reinforced SP. Neighbors move at once, so it leaves the last violations to the finisher.
    CLAUSES = auto()


class Candidate(NamedTuple):
    """An engine that a backend offers."""

    order: Order
    # From that backend, or another of its kind. None if the engine turns out not to suit the problem.
    build: Callable[[Any, Messages], Annealer | None]
    on_gpu: bool = False
    # About how many violations a first attempt may leave, if it is long enough. 0 where that is not known.
    finishable: float = 0


class Engine(Annealer, Protocol):
    """Sequential sweeps, as the paper has them, with all that decimation and marginals need."""

    @property
    def allowed(self) -> Bools:
        """The choices that are still open."""

    def converge(self, sweeps: int, epsilon: float) -> tuple[int, bool]:
        """Sweep at γ = 0 until no belief moves by `epsilon`. Return the sweeps run, and whether so."""

    def beliefs(self) -> Floats:
        """The probability of every choice at the last sweep; those of a variable sum to 1."""

    def clusters(self) -> tuple[Bools, Floats]:
        """For SP after `converge`: each variable's likeliest set of choices, and that set's probability."""

    def restrict(self, allowed: Bools) -> bool:
        """Close the choices not in `allowed`, propagate, and return False on a contradiction.

        Messages carry over, and later sweeps spend nothing on what is decided.
        """


class LocalSearch(Protocol):
    """A walk over complete assignments that remembers the best one."""

    name: str
    systematic: bool  # Whether it can rule out every assignment.

    @property
    def priority(self) -> float:
        """Its first weight in the portfolio, for how well it suits the problem's shape."""

    def prepare(self) -> None:
        """Build its tables, which the first `start` does otherwise."""

    def start(self, sample: Int32s | None, seed: int) -> None:
        """Begin at `sample`, or at a random assignment."""

    def run(self, work: int) -> int:
        """Walk on for `work` more units or until a solution. Return the fewest violated factors so far."""

    def best(self) -> Int32s: ...

    @property
    def exhausted(self) -> bool:
        """Whether it has ruled out every assignment."""


class Backend(Protocol):
    """Makes the engines and local searches for one problem. Separate ones may run in separate threads."""

    shares_sweeps: bool  # Whether its engines put `Messages.threads` to use.
    structured: bool  # Whether the problem is far from random, so that message passing is no favorite.
    mends_tail: bool  # Whether its finisher mends the dozens of violations that a short T leaves.

    def cost(self, messages: Messages) -> float:
        """The size of a sweep: its work on one core, estimated without an engine. It may be infinite."""

    def engine(self, messages: Messages) -> Engine:
        """Raises `UnsupportedError` past a limit."""

    def candidates(self, messages: Messages) -> list[Candidate]:
        """The ways to anneal with these messages, the fastest first. The last builds the `engine`."""

    def finisher(self) -> LocalSearch:
        """A walk with little noise, which mends a near-solution without melting it."""

    def searchers(self) -> list[LocalSearch]:
        """Walks that stand on their own, for problems on which message passing gets nowhere."""

    def encoding(self, keep_all: bool) -> Encoding | None:
        """For CDCL, unless it would be too large. With `keep_all`, every solution has a model."""

    def stand_in(self, scale: int, seed: int) -> Backend | None:
        """For a random problem with the same degrees, `scale` times smaller. None if this is not random."""

    @property
    def misleading(self) -> bool:
        """Whether fewer violations say little about how near a solution is."""
