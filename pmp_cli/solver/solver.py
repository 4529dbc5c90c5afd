"""The methods of PySAT's `Solver`, over pmp's searches."""

from __future__ import annotations

import copy
import io
import itertools
import math
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, NoReturn, Self, overload

import numpy as np

from pmp_cli import api
from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError, PmpError
from pmp_cli.explanation.deletion import Deletion, Verdict
from pmp_cli.model.notation import true_literals
from pmp_cli.options import Options, literals_of
from pmp_cli.solver.enumeration import FIRST_MODELS, enumerator_at
from pmp_cli.solver.formula import GrowingFormula
from pmp_cli.solver.search import Answer, IncrementalSearch
from pmp_cli.stopping import Cancel, Stopped, stop_when

Clauses = Iterable[Iterable[int]]

# The libraries take budgets only in conflicts, so the others are converted at these rough rates.
PROPAGATIONS_A_CONFLICT, DECISIONS_A_CONFLICT = 100, 2
MISSING = {
    "the libraries keep no statistics": "accum_stats",
    "encode such constraints as clauses": "activate_atmost add_atmost add_xor_clause",
    "make another Solver": "new",
    "the library's search cannot be steered": """apply_jw attach_vpool configure connect_propagator
        disable_propagator disconnect_propagator enable_propagator flip_bits get_activities ignore is_decision
        observe propagator_active reset_observed set_activities sync_vars sync_vpool""",
}


class _Flag:
    """A `Cancel` that can be copied."""

    raised = False

    def is_set(self) -> bool:
        return self.raised


class Solver:
    """Clauses may be added between calls of `solve`, and every model is checked against all of them.

    It takes `(bootstrap_with, seed, timeout)`, or PySAT's `(name, bootstrap_with, use_timer)`, whose name has
    no effect. `timeout` is for each call, and `stage` says what gave the last answer. A copy, a pickle or a
    fork has the same clauses and shares nothing.
    """

    @overload
    def __init__(
        self, bootstrap_with: Clauses | None = None, seed: int = 0, timeout: float | None = None, **pysat: Any
    ) -> None: ...

    @overload
    def __init__(
        self, name: str, bootstrap_with: Clauses | None = None, use_timer: bool = False, **keywords: Any
    ) -> None: ...

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        named = bool(arguments) and isinstance(arguments[0], str)
        (self._start_named if named else self._start)(*arguments, **keywords)

    def _start_named(
        self, name: str, bootstrap_with: Clauses | None = None, use_timer: bool = False, **keywords: Any
    ) -> None:
        self._start(bootstrap_with, use_timer=use_timer, **keywords)

    def _start(
        self,
        bootstrap_with: Clauses | None = None,
        seed: int = 0,
        timeout: float | None = None,
        *,
        name: str | None = None,
        use_timer: bool = False,
        with_proof: bool = False,
        incr: bool = False,
        warm_start: bool = False,
    ) -> None:
        if with_proof:
            from pmp_cli.driver.proofs import require_prover

            require_prover()
        self._options = Options(seed=seed, timeout=timeout)
        self._use_timer, self._with_proof = use_timer, with_proof
        self._formula, self._answer, self._interrupted = GrowingFormula(), Answer(), _Flag()
        self._phases: dict[int, int] = {}
        self._budgets: dict[str, float] = {}  # In conflicts.
        self._seconds = self._all_seconds = 0.0
        self._search = IncrementalSearch(self._formula, self._options.seed)
        self.append_formula(() if bootstrap_with is None else bootstrap_with)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_search"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._search = IncrementalSearch(self._formula, self._options.seed)

    def __copy__(self) -> Self:
        return copy.deepcopy(self)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.delete()

    @property
    def stage(self) -> str | None:
        return self._answer.stage

    def add_clause(self, clause: Iterable[int], no_return: bool = True) -> bool | None:
        """Unless `no_return`, say whether the formula still stands up to unit propagation."""
        self._formula.append(self._formula.admit("literals", clause))
        return None if no_return else self._search.consistent()

    def append_formula(self, formula: Clauses, no_return: bool = True) -> bool | None:
        """Add a list or array of clauses, or a PySAT `CNF`."""
        if getattr(formula, "atmosts", None):
            raise NotImplementedError("cardinality constraints must be encoded as clauses")
        given: Iterable[Any] = formula.tolist() if isinstance(formula, np.ndarray) else formula
        # Each is copied as it comes, since a generator may yield one list again and again.
        self._formula.extend(
            [c[:] if type(c) in (list, tuple) else literals_of("literals", c) for c in given]
        )
        return None if no_return else self._search.consistent()

    def solve(self, assumptions: Iterable[int] = ()) -> bool | None:
        """Whether there is a model in which the assumptions hold; None if time ran out."""
        return self._solve(assumptions, math.inf, None)

    def solve_limited(self, assumptions: Iterable[int] = (), expect_interrupt: bool = False) -> bool | None:
        """`solve`, but None also at the end of a budget or after `interrupt`."""
        return self._solve(assumptions, min(self._budgets.values(), default=math.inf), self._interrupted)

    def conf_budget(self, budget: int = -1) -> None:
        """Limit each `solve_limited` to this many conflicts. 0 or -1 lifts every budget."""
        self._limit("conflicts", budget)

    def prop_budget(self, budget: int = -1) -> None:
        self._limit("propagations", budget / PROPAGATIONS_A_CONFLICT)

    def dec_budget(self, budget: int = -1) -> None:
        self._limit("decisions", budget / DECISIONS_A_CONFLICT)

    def interrupt(self) -> None:
        """End `solve_limited`, from any thread, until `clear_interrupt`."""
        self._interrupted.raised = True

    def clear_interrupt(self) -> None:
        self._interrupted.raised = False

    def set_phases(self, literals: Iterable[int] = (), hard: bool = False) -> None:
        """Prefer models in which these hold."""
        self._phases |= {abs(literal): literal for literal in self._formula.admit("literals", literals)}

    def start_mode(self, warm: bool = False) -> None:
        """A hint to MiniSat, which the libraries do without."""

    def propagate(self, assumptions: Iterable[int] = (), phase_saving: int = 0) -> tuple[bool, list[int]]:
        """Whether unit propagation meets no conflict, and what it derives only under the assumptions."""
        return self._search.propagate(self._formula.admit("assumptions", assumptions))

    def get_status(self) -> bool | None:
        return self._answer.satisfiable

    def get_model(self) -> list[int] | None:
        """A new list with a literal for each variable, if the last call found a model."""
        if not self._answer.satisfiable:
            return None
        values = np.frombuffer(self._answer.model, np.uint8, offset=1).astype(np.int64)
        model: list[int] = true_literals(values).tolist()
        return model

    def get_core(self) -> list[int] | None:
        """The assumptions to blame, if the last call was refuted and any are."""
        return list(dict.fromkeys(self._answer.core)) or None

    def minimize_core(self) -> list[int] | None:
        """Shrink the core of the last call until no assumption can be dropped; None unless it was refuted.

        `get_core` then gives the same. If the `timeout` passes, it is the smallest so far, with a warning.
        """
        if self._answer.satisfiable is not False:
            return None
        core, timeout = np.array(self.get_core() or [], np.int64), self._options.timeout
        deletion = Deletion(len(core))

        def decide(rest: Int64s, dropped: Int64s) -> Verdict:
            answer = self._search.solve(core[rest].tolist(), [], math.inf, timeout is not None)
            if answer.satisfiable:
                false = np.frombuffer(answer.model, bool)[np.abs(core[dropped])] != (core[dropped] > 0)
                return Verdict(broken=dropped[false])
            return Verdict(None if answer.satisfiable is None else rest[np.isin(core[rest], answer.core)])

        with suppress(Stopped), stop_when(timeout):
            deletion.run(decide)
        if not deletion.minimal:
            warnings.warn("time ran out, so the core is perhaps not minimal", RuntimeWarning, stacklevel=2)
        self._answer = self._answer._replace(core=tuple(core[deletion.members].tolist()))
        return list(self._answer.core)

    def get_proof(self) -> list[str] | None:
        """With `with_proof`, the lines of a DRAT proof, for which a refuted formula is solved again."""
        if not self._with_proof:
            return None
        proof = io.BytesIO()
        if self._formula.refuted:
            result = api.solve(self._search.graph(), "complete", attempts=0, proof=proof)
            if result.error is not None:
                raise PmpError(result.error)
        return proof.getvalue().decode().splitlines()

    def enum_models(
        self, assumptions: Iterable[int] = (), projection: Iterable[int] = ()
    ) -> Iterator[list[int]]:
        """Yield every model. As in PySAT, each is then ruled out by a clause that stays.

        With a `projection`, models are cut down to those variables.
        """
        assumed = self._formula.admit("assumptions", assumptions)
        shown = self._formula.admit("projection", projection)
        if min(shown, default=1) < 0:
            raise InputError(f"a projection lists variables, not {min(shown)}")
        enumerator = None
        for found in itertools.count(1):
            if enumerator and (answer := self._search.proposed(enumerator, assumed)):
                self._answer = answer
            elif not self.solve(assumed):
                break
            if found == FIRST_MODELS:
                enumerator = enumerator_at(self._answer.model, self._formula, assumed, shown)
            model = self.get_model() or []
            model = [model[variable - 1] for variable in shown] or model
            self._formula.append([-literal for literal in model])
            yield model
        if self.get_status() is None:
            raise TimeoutError("time ran out before all models were found")

    def time(self) -> float:
        """With `use_timer`, the wall-clock seconds of the last call."""
        return self._seconds

    def time_accum(self) -> float:
        return self._all_seconds

    def nof_vars(self) -> int:
        return self._formula.variables

    def nof_clauses(self) -> int:
        return self._formula.clauses

    def supports_atmost(self) -> bool:
        return False

    def delete(self) -> None:
        """Free what the library holds. A later call loads the clauses again."""
        self._search.close()

    def _limit(self, kind: str, conflicts: float) -> None:
        self._budgets = self._budgets | {kind: conflicts} if conflicts > 0 else {}

    def _solve(self, assumptions: Iterable[int], conflicts: float, cancel: Cancel | None) -> bool | None:
        assumed, timeout = self._formula.admit("assumptions", assumptions), self._options.timeout
        self._answer, began = Answer(), time.perf_counter()
        with suppress(Stopped), stop_when(timeout, cancel):
            phases = list(self._phases.values())
            self._answer = self._search.solve(assumed, phases, conflicts, timeout is not None)
        if self._use_timer:
            self._seconds = time.perf_counter() - began
            self._all_seconds += self._seconds
        return self._answer.satisfiable


def _lacking(name: str, advice: str) -> Callable[..., NoReturn]:
    def method(*arguments: object, **keywords: object) -> NoReturn:
        raise NotImplementedError(f"pmp's Solver has no {name}: {advice}")

    return method


for _advice, _names in MISSING.items():
    for _name in _names.split():
        setattr(Solver, _name, _lacking(_name, _advice))
