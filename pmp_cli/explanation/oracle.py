"""Deciding the subsets that deletion asks about, and getting the most out of each answer.

The CDCL library goes first, with a selector for each member, since it keeps what it learns and gives cores.
What it does not decide within its budget goes to `auto`, which has presolve, recovered structure and local
search, and needs no library.
"""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from pmp_cli import api
from pmp_cli.arrays import Int64s
from pmp_cli.cdcl.process import HostProcess
from pmp_cli.cdcl.solver import NO_WALK, Cdcl
from pmp_cli.errors import LibraryLost
from pmp_cli.explanation.deletion import Deletion, Verdict
from pmp_cli.explanation.parts import Parts, Selectors
from pmp_cli.model.graph import FactorGraph
from pmp_cli.result import Result, Status
from pmp_cli.stopping import checkpoint
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Tried on a few files from each family of the public ones that have no solution."""

    # The conflicts that the library gets before `auto` is asked. They grow where `auto` too needed CDCL for a
    # refutation, and halve where it did without.
    conflicts: int = 10_000
    least_conflicts: int = 1000
    conflicts_growth: int = 16
    reload: float = 1 / 2  # With this part of the members left, a call saves more than the lost clauses cost,
    least_reloaded: int = 200  # unless there were fewer than this.
    # Rotation goes on through members that are known to be needed, since it comes with other values: this
    # often through each, and through this many in a row.
    visits: int = 20
    patience: int = 10
    attempts_alone: int = 7  # Of `auto` for one subset, without a library. More seldom bring a refutation.


TUNING = Tuning()


class Oracle:
    """`options` are those of `auto`."""

    def __init__(self, parts: Parts, deletion: Deletion, options: dict[str, Any]) -> None:
        self.parts, self.deletion, self.options = parts, deletion, options
        self.warnings: list[str] = []
        self._conflicts = float(TUNING.conflicts)
        self._process: HostProcess | None = None
        self._cdcl: Cdcl | None = None
        self._selectors: Selectors | None = None
        self._loaded: Int64s | None = None  # The members that were offered to the library.
        self._settled = np.zeros(parts.count, bool)  # Their selectors are fixed for good.
        self._lost = False
        self._solved = True  # Whether its last call ended in anything but a refutation.

    def close(self) -> None:
        if self._process is not None:
            self._process.close()

    def search(self, problem: FactorGraph) -> Result:
        result = api.solve(problem, **self.options)
        if result.stage == "cdcl" and result.status is Status.UNSATISFIABLE:
            self._conflicts *= TUNING.conflicts_growth
        elif self._loaded is not None:
            self._conflicts = max(TUNING.least_conflicts, self._conflicts / 2)
        return result

    def shrink(self) -> None:
        deletion = self.deletion
        deletion.members = self.parts.first_core(deletion.members)
        deletion.run(self._decide)

    def _decide(self, rest: Int64s, dropped: Int64s) -> Verdict:
        core, values = None, None
        try:
            core, values = (None, None) if self._lost else self._select(rest, dropped)
        except LibraryLost as fault:
            self.warnings.append(f"{fault}; the other searches went on")
            self._lost, self.options = True, self.options | {"attempts": TUNING.attempts_alone}
        if core is None and values is None:
            result = self.search(self.parts.problem(rest, dropped))
            core = rest if result.status is Status.UNSATISFIABLE else None
            values = None if result.values is None else self.parts.solution(rest, result.values)
        if core is not None:
            return Verdict(core=self.parts.trimmed(core))
        if values is None:
            return Verdict()
        broken = self.parts.broken(self.deletion.members, values)
        if not (len(broken) and np.isin(broken, dropped).all()):
            raise AssertionError("a subset got a false solution, or a false refutation")
        if len(broken) == 1:
            self._rotate(int(broken[0]), values)
        return Verdict(broken=broken)

    def _load(self, members: Int64s) -> None:
        if self._cdcl is not None:
            self._cdcl.close()
        self._loaded, self._settled[:], self._process = members, False, self._process or HostProcess()
        self._cdcl = Cdcl(self.options["seed"], settings=NO_WALK, process=self._process)
        self._selectors = self.parts.load(self._cdcl, members)

    def _select(self, rest: Int64s, dropped: Int64s) -> tuple[Int64s | None, Int64s | None]:
        """A core or a solution, if the library finds one."""
        members, needed, loaded = self.deletion.members, self.deletion.needed, self._loaded
        if loaded is None or (
            len(members) <= TUNING.reload * len(loaded)
            and (len(loaded) >= TUNING.least_reloaded or self._selectors is None)
        ):
            self._load(loaded := members)
        if (cdcl := self._cdcl) is None or self._selectors is None:
            return None, None
        literals = np.where(np.isin(loaded, rest), 1, -1) * self._selectors.literals
        settled = needed[loaded] | ~np.isin(loaded, members)
        cdcl.add_rows(literals[settled & ~self._settled[loaded], None])
        self._settled[loaded] = settled
        # Those that are to be dropped last come first, so that cores tend to do without the others.
        assumed = literals[~settled][::-1].tolist()
        # A solution of the rest must break the one left out. Saying so is faster, but may spoil a core.
        hints = self._selectors.negation(int(dropped[0])) if len(dropped) == 1 and self._solved else []
        satisfiable = cdcl.solve(self._conflicts, hints + assumed)
        self._solved = satisfiable is not False
        if satisfiable is None:
            return None, None
        if satisfiable:
            return None, self._selectors.values(cdcl.model)
        if not set(hints).isdisjoint(cdcl.core):
            return rest, None
        return loaded[needed[loaded] | np.isin(self._selectors.literals, cdcl.core)], None

    def _rotate(self, part: int, values: Int64s) -> None:
        """Model rotation (Belov and Marques-Silva, 2011): values that break one member alone show that it
        is needed, and a small change to them often breaks another alone."""
        members, needed = self.deletion.members, self.deletion.needed
        needed[part] = True
        unknown, patience = np.count_nonzero(~needed[members]), TUNING.patience
        moves, visits = self.parts.rotation(members, values), Counter([part])
        path = [(part, moves(part))]
        while path and unknown:
            other = next(path[-1][1], None)
            if other is None:
                path.pop()
                continue
            if not needed[other]:
                needed[other], unknown, patience = True, unknown - 1, TUNING.patience
            elif patience and visits[other] < TUNING.visits and (len(path) < 2 or other != path[-2][0]):
                patience -= 1
            else:
                continue
            checkpoint()
            visits[other] += 1
            path.append((other, moves(other)))
