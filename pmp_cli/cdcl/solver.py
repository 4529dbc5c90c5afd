"""An incremental SAT solver: the best CDCL library that is installed, in a child process."""

from __future__ import annotations

import sys
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from importlib.util import find_spec
from itertools import count
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.cdcl.clauses import ClauseSink
from pmp_cli.cdcl.encoding import TRACTABLE_LITERALS
from pmp_cli.cdcl.libraries import BY_MODULE
from pmp_cli.errors import LibraryLost
from pmp_cli.stopping import checkpoint

if TYPE_CHECKING:
    from pmp_cli.cdcl.process import HostProcess

# The libraries count only conflicts, so their work is estimated from the size of the formula.
START_WORK, POOLED_START_WORK = 20_000_000, 1_000_000
LOAD_WORK = 300  # For each literal.
SLOWER_LOADS = {"pysolvers": 3, "pindakaas": 12}  # They take clauses one by one.
CALL_WORK, CALL_WORK_A_VARIABLE = 100_000, 150
CONFLICT_WORK, CONFLICT_WORK_A_ROOT = 25_000, 300  # The second is for each √(literals).
MOST_CONFLICTS = 2**31 - 1
PROOF_PIECE = 1 << 20
LOAD_PIECE = 1 << 22  # Numbers that are gathered before they are sent.
SECONDS_A_WORK = 2e-9  # For a library that can be limited only by time. It errs toward more.
# Until it has a model, CryptoMiniSat would begin each call with a walk: 15 ms on 100,000 clauses. That is
# wasted under assumptions, and on the clauses of a network.
NO_WALK = {"sls": "0"}
PROVER = "pysolvers"

_numbers = count()


def installed() -> list[str]:
    """The modules of the libraries that are here, the best first."""
    return _installed_on(tuple(sys.path))


@cache
def _installed_on(path: tuple[str, ...]) -> list[str]:
    return [module for module in BY_MODULE if find_spec(module)]


@cache
def _literal_work() -> int:
    return LOAD_WORK * SLOWER_LOADS.get(next(iter(installed()), ""), 1)


def loading_work(literals: int) -> int:
    """The work of starting the library and giving it this many literals."""
    return (POOLED_START_WORK if literals <= TRACTABLE_LITERALS else START_WORK) + _literal_work() * literals


class Cdcl(ClauseSink):
    """One solver of the library.

    `settings` are CryptoMiniSat's options. `waiting` is called every few tens of milliseconds while the
    library runs, and may raise to abandon it for good. `work` gathers an estimate of what it has done.
    It has a process of its own, unless it is given one to share. For a `small` problem, that comes from the
    pool and goes back there. Any thread may call it, but one at a time.
    A library that is missing, cannot start or has died raises `LibraryLost`.
    """

    def __init__(
        self,
        seed: int = 0,
        waiting: Callable[[], None] = checkpoint,
        proof: bool = False,
        settings: Mapping[str, str] | None = None,
        process: HostProcess | None = None,
        small: bool = False,
    ) -> None:
        from pmp_cli.cdcl import pool
        from pmp_cli.cdcl.process import HostProcess

        super().__init__()
        if not (modules := [PROVER] if proof else installed()):
            wanted = "pycryptosat" if sys.version_info < (3, 14) else "pindakaas"
            raise LibraryLost(f"complete search has no CDCL library; install one with: pip install {wanted}")
        self.work = float(POOLED_START_WORK if small else START_WORK)
        self.model: Bools = np.zeros(1, bool)  # By variable, after `solve` returns True. Entry 0 is unused.
        self.core: list[int] = []  # The assumptions to blame, after `solve` returns False.
        self._unsent = self._declared = 0
        self._waiting, self._number = waiting, next(_numbers)
        self._close: Callable[[], object]
        if process is not None:
            self._process, self._close = process, weakref.finalize(self, process.post, self._number, "close")
        elif small:
            self._process = pool.take()
            self._close = weakref.finalize(self, pool.retire, self._process, self._number)
        else:
            self._process = HostProcess()
            self._close = self._process.close
        arguments = [str(folder) for folder in sys.path], modules, seed % 2**30, dict(settings or {}), proof
        self.library = self._process.library
        if self.library == modules[0]:  # It is known to load, so there is no answer to wait for.
            self._process.post(self._number, "open", *arguments)
        else:
            self.library = self._process.library = self._call("open", *arguments)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a CDCL solver lives in another process, and cannot be copied or pickled")

    @property
    def conflict_work(self) -> float:
        return float(CONFLICT_WORK + CONFLICT_WORK_A_ROOT * (self.literals + len(self._loose)) ** 0.5)

    def solve(self, conflicts: float, assumptions: Iterable[int] = ()) -> bool | None:
        """Whether there is a model in which the assumptions hold; None if that takes more `conflicts`.

        How many conflicts a call that gave an answer took is not known. It counts as a quarter of its limit.
        """
        assumed, limit = list(map(int, assumptions)), max(1, int(min(conflicts, MOST_CONFLICTS)))
        self.variables = max(self.variables, max(map(abs, assumed), default=0))
        self._flush()
        call, search = CALL_WORK + CALL_WORK_A_VARIABLE * self.variables, limit * self.conflict_work
        seconds = SECONDS_A_WORK * (call + search)
        answer = [] if self.has_empty_clause else self._call("solve", assumed, limit, seconds)
        self.work += call + (search if answer is None else search / 4)
        if isinstance(answer, bytes):
            self.model = np.frombuffer(answer.ljust(self.variables + 1, b"\0"), bool)
        elif answer is not None:
            self.core = answer
        return None if answer is None else isinstance(answer, bytes)

    def proof(self) -> Iterator[bytes]:
        """The proof so far in binary DRAT, piece by piece."""
        offset = 0
        while piece := self._call("proof", offset, PROOF_PIECE):
            offset += len(piece)
            yield piece

    def close(self) -> None:
        self._close()

    def _call(self, method: str, *arguments: object) -> Any:
        return self._process.call(self._waiting, self._number, method, *arguments)

    def _add_xors(self, xors: list[list[int]]) -> None:
        if not hasattr(BY_MODULE[self.library], "add_xors"):
            super()._add_xors(xors)
        elif not self.has_empty_clause:
            self._flush()
            self._call("add_xors", xors)

    def _count(self, numbers: Int32s | Int64s) -> None:
        before = self.literals
        super()._count(numbers)
        self.work += LOAD_WORK * SLOWER_LOADS.get(self.library, 1) * (self.literals - before)

    def _gather(self, numbers: Int32s | Int64s) -> None:
        super()._gather(numbers)
        self._unsent += len(numbers)
        if self._unsent > LOAD_PIECE:
            self._flush()
            self._process.flush(self._waiting)

    def _flush(self) -> None:
        """Post what is new, to go with the next call."""
        clauses = self.take()
        if not self.has_empty_clause and (clauses or self.variables != self._declared):
            self._process.post(self._number, "add", self.variables, clauses)
        self._unsent, self._declared = 0, self.variables
