"""Sharing independent pieces of work among threads: reading, the check of a solution, a new layout."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypeVar

from pmp_cli.process.threads import usable_cores
from pmp_cli.stopping import checkpoint

Piece = TypeVar("Piece")
Value = TypeVar("Value")

POLL_SECONDS = 0.03

_threads: ContextVar[int] = ContextVar("threads", default=1)


@contextmanager
def using_threads(count: int) -> Iterator[None]:
    """Let `shared_map` use this many threads, but at most one for each core, when this thread calls it."""
    token = _threads.set(count if count == 1 else min(count, usable_cores()))
    try:
        yield
    finally:
        _threads.reset(token)


def in_background(function: Callable[[], Value]) -> Callable[[], Value]:
    """Call the function in a thread of its own. What is returned waits for its value."""
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(1)
    coming = pool.submit(function)
    pool.shutdown(wait=False)

    def value() -> Value:
        while True:
            with suppress(TimeoutError):
                coming.exception(POLL_SECONDS)
                break
            checkpoint()
        return coming.result()

    return value


def shared_map(
    function: Callable[[Piece], Value], pieces: Sequence[Piece], stoppable: bool = True
) -> list[Value]:
    """The value for each piece. `function` should release the GIL, and take some milliseconds.

    The check of a solution is not `stoppable`, since a solution in hand must outlast the deadline. Nor are
    pieces that wait for earlier ones, which they may do because pieces are begun in order.
    """
    values: dict[int, Value] = {}
    faults: list[BaseException] = []
    waiting = iter(range(len(pieces)))

    def work() -> None:
        try:
            while not faults and (place := next(waiting, None)) is not None:
                if stoppable:
                    checkpoint()  # Only the caller's thread has rules.
                values[place] = function(pieces[place])
        except BaseException as fault:
            faults.append(fault)

    helpers = []
    with suppress(RuntimeError):  # The system has no more threads to give.
        for _ in range(min(_threads.get(), len(pieces)) - 1):
            (helper := threading.Thread(target=work, daemon=True)).start()
            helpers.append(helper)
    work()
    for helper in helpers:
        helper.join()
    if faults:
        raise faults.pop(0)
    return [values[place] for place in range(len(pieces))]
