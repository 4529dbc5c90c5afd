"""The calls of a `Solver`: who answers each, and the check of every model."""

from __future__ import annotations

import math
import warnings
from array import array
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pmp_cli import api, limits
from pmp_cli.cdcl import pool
from pmp_cli.cdcl.encoding import TRACTABLE_LITERALS
from pmp_cli.cdcl.process import HostProcess
from pmp_cli.cdcl.solver import NO_WALK, Cdcl
from pmp_cli.errors import LibraryLost, PmpError, UnsupportedError
from pmp_cli.formats import assembly
from pmp_cli.kernels.sat.checker import Checker
from pmp_cli.kernels.sat.enumerator import Enumerator
from pmp_cli.kernels.sat.units import UnitPropagator
from pmp_cli.model.graph import FactorGraph
from pmp_cli.result import Status
from pmp_cli.sat.encoding import settings_for
from pmp_cli.sat.structure import Shape
from pmp_cli.solver.enumeration import PROPOSALS, STEPS, STEPS_A_VARIABLE
from pmp_cli.solver.formula import GrowingFormula
from pmp_cli.stopping import checkpoint

# A call that takes more conflicts is hard, and worth a look at the shape of the formula. They cost about what
# `auto` does on an easy formula of the same size.
EASY_CONFLICTS = 1000


class Answer(NamedTuple):
    satisfiable: bool | None = None
    stage: str | None = None
    model: bytes = b""  # By variable, from an unused 0.
    core: tuple[int, ...] = ()


class IncrementalSearch:
    """All that it holds can be made again from the formula, so a copy or a fork needs none of it."""

    def __init__(self, formula: GrowingFormula, seed: int) -> None:
        self._formula, self._seed = formula, seed
        self._cdcl: Cdcl | None = None
        self._process: HostProcess | None = None
        self._checker, self._units = Checker(), UnitPropagator()
        self._loaded = self._checked = self._propagated = 0  # How far into the formula those three have read.
        self._first = True
        self._warned: set[str] = set()

    def solve(self, assumed: list[int], phases: list[int], conflicts: float, timed: bool) -> Answer:
        """Raises `Stopped` as `checkpoint` does. `timed` says whether a deadline will see to that."""
        checkpoint()
        if self._formula.refuted:
            return Answer(False, self._formula.refuter)
        # The library may take a thousand times as long to see the same.
        if assumed and (core := self._current_units().assume(array("i", assumed))) is not None:
            return Answer(False, "presolve", core=tuple(core))
        try:
            answer = self._route(assumed, phases, conflicts)
        except (LibraryLost, UnsupportedError) as fault:
            self._warn(f"{fault}; the other searches went on")
            answer = self._auto(assumed, 0 if timed else None, warn=False)
            if answer.satisfiable is None and conflicts == math.inf:
                raise
        if answer.satisfiable:
            if not self._holds(answer.model, assumed):
                raise AssertionError(f"{answer.stage} gave a false solution")
            return self._toward(phases, answer, assumed) if phases else answer
        if answer.satisfiable is False and not assumed:
            self._formula.refuted, self._formula.refuter = True, answer.stage
        return answer

    def consistent(self) -> bool:
        """Whether the formula has been refuted neither by a search nor by unit propagation."""
        return not (self._formula.refuted or self._current_units().refuted)

    def propagate(self, assumed: list[int]) -> tuple[bool, list[int]]:
        units = self._current_units()
        return units.assume(array("i", assumed)) is None and self.consistent(), units.derived()

    def proposed(self, enumerator: Enumerator, assumed: list[int]) -> Answer | None:
        """The next of its models that passes the check, if one comes soon."""
        variables = self._formula.variables
        for _ in range(PROPOSALS):
            if (model := enumerator.advance(STEPS + STEPS_A_VARIABLE * variables)) is None:
                break
            if self._holds(model := model.ljust(variables + 1, b"\0"), assumed):
                return Answer(True, "backtracking", model)
        return None

    def graph(self) -> FactorGraph:
        return assembly.formula(self._formula.variables, *self._formula.arrays())

    def close(self) -> None:
        if self._cdcl is not None and self._process is not None:
            self._cdcl.close()
            with suppress(LibraryLost):
                pool.flush(self._process)
        self._cdcl = self._process = None

    def _route(self, assumed: list[int], phases: list[int], conflicts: float) -> Answer:
        """`auto` starts from nothing, so it gets a large random formula's first call and its hard ones."""
        if conflicts < math.inf:
            return self._learn(assumed, phases, conflicts)
        first, self._first = self._first, False
        if not (first and self._suits_auto()):
            answer = self._learn(assumed, phases, EASY_CONFLICTS)
            if answer.satisfiable is None and not self._suits_auto():
                while (answer := self._learn(assumed, [], math.inf)).satisfiable is None:
                    pass
            if answer.satisfiable is not None:
                return answer
        return self._auto(assumed, 0)

    def _suits_auto(self) -> bool:
        """Once it does not, it never will: clauses that rule out models look random, but suit CDCL."""
        formula = self._formula
        formula.suits_cdcl = (
            formula.suits_cdcl
            or formula.literals <= TRACTABLE_LITERALS
            or Shape(*formula.arrays(), formula.variables).cdcl_weight >= 1
        )
        return not formula.suits_cdcl

    def _learn(self, assumed: list[int], phases: list[int], conflicts: float) -> Answer:
        formula = self._formula
        if self._cdcl is None or self._loaded < len(formula.ended):
            limits.ENCODING_SIZE.check(formula.literals)
        with pool.leased(self._process) as process:
            if self._cdcl is None or process is not self._process:
                self.close()
                small = formula.literals <= TRACTABLE_LITERALS
                settings = settings_for(formula.literals) | (NO_WALK if assumed or small else {})
                self._cdcl = Cdcl(self._seed, settings=settings, process=process)
                self._process, self._loaded = process, 0
            cdcl = self._cdcl
            try:
                cdcl.variables = formula.variables
                if self._loaded < len(formula.ended):
                    cdcl.add_ended(np.frombuffer(formula.ended[self._loaded :], np.int32))
                    self._loaded = len(formula.ended)
                satisfiable = bool(phases) and cdcl.solve(min(conflicts, EASY_CONFLICTS), assumed + phases)
                satisfiable = satisfiable or cdcl.solve(conflicts, assumed)
            except BaseException:
                self.close()
                raise
        if satisfiable:
            return Answer(True, "cdcl", cdcl.model.tobytes())
        return Answer() if satisfiable is None else Answer(False, "cdcl", core=tuple(cdcl.core))

    def _auto(self, assumed: list[int], attempts: int | None, warn: bool = True) -> Answer:
        result = api.solve(self.graph(), seed=self._seed, attempts=attempts, assumptions=assumed)
        for warning in result.warnings if warn else ():
            self._warn(warning)
        if result.values is not None:
            return Answer(True, result.stage, b"\0" + result.values.astype(np.uint8).tobytes())
        if result.status is Status.UNSATISFIABLE:
            return Answer(False, result.stage, core=tuple(assumed if result.core is None else result.core))
        checkpoint()
        if result.error is not None and warn:
            raise PmpError(result.error)
        return Answer()

    def _warn(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            warnings.warn(message, RuntimeWarning, stacklevel=5)

    def _current_units(self) -> UnitPropagator:
        if self._propagated < len(ended := self._formula.ended):
            self._units.add(ended[self._propagated :])
            self._propagated = len(ended)
        return self._units

    def _holds(self, model: bytes, assumed: list[int]) -> bool:
        if self._checked < len(ended := self._formula.ended):
            self._checker.add(ended[self._checked :])
            self._checked = len(ended)
        return self._checker.check(model) and all(model[abs(literal)] == (literal > 0) for literal in assumed)

    def _toward(self, phases: list[int], answer: Answer, assumed: list[int]) -> Answer:
        """Give each variable of the model just checked its phase, where no clause minds."""
        model, fixed = bytearray(answer.model), set(map(abs, assumed))
        for literal in phases:
            if model[variable := abs(literal)] != (literal > 0) and variable not in fixed:
                model[variable] ^= self._checker.flip(variable)
        return answer._replace(model=bytes(model))
