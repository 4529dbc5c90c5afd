"""Sharing work among the threads of `--jobs`: reading, layouts, sweeps and the check of a solution."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from itertools import pairwise
from typing import TYPE_CHECKING, TypeVar

from pmp_cli.process.threads import usable_cores
from pmp_cli.stopping import checkpoint

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

Piece = TypeVar("Piece")
Value = TypeVar("Value")

POLL_SECONDS = 0.03
SPAN_STEPS = 1 << 17  # A span has at least this many steps, which take far longer than waking a thread.
SPANS_A_THREAD = 4  # With several each, a thread that comes late holds nobody up.


class Pool:
    """Threads that start when they are first needed, and then stay for the next piece of work."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._executor: ThreadPoolExecutor | None = None

    def submit(self, function: Callable[[int], None], argument: int) -> None:
        """The call gets this thread's context. It may never be made, if the system has no thread to give."""
        from concurrent.futures import ThreadPoolExecutor

        self._executor = self._executor or ThreadPoolExecutor(self.threads)
        with suppress(RuntimeError):
            self._executor.submit(copy_context().run, function, argument)

    def close(self) -> None:
        if self._executor:
            self._executor.shutdown(cancel_futures=True)


_pool: ContextVar[Pool | None] = ContextVar("pool", default=None)


@contextmanager
def using_threads(count: int) -> Iterator[None]:
    """Share work among this many threads, but at most one for each core. An enclosing block's pool stands."""
    if count == 1 or _pool.get():
        yield
        return
    pool = Pool(min(count, usable_cores()))
    token = _pool.set(pool)
    try:
        yield
    finally:
        _pool.reset(token)
        pool.close()


def _threads() -> int:
    pool = _pool.get()
    return pool.threads if pool else 1


class Helpers:
    """Calls of `work(1)`, `work(2)` and so on, by whichever threads of the pool are idle."""

    def __init__(self, work: Callable[[int], None], count: int) -> None:
        self._work = work
        self._locks = {number: threading.Lock() for number in range(1, count + 1)}

    def start(self) -> None:
        if pool := _pool.get():
            for number in self._locks:
                pool.submit(self._help, number)

    def _help(self, number: int) -> None:
        lock = self._locks[number]
        if lock.acquire(blocking=False):
            try:
                self._work(number)
            finally:
                lock.release()

    def dismiss(self) -> None:
        """Wait for the calls that have begun. The others will not begin, so helpers may have helpers."""
        for lock in self._locks.values():
            lock.acquire()


def shared_map(
    function: Callable[[Piece], Value], pieces: Sequence[Piece], stoppable: bool = True
) -> list[Value]:
    """The value for each piece. `function` should release the GIL, and take some milliseconds.

    The check of a solution is not `stoppable`, since a solution in hand must outlast the deadline. Nor are
    pieces that wait for earlier ones, which they may do because pieces are begun in order.
    """
    if len(pieces) == 1 and not stoppable:
        return [function(pieces[0])]
    values: dict[int, Value] = {}
    faults: list[BaseException] = []
    waiting = iter(range(len(pieces)))

    def work(_: int) -> None:
        try:
            while not faults and (place := next(waiting, None)) is not None:
                if stoppable:
                    checkpoint()
                values[place] = function(pieces[place])
        except BaseException as fault:
            faults.append(fault)

    helpers = Helpers(work, min(_threads(), len(pieces)) - 1)
    helpers.start()
    work(0)
    helpers.dismiss()
    if faults:
        raise faults.pop(0)
    return [values[place] for place in range(len(pieces))]


def loop_spans(count: int, steps: int) -> list[tuple[int, int]]:
    """Cut `range(count)`, whose loop takes about `steps` steps, into as many spans as are worth sharing."""
    if steps < 2 * SPAN_STEPS or _threads() == 1:
        return [(0, count)]
    spans = max(1, min(count, steps // SPAN_STEPS, SPANS_A_THREAD * _threads()))
    return list(pairwise(count * number // spans for number in range(spans + 1)))


def shared_loop(function: Callable[[int, int], Value], count: int, steps: int) -> list[Value]:
    """`function(first, last)` for each of the `loop_spans`. Its outcome must not depend on the cuts."""
    return shared_map(lambda span: function(*span), loop_spans(count, steps), stoppable=False)


def in_background(function: Callable[[], Value]) -> Callable[[], Value]:
    """Call the function in a thread of its own. What is returned waits for its value."""
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(1)
    coming = pool.submit(copy_context().run, function)
    pool.shutdown(wait=False)

    def value() -> Value:
        while True:
            with suppress(TimeoutError):
                coming.exception(POLL_SECONDS)
                break
            checkpoint()
        return coming.result()

    return value
