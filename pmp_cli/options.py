"""The options of a search, each defined once with its default, range and help."""

import math
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, NamedTuple

from pmp_cli.catalog import COMPLETE, FINISHERS, METHOD_ALIASES, METHODS, PRESOLVE, PROBLEMS, SUBSOLVERS
from pmp_cli.errors import InputError
from pmp_cli.process.threads import usable_cores


class Spec(NamedTuple):
    """What an option accepts: one of `choices`, or a number of type `kind` from `low` to `high`."""

    kind: type
    help: str
    choices: tuple[str, ...] = ()
    low: float = 0
    high: float = math.inf
    low_open: bool = False

    def validate(self, name: str, value: object) -> object:
        """Return `value` in its standard form, or raise `InputError`."""
        if self.choices:
            word = str(value).lower()
            if word not in self.choices:
                raise InputError(f"{name} must be one of {', '.join(self.choices)}, not {value!r}")
            return METHOD_ALIASES.get(word, word)
        if isinstance(value, bool) or not isinstance(value, Integral if self.kind is int else Real):
            raise InputError(f"{name} must be {'an integer' if self.kind is int else 'a number'}: {value!r}")
        number = int(value) if self.low == -math.inf and isinstance(value, Integral) else self.kind(value)
        if self.low == -math.inf and not abs(number) < math.inf:
            raise InputError(f"{name} must be finite, not {value}")
        if (
            not self.low <= number <= self.high
            or number == math.inf
            or (self.low_open and number == self.low)
        ):
            upper = "" if self.high == math.inf else f" and at most {self.high:g}"
            lower = f"{'above' if self.low_open else 'at least'} {self.low:g}"
            raise InputError(f"{name} must be {lower}{upper}, not {value}")
        return number


def _option(default: Any, kind: type, help: str, **accepts: Any) -> Any:
    return field(default=default, metadata={"spec": Spec(kind, help, **accepts)})


@dataclass(frozen=True)
class Options:
    """How to search. `None` leaves the choice to the preset, or else to the default named in the help."""

    method: str = _option("auto", str, "The method (default auto).", choices=(*METHODS, *METHOD_ALIASES))
    colors: int | None = _option(None, int, "Colors for a graph (default: as few as can be found).", low=1)
    seed: int = _option(0, int, "Seed of the random choices (default 0).")
    iterations: int | None = _option(
        None,
        int,
        "Sweeps in the first attempt (default 10); for decimation, the cap in a round (default 1000).",
        low=1,
        high=1e12,
    )
    growth: float | None = _option(None, float, "Factor on T after a failed attempt (default 2).", low=1)
    rho: float | None = _option(
        None,
        float,
        "Fraction of the free variables fixed in a round (default 1; bsp: 0.005 of all), halved on failure.",
        low_open=True,
        high=1,
    )
    attempts: int | None = _option(
        None, int, "Attempts before giving up, or 0 for no limit (default 11; with a timeout, no limit)."
    )
    epsilon: float = _option(0.001, float, "Convergence threshold (default 0.001).", low_open=True)
    parisi: float = _option(0.0, float, "The m of SP(m) (default 0).", high=1)
    anneal: str | None = _option(
        None, str, "How γ moves; linear is the paper's (default focused).", choices=("focused", "linear")
    )
    preset: str | None = _option(
        None,
        str,
        "One of the paper's protocols; options given beside it win.",
        choices=("paper-benchmark", "paper-random"),
    )
    timeout: float | None = _option(None, float, "Wall-clock seconds for each instance.", low_open=True)
    jobs: int = _option(1, int, "Cores to use, or 0 for all (default 1).", high=4096)
    # None follows the file's objective. True also takes plain CNF as MaxSAT, and False wants any solution.
    optimize: bool | None = None
    assumptions: tuple[int, ...] = ()  # For a formula: literals that must hold.
    only: tuple[str, ...] = ()  # Run `auto` with just these subsolvers,
    without: tuple[str, ...] = ()  # or without these.
    stats: bool = False  # Have the answer show the result's `statistics`.
    backtrack: float = _option(0.9, float, "For bsp, the releases for each fixing (default 0.9).", high=0.99)
    optima: int | None = _option(
        None, int, "With an objective: find up to N solutions of the best cost.", low=1
    )
    coloring: str | None = _option(
        None,
        str,
        "What gets colors (default vertices).",
        choices=("vertices", "edges", "distance-2", "columns", "rows"),
    )
    device: str = _option(
        "auto",
        str,
        "Where messages are passed (default auto: on a GPU if there is one and the problem is large).",
        choices=("auto", "cpu", "gpu"),
    )
    problem: str | None = _option(None, str, "What to find in a graph (default coloring).", choices=PROBLEMS)
    target: float | None = _option(None, float, "Stop at a solution whose cost is this good.", low=-math.inf)

    def __post_init__(self) -> None:
        for name, spec in SPECS.items():
            if (value := getattr(self, name)) is not getattr(Options, name):  # The class holds the default.
                object.__setattr__(self, name, spec.validate(name, value))
        for name, unset in ("optimize", (None,)), ("stats", ()):
            if getattr(self, name) not in (True, False, *unset):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}")
        if self.optima and self.optimize is False:
            raise InputError("optima cannot be found without optimizing")
        if self.optima and self.target is not None:
            raise InputError("optima have the best cost, so they cannot go with a target")
        if self.posed and (self.colors or self.coloring):
            raise InputError(f"{self.posed} has no colors")
        for name, others in ("only", PRESOLVE), ("without", FINISHERS):
            object.__setattr__(self, name, _subsolvers(name, getattr(self, name), others))
            if getattr(self, name) and self.method != "auto":
                raise InputError(
                    f"{name} chooses among the subsolvers of auto, so it cannot go with {self.method}"
                )
        object.__setattr__(self, "jobs", self.jobs or usable_cores())
        object.__setattr__(self, "assumptions", literals_of("assumptions", self.assumptions))

    @property
    def colored(self) -> str | None:
        """The `coloring`, unless it is the usual one."""
        return None if self.coloring == "vertices" else self.coloring

    @property
    def posed(self) -> str | None:
        """The `problem`, unless it is the usual one."""
        return None if self.problem == "coloring" else self.problem

    def allows(self, subsolver: str) -> bool:
        chosen = COMPLETE if self.method == "complete" else self.only
        return (subsolver in chosen or not chosen) and subsolver not in self.without


def _subsolvers(option: str, given: Any, others: tuple[str, ...]) -> tuple[str, ...]:
    """The names in a text with commas, or in a list of such. A stage like "psp+metropolis" stands for psp."""
    if given is None or (isinstance(given, tuple) and not given):
        return ()
    texts = given if isinstance(given, list | tuple | set | frozenset) else [given]
    names = [word.partition("+")[0] for text in texts for word in str(text).lower().replace(",", " ").split()]
    known = sorted([*SUBSOLVERS, *others])
    for name in names if names or not texts else [""]:
        if name not in known:
            raise InputError(f"{option} takes the names {', '.join(known)}; not {name!r}")
    return tuple(dict.fromkeys(names))


def literals_of(name: str, given: Any) -> tuple[int, ...]:
    """The distinct literals of any iterable, in order."""
    try:
        listed = [] if given is None else list(given)
    except TypeError:
        raise InputError(f"{name} must be a list of literals, not {given!r}") from None
    for literal in listed:
        if isinstance(literal, bool) or not isinstance(literal, Integral) or literal == 0:
            raise InputError(f"{name} must be integers other than 0, not {literal!r}")
    return tuple(dict.fromkeys(map(int, listed)))


# The options that take one word or number.
SPECS: dict[str, Spec] = {
    option.name: option.metadata["spec"] for option in fields(Options) if option.metadata
}
