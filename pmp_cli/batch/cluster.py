"""Workers of a Dask cluster."""

from __future__ import annotations

import logging
import time
import uuid
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, Generic

from pmp_cli.batch.messages import PARTING_SECONDS, Emit, Finished, Task, WorkerLost
from pmp_cli.errors import InputError, PmpError
from pmp_cli.stopping import Stopped, checkpoint, stop_when

POLL_SECONDS = 0.05
RECALL_POLL_SECONDS = 0.25  # Each poll is a round trip to the scheduler.
RECOUNT_SECONDS = 2.0
SPARE_TASKS = 16  # Beyond two for each thread, so that an adaptive cluster sees a reason to grow.


def _distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install pmp with its `dask` extra") from None
    return distributed


class _Recall:
    """A running task's reasons to stop: the client has asked it to, or has gone away."""

    def __init__(self, event: str) -> None:
        self.worker = _distributed().get_worker()
        self.key = self.worker.get_current_task()
        self.event = event
        self.recalled = False
        self.next_poll = time.monotonic() + RECALL_POLL_SECONDS

    def is_set(self) -> bool:
        if not self.recalled and time.monotonic() >= self.next_poll:
            self.next_poll = time.monotonic() + RECALL_POLL_SECONDS
            state = self.worker.state.tasks.get(self.key)
            abandoned = state is None or state.state == "cancelled"
            self.recalled = abandoned or self._event_is_set()
        return self.recalled

    def _event_is_set(self) -> bool:
        # Through the worker's own connection: `distributed.Event` would open a client on every worker.
        ask = self.worker.scheduler.event_is_set
        return bool(_distributed().utils.sync(self.worker.loop, ask, name=self.event))


def _collect(function: Callable[[Task, Emit], None], task: Task, event: str) -> list[object]:
    """Run one task on a worker."""
    items: list[object] = []
    with suppress(Stopped), stop_when(cancel=_Recall(event)):
        function(task, items.append)
    return items


class _Run(Generic[Task]):
    """The tasks of one client that the cluster holds."""

    def __init__(self, client: Any, function: Callable[[Task, Emit], None]) -> None:
        self.client = client
        self.function = function
        self.name = f"pmp-{uuid.uuid4().hex}"
        self.running: dict[Any, Task] = {}  # By future.
        self.done: SimpleQueue[Any] = SimpleQueue()

    def submit(self, task: Task) -> None:
        call = partial(_collect, self.function, task, self.name)  # Opaque, or Dask would search it for keys.
        with warnings.catch_warnings():
            # Dask advises scattering large inputs, but scattered data dies with the worker that holds it.
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self.client.submit(call, key=f"pmp-{uuid.uuid4().hex}")
        self.running[future] = task
        future.add_done_callback(self.done.put)

    def finished(self) -> Iterator[tuple[Task, list[object] | WorkerLost]]:
        """Wait a moment for one task to finish."""
        try:
            future = self.done.get(timeout=POLL_SECONDS)
        except Empty:
            return
        if future.cancelled():
            raise ConnectionError
        try:
            outcome = future.result(timeout=RECOUNT_SECONDS if future.status == "lost" else None)
        except TimeoutError:  # Its worker died holding the result, which Dask is computing again.
            future.add_done_callback(self.done.put)
            return
        except _distributed().KilledWorker:
            outcome = WorkerLost("every worker that took this task died, perhaps for want of memory")
        task = self.running.pop(future)
        future.release()
        yield task, outcome

    def stream(self, tasks: Iterator[Task]) -> Iterator[tuple[Task, Any]]:
        # Dask blames every task on a worker that dies, so the accused run again alone before they are lost.
        accused: list[Task] = []
        room, recount = 0, 0.0
        while True:
            if time.monotonic() >= recount:
                room = 2 * sum(self.client.nthreads().values()) + SPARE_TASKS
                recount = time.monotonic() + RECOUNT_SECONDS
            for task in islice(tasks, max(room - len(self.running), 0)):
                self.submit(task)
                checkpoint()
            if not self.running:
                break
            for task, outcome in self.finished():
                if isinstance(outcome, WorkerLost):
                    accused.append(task)
                else:
                    yield from _messages(task, outcome)
            checkpoint()
        for task in accused:
            self.submit(task)
            while self.running:
                for _, outcome in self.finished():
                    yield from _messages(task, outcome)
                checkpoint()

    def last_words(self) -> Iterator[tuple[Task, Any]]:
        """Tell the tasks to stop, and pass on what they return in the time that they are given."""
        _distributed().Event(self.name, self.client).set()
        deadline = time.monotonic() + PARTING_SECONDS - 2 * POLL_SECONDS
        while self.running and time.monotonic() < deadline:
            for task, outcome in self.finished():
                if not isinstance(outcome, WorkerLost):
                    yield from _messages(task, outcome)


def _messages(task: Task, outcome: list[object] | WorkerLost) -> Iterator[tuple[Task, Any]]:
    for item in [outcome] if isinstance(outcome, WorkerLost) else [*outcome, Finished()]:
        yield task, item


def stream_from_cluster(
    function: Callable[[Task, Emit], None], tasks: Iterable[Task], address: str
) -> Generator[tuple[Task, Any], None, None]:
    distributed = _distributed()
    for logger in ("distributed", "distributed.client"):  # Their tracebacks repeat the errors below.
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach the scheduler at {address}: {error}") from None
    run = _Run(client, function)
    try:
        yield from run.stream(iter(tasks))
    except Stopped:
        yield from run.last_words()
        raise
    except (
        ConnectionError,
        distributed.CancelledError,
        distributed.client.ClosedClientError,
        distributed.comm.CommClosedError,
    ):
        raise PmpError(f"lost the scheduler at {address}") from None
    finally:
        with suppress(OSError):
            client.close(timeout=1)
