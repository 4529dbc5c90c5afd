"""Keep a cluster supplied with the tasks of one client, and bring back what they emit."""

from __future__ import annotations

import math
import pickle
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from queue import Empty, Queue
from typing import Any, Generic, TypeAlias

import distributed

from pmp_cli.batch.cluster.probes import guarded
from pmp_cli.batch.cluster.roster import SCHEDULER_SECONDS, Roster, within
from pmp_cli.batch.cluster.worker import collect
from pmp_cli.batch.messages import CLUSTER_PARTING_SECONDS, Emit, Finished, Overdue, Task, WorkerLost
from pmp_cli.stopping import checkpoint

Ending: TypeAlias = list[object] | WorkerLost

POLL_SECONDS = 0.05
COUNT_SECONDS = 0.5
SPARE_TASKS = 16  # Beyond two for each thread, so that an adaptive cluster sees a reason to grow.
SPARE_BYTES = 1 << 25  # With this much in flight, a task is sent only for an idle thread,
MOST_BYTES = 1 << 30  # and with this much, none is.
FROZEN_SECONDS = 3.0  # Under a timeout, a worker that is silent for this long is not waited for,
OVERRUN_SECONDS = 30.0  # nor is a task that is this late on a worker that still answers.
LONELY_SECONDS = 10.0  # Then the user is told that the cluster has no worker.

_dask: Any = distributed


@dataclass
class _Parcel(Generic[Task]):
    task: Task
    size: int
    sent: float
    confined_to: frozenset[str]


class Dispatch(Generic[Task]):
    """`timeout` is what each task allows itself, and so how long it is worth waiting for."""

    def __init__(
        self,
        client: Any,
        function: Callable[[Task, Emit], None],
        timeout: float | None,
        warn: Callable[[str], None],
    ) -> None:
        self._client = client
        self._function = function
        self._timeout = timeout
        self._warn = warn
        self._name = f"pmp-{uuid.uuid4().hex}"
        self._roster = Roster(client, self._name, FROZEN_SECONDS if timeout else math.inf, warn)
        self._flying: dict[Any, _Parcel[Task]] = {}  # By future.
        self._bytes = 0
        self._done: Queue[Any] = Queue()  # A signal can make a `SimpleQueue` wait past its timeout for good.
        self._next_count = 0.0
        self._lonely_at = time.monotonic() + LONELY_SECONDS

    def stream(self, tasks: Iterator[Task]) -> Iterator[tuple[Task, Any]]:
        self._roster.check_all()
        self._roster.count()
        # Dask blames every task on a worker that dies, so the accused run again alone before they are lost.
        accused: list[Task] = []
        while True:
            while self._has_room() and (following := list(islice(tasks, 1))):
                self._submit(*following)
                checkpoint()
            if not self._flying:
                break
            for task, ending in self._endings():
                if isinstance(ending, WorkerLost) and not isinstance(ending, Overdue):
                    accused.append(task)
                else:
                    yield from _messages(task, ending)
        for task in accused:
            self._submit(task)
            while self._flying:
                for _, ending in self._endings():
                    yield from _messages(task, ending)

    def last_words(self) -> Iterator[tuple[Task, Any]]:
        """Tell the tasks to stop, and pass on what they return in the time that they are given."""
        _dask.Event(self._name, self._client).set()
        deadline = time.monotonic() + CLUSTER_PARTING_SECONDS
        while self._flying and self._roster.awake and time.monotonic() < deadline:
            for task, ending in self._finished():
                if ending and not isinstance(ending, WorkerLost):
                    yield from _messages(task, ending)

    def _has_room(self) -> bool:
        tasks, threads = len(self._flying), self._roster.threads
        if tasks < threads:
            return self._bytes < MOST_BYTES
        return tasks < 2 * threads + SPARE_TASKS and self._bytes < SPARE_BYTES

    def _submit(self, task: Task) -> None:
        payload = pickle.dumps(partial(collect, self._function, task, self._name))
        confined_to = self._roster.restriction
        with warnings.catch_warnings():
            # Dask advises scattering large inputs, but scattered data dies with the worker that holds it.
            warnings.filterwarnings("ignore", "Sending large graph")
            key = f"{self._name}-{uuid.uuid4().hex}"
            future = self._client.submit(guarded(payload), key=key, workers=list(confined_to) or None)
        self._flying[future] = _Parcel(task, len(payload), time.monotonic(), confined_to)
        self._bytes += len(payload)
        future.add_done_callback(self._done.put)

    def _take_back(self, future: Any) -> Task:
        parcel = self._flying.pop(future)
        self._bytes -= parcel.size
        future.release()
        return parcel.task

    def _endings(self) -> Iterator[tuple[Task, Ending]]:
        yield from self._finished()
        checkpoint()
        if time.monotonic() >= self._next_count:
            self._roster.count()
            yield from self._overdue()
            self._next_count = time.monotonic() + COUNT_SECONDS
            if self._roster.workers:
                self._lonely_at = time.monotonic() + LONELY_SECONDS
            elif time.monotonic() > self._lonely_at:
                self._warn("the cluster has no worker; waiting for one to join")
                self._lonely_at = math.inf

    def _finished(self) -> Iterator[tuple[Task, Ending]]:
        """Wait a moment for one task to finish."""
        try:
            future = self._done.get(timeout=POLL_SECONDS)
        except Empty:
            return
        if future not in self._flying:
            return
        if future.cancelled():
            raise ConnectionError
        if future.status not in ("finished", "error"):  # Its worker died with the result: Dask runs it again.
            time.sleep(POLL_SECONDS)
            future.add_done_callback(self._done.put)
            return
        if (ending := self._fetch(future)) is None:
            self._submit(self._take_back(future))
        else:
            yield self._take_back(future), ending

    def _fetch(self, future: Any) -> Ending | None:
        """None if the task fell to a worker that cannot run it."""
        try:
            seconds = self._timeout and self._timeout + SCHEDULER_SECONDS
            address, fault, items = within(seconds, self._client, self._client.gather, future)
        except TimeoutError:
            return Overdue("the worker does not hand over its result")
        except _dask.KilledWorker:
            return WorkerLost("every worker that took this task died, perhaps for want of memory")
        if fault:
            self._roster.set_aside(address, fault)
            return None
        return list(pickle.loads(items))

    def _overdue(self) -> Iterator[tuple[Task, Ending]]:
        """Give up on tasks whose time ran out in silence, and move those that wait in vain."""
        workers, awake = self._roster.workers, self._roster.awake
        holders = {key: address for address, worker in workers.items() for key in worker.tasks}
        for future, parcel in list(self._flying.items()):
            if future.done():
                continue
            address = holders.get(future.key) or (None if awake else next(iter(workers), None))
            if address is None:
                if parcel.confined_to and not parcel.confined_to & awake:
                    self._submit(self._take_back(future))
                continue
            running, silence = workers[address].tasks.get(future.key), workers[address].silence
            if running is None and address not in awake and awake:
                self._submit(self._take_back(future))
                continue
            spent = min((running or 0) + silence, time.monotonic() - parcel.sent)
            if spent > (self._timeout or math.inf) + (OVERRUN_SECONDS if address in awake else 0):
                yield self._take_back(future), Overdue(f"the worker at {address} does not answer")


def _messages(task: Task, ending: Ending) -> Iterator[tuple[Task, Any]]:
    for item in [ending] if isinstance(ending, WorkerLost) else [*ending, Finished()]:
        yield task, item
