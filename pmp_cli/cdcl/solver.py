"""An incremental SAT solver: the best CDCL library that is installed, in a child process."""

from __future__ import annotations

import sys
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from importlib.util import find_spec
from itertools import count, pairwise, product
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.cdcl.libraries import BY_MODULE
from pmp_cli.errors import LibraryLost
from pmp_cli.stopping import checkpoint

if TYPE_CHECKING:
    from pmp_cli.cdcl.process import HostProcess

# The libraries count only conflicts, so their work is estimated from the size of the formula.
START_WORK = 20_000_000
LOAD_WORK = 300  # For each literal.
SLOWER_LOADS = {"pysolvers": 3, "pindakaas": 12}  # They take clauses one by one.
CALL_WORK, CALL_WORK_A_VARIABLE = 100_000, 150
CONFLICT_WORK, CONFLICT_WORK_A_ROOT = 25_000, 300  # The second is for each √(literals).
MOST_CONFLICTS = 2**31 - 1
PROOF_PIECE = 1 << 20
LOAD_PIECE = 1 << 22  # Numbers that are gathered before they are sent.
SECONDS_A_WORK = 2e-9  # For a library that can be limited only by time. It errs toward more.
XOR_PIECE = 4  # Where a library takes no XOR, one of this many literals is written out as clauses.
# Until it has a model, CryptoMiniSat would begin each call with a walk: 15 ms on 100,000 clauses. That is
# wasted under assumptions, and on the clauses of a network.
NO_WALK = {"sls": "0"}
PROVER = "pysolvers"

_numbers = count()


def installed() -> list[str]:
    """The modules of the libraries that are here, the best first."""
    return [module for module in BY_MODULE if find_spec(module)]


@cache
def _literal_work() -> int:
    return LOAD_WORK * SLOWER_LOADS.get(next(iter(installed()), ""), 1)


def loading_work(literals: int) -> int:
    """The work of starting the library and giving it this many literals."""
    return START_WORK + _literal_work() * literals


class Cdcl:
    """Variables count from 1, as in DIMACS.

    `settings` are CryptoMiniSat's options. `waiting` is called every few tens of milliseconds while the
    library runs, and may raise to abandon it for good. `work` gathers an estimate of what it has done.
    It has a process of its own, unless it is given one to share. Any thread may call it, but one at a time.
    A library that is missing, cannot start or has died raises `LibraryLost`.
    """

    def __init__(
        self,
        seed: int = 0,
        waiting: Callable[[], None] = checkpoint,
        proof: bool = False,
        settings: Mapping[str, str] | None = None,
        process: HostProcess | None = None,
    ) -> None:
        from pmp_cli.cdcl.process import HostProcess

        if not (modules := [PROVER] if proof else installed()):
            wanted = "pycryptosat" if sys.version_info < (3, 14) else "pindakaas"
            raise LibraryLost(f"complete search has no CDCL library; install one with: pip install {wanted}")
        self.variables = self.literals = 0
        self.work = float(START_WORK)
        self.model: Bools = np.zeros(1, bool)  # By variable, after `solve` returns True. Entry 0 is unused.
        self.core: list[int] = []  # The assumptions to blame, after `solve` returns False.
        self._pieces: list[bytes] = []
        self._loose: list[int] = []
        self._unsent = self._declared = 0
        self._empty_clause = False
        self._waiting, self._number = waiting, next(_numbers)
        self._process = process or HostProcess()
        self._close: Callable[[], object] = self._process.close
        if process is not None:
            self._close = weakref.finalize(self, process.post, self._number, "close")
        path = [str(folder) for folder in sys.path]
        self.library: str = self._call("open", path, modules, seed % 2**30, dict(settings or {}), proof)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a CDCL solver lives in another process, and cannot be copied or pickled")

    def fresh(self, count: int = 1) -> int:
        """Make `count` new variables, and return the first."""
        self.variables += count
        return self.variables - count + 1

    def add_clause(self, clause: Sequence[int]) -> None:
        self._empty_clause |= not len(clause)
        self._loose += clause
        self._loose.append(0)

    def add(self, starts: Int64s, literals: Int32s) -> None:
        """Add clause c as `literals[starts[c]:starts[c + 1]]`."""
        self._empty_clause |= bool((starts[1:] == starts[:-1]).any())
        ended: Int32s = np.zeros(len(literals) + len(starts) - 1, np.int32)
        kept = np.ones(len(ended), bool)
        kept[starts[1:] + np.arange(len(starts) - 1)] = False
        ended[kept] = literals
        self._gather(ended)

    def add_ended(self, numbers: Int32s) -> None:
        """Add clauses that each end in 0. None may be empty."""
        self._gather(numbers)

    def add_rows(self, rows: Int32s | Int64s) -> None:
        """Add a clause for each row. A 0 is no literal, so rows may be of different lengths."""
        kept = np.ones((len(rows), rows.shape[1] + 1), bool)
        kept[:, :-1] = rows != 0
        self._empty_clause |= not kept[:, :-1].any(axis=1).all()
        ended: Int32s = np.zeros(kept.shape, np.int32)
        ended[:, :-1] = rows
        self._gather(ended[kept])

    def add_xors(self, starts: Int64s, literals: Int32s) -> None:
        """Require an odd number of true literals in each run."""
        self._empty_clause |= bool((starts[1:] == starts[:-1]).any())
        self._count(literals)
        numbers = literals.tolist()
        xors = [numbers[a:b] for a, b in pairwise(starts.tolist()) if a < b]
        if hasattr(BY_MODULE[self.library], "add_xors"):
            self._flush()
            if not self._empty_clause:
                self._call("add_xors", xors)
        else:
            for xor in xors:
                self._encode_xor(xor)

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
        answer = [] if self._empty_clause else self._call("solve", assumed, limit, seconds)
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

    def _encode_xor(self, xor: list[int]) -> None:
        """A long one is cut into pieces, which new variables link."""
        while xor:
            piece, xor = xor[-XOR_PIECE:], xor[:-XOR_PIECE]
            if xor:
                link = self.fresh()
                xor += piece.pop(), link
                piece.append(-link)
            for signs in product((1, -1), repeat=len(piece)):
                if signs.count(-1) % 2 == 0:
                    self.add_clause([sign * literal for sign, literal in zip(signs, piece, strict=True)])

    def _count(self, numbers: Int32s | Int64s) -> None:
        self.variables = max(self.variables, int(numbers.max(initial=0)), -int(numbers.min(initial=0)))
        literals = int(np.count_nonzero(numbers))
        self.literals += literals
        self.work += LOAD_WORK * SLOWER_LOADS.get(self.library, 1) * literals

    def _gather(self, numbers: Int32s | Int64s) -> None:
        self._count(numbers)
        self._pieces.append(numbers.astype(np.int32, copy=False).tobytes())
        self._unsent += len(numbers)
        if self._unsent > LOAD_PIECE:
            self._flush()
            self._process.flush(self._waiting)

    def _flush(self) -> None:
        """Post what is new, to go with the next call."""
        if self._loose:
            loose, self._loose = self._loose, []
            self._gather(np.array(loose, np.int32))
        if not self._empty_clause and (self._pieces or self.variables != self._declared):
            self._process.post(self._number, "add", self.variables, b"".join(self._pieces))
        self._pieces, self._unsent, self._declared = [], 0, self.variables
