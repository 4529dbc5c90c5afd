"""Which workers of a cluster can be given tasks."""

from __future__ import annotations

import math
import platform
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from pmp_cli.batch.cluster.probes import census, fitness_check
from pmp_cli.errors import PmpError

CHECK_SECONDS = 2.0  # A worker that is slower to answer is checked by its first task, like a late joiner.
SCHEDULER_SECONDS = 15.0  # Under a timeout, a scheduler that is slower to answer is lost.


class WorkerView(NamedTuple):
    """A worker as the scheduler sees it."""

    threads: int
    silence: float  # Seconds since its last heartbeat.
    tasks: dict[str, float | None]  # Ours, by key, with how long each had then been running, if at all.
    python: str


def within(seconds: float | None, client: Any, method: Callable[..., Any], *args: Any, **named: Any) -> Any:
    """Call a method of the client, and raise `TimeoutError` rather than wait for good on a frozen process."""

    async def call() -> Any:
        return await method(*args, **named)  # In the client's own thread, its methods are asynchronous.

    return client.sync(call, callback_timeout=seconds)


class Roster:
    """A worker is frozen once it has been silent for `patience` seconds."""

    def __init__(self, client: Any, prefix: str, patience: float, warn: Callable[[str], None]) -> None:
        self._client = client
        self._census = census(prefix)
        self._patience = patience
        self._warn = warn
        self._unfit: set[str] = set()
        self.workers: dict[str, WorkerView] = {}  # The fit ones, by address.
        self.awake: set[str] = set()

    def check_all(self) -> None:
        """Probes travel as bytecode, which crashes another version of Python. So that is compared first."""
        scheduler = within(SCHEDULER_SECONDS, self._client, self._client.scheduler.versions)
        if fault := _python_fault(scheduler["host"]["python"]):
            raise PmpError(f"the scheduler {fault}; run the cluster on the client's version")
        for address, worker in self._take_census().items():
            if fault := _python_fault(worker.python):
                raise _refusal(address, fault)
        faults = {}
        with suppress(TimeoutError):
            faults = within(CHECK_SECONDS, self._client, self._client.run, fitness_check(), on_error="ignore")
        for address, fault in faults.items():
            if fault:
                raise _refusal(address, fault)

    def _take_census(self) -> dict[str, WorkerView]:
        seconds = SCHEDULER_SECONDS if math.isfinite(self._patience) else None
        rows = within(seconds, self._client, self._client.run_on_scheduler, self._census)
        return {address: WorkerView(*row) for address, row in rows.items()}

    def count(self) -> None:
        found = self._take_census()
        self._unfit &= found.keys()
        self.workers = {name: worker for name, worker in found.items() if name not in self._unfit}
        self.awake = {name for name, worker in self.workers.items() if worker.silence < self._patience}
        for address, worker in self.workers.items():
            if fault := _python_fault(worker.python):
                self.set_aside(address, fault)

    def set_aside(self, address: str, fault: str) -> None:
        """One bad late joiner is no reason to end a batch that others are working on."""
        if address not in self._unfit:
            self._unfit.add(address)
            self.count()
            if not self.workers:
                raise _refusal(address, fault)
            self._warn(f"the worker at {address} {fault}, and is left out")

    @property
    def threads(self) -> int:
        return sum(worker.threads for worker in self.workers.values())

    @property
    def restriction(self) -> frozenset[str]:
        """The workers to which a new task must be confined. Empty if any will do."""
        return frozenset(self.awake if self._unfit or len(self.awake) < len(self.workers) else ())


def _python_fault(version: str) -> str | None:
    theirs, ours = (".".join(text.split(".")[:2]) for text in (version, platform.python_version()))
    return None if theirs == ours else f"runs Python {theirs}, not {ours}"


def _refusal(address: str, fault: str) -> PmpError:
    return PmpError(f"the worker at {address} {fault}; install the client's version on every worker")
