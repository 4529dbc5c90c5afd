"""Worker processes on this machine.

Each has its own pipe and one task at a time, so a death costs exactly that task. The standard pools cannot
promise this, and they start threads.
"""

from __future__ import annotations

import math
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from contextvars import Context
from itertools import islice
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, NamedTuple

from pmp_cli.batch.messages import PARTING_SECONDS, Emit, Finished, Task, WorkerLost
from pmp_cli.batch.threads import pin_blas
from pmp_cli.batch.watchdog import Watchdog
from pmp_cli.stopping import Stopped, checkpoint, stop_when

POLL_SECONDS = 0.05
FORK = sys.platform == "linux"  # A fork starts with NumPy loaded; elsewhere, system libraries forbid it.
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class _Reply(NamedTuple):
    item: Any
    raised: bool = False
    terminated: bool = False  # The worker had received SIGTERM, so the item may be cut short.


class _Dismissal:
    """A worker's reasons to stop: SIGTERM, or the death of its parent."""

    def __init__(self, parent: int) -> None:
        self.parent = parent
        self.terminated = False

    def on_signal(self, *details: object) -> None:
        self.terminated = True

    def is_set(self) -> bool:
        return self.terminated or os.getppid() != self.parent


def _serve(
    function: Callable[[Any, Emit], None], pipe: Connection, parent: int, inherited: list[Connection]
) -> None:
    """The life of a worker."""
    pin_blas()
    for other in inherited:  # Or no worker would see its pipe close when the parent dies.
        other.close()
    dismissal = _Dismissal(parent)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group, and the parent decides.
    signal.signal(signal.SIGTERM, dismissal.on_signal)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)

    def emit(item: object, raised: bool = False) -> None:
        with Watchdog(math.inf):
            pipe.send(_Reply(item, raised, dismissal.terminated))

    def run(task: object) -> None:
        try:
            with stop_when(cancel=dismissal), Watchdog(PARTING_SECONDS):
                function(task, emit)
        except Stopped as stop:
            emit(Finished() if dismissal.is_set() else stop, raised=not dismissal.is_set())
        except Exception as error:
            emit(error, raised=True)
        else:
            emit(Finished())

    with suppress(EOFError, OSError):
        while not dismissal.is_set():
            Context().run(run, pipe.recv())  # A fresh context, without the rules that a fork inherits.


class _Worker(Generic[Task]):
    """The parent's handle on one process."""

    task: Task

    def __init__(self, function: Callable[[Task, Emit], None], siblings: Iterable[Connection]) -> None:
        self.pipe, far_end = multiprocessing.Pipe()
        context = multiprocessing.get_context("fork") if FORK else multiprocessing.get_context("spawn")
        inherited = [self.pipe, *siblings] if FORK else []
        self.process = context.Process(
            target=_serve, args=(function, far_end, os.getpid(), inherited), daemon=True
        )
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)  # Until the child has its handlers.
        try:
            self.process.start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        far_end.close()

    def give(self, task: Task) -> None:
        self.task = task
        with suppress(ConnectionError):  # `receive` reports the death.
            self.pipe.send(task)

    def receive(self) -> _Reply:
        try:
            reply: _Reply = self.pipe.recv()
        except (EOFError, OSError):
            self.process.join(PARTING_SECONDS)
            return _Reply(WorkerLost(_cause_of_death(self.process.exitcode or 0)))
        return reply

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _cause_of_death(code: int) -> str:
    if code >= 0:
        return f"the worker exited with status {code}"
    if code == -signal.SIGKILL:
        return "the worker was killed, perhaps for want of memory"
    return f"the worker was killed by signal {-code} ({signal.strsignal(-code)})"


def stream_from_processes(
    function: Callable[[Task, Emit], None], tasks: Iterable[Task], jobs: int
) -> Generator[tuple[Task, Any], None, None]:
    waiting = iter(tasks)
    busy: dict[Any, _Worker[Task]] = {}  # By pipe.
    try:
        while True:
            for task in islice(waiting, jobs - len(busy)):
                worker = _Worker(function, busy)
                busy[worker.pipe] = worker
                worker.give(task)
            if not busy:
                return
            ready = wait(busy, POLL_SECONDS)
            checkpoint()
            for pipe in ready:
                worker = busy[pipe]
                task = worker.task
                item, raised, terminated = worker.receive()
                if raised:
                    raise item
                if terminated and not _stopping():
                    item = WorkerLost(_cause_of_death(-signal.SIGTERM))
                if isinstance(item, Finished | WorkerLost):
                    reusable = isinstance(item, Finished) and worker.process.is_alive() and not _stopping()
                    if reusable and (following := list(islice(waiting, 1))):
                        worker.give(*following)
                    else:
                        busy.pop(pipe).end()
                yield task, item
            checkpoint()
    except Stopped:
        yield from _last_words(busy)
        raise
    finally:
        for worker in busy.values():
            worker.end()


def _stopping() -> bool:
    try:
        checkpoint()
    except Stopped:
        return True
    return False


def _last_words(busy: dict[Any, _Worker[Task]]) -> Iterator[tuple[Task, Any]]:
    """Tell the workers to stop, and pass on what they emit in the time that they are given."""
    for worker in busy.values():
        worker.process.terminate()
    deadline = time.monotonic() + PARTING_SECONDS
    while busy and (ready := wait(busy, max(deadline - time.monotonic(), 0))):
        for pipe in ready:
            task = busy[pipe].task
            item, raised, _ = busy[pipe].receive()
            if raised or isinstance(item, Finished | WorkerLost):
                busy.pop(pipe).end()
            else:
                yield task, item
