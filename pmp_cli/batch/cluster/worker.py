"""A task in a thread of a Dask worker."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import distributed

from pmp_cli.batch.messages import Emit, Task
from pmp_cli.cdcl import pool
from pmp_cli.stopping import Stopped, checkpoint, stop_when

RECALL_POLL_SECONDS = 0.2  # Each poll is a round trip to the scheduler.

_dask: Any = distributed


class _Recall:
    """A running task's reasons to stop: the client has asked it to, or has gone away."""

    def __init__(self, event: str) -> None:
        self.worker = _dask.get_worker()
        self.key = self.worker.get_current_task()
        self.event = event
        self.recalled = False
        self.next_poll = 0.0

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
        return bool(_dask.utils.sync(self.worker.loop, ask, name=self.event))


def collect(function: Callable[[Task, Emit], None], task: Task, event: str) -> list[object]:
    """Run one task until it ends or `event` is set, and return what it emitted."""
    items: list[object] = []
    with suppress(Stopped), stop_when(cancel=_Recall(event)):
        checkpoint()
        try:
            function(task, items.append)
        finally:
            pool.end_idle()  # The worker outlasts its client.
    return items
