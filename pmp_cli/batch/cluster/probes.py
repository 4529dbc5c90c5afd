"""Worker probes: functions for machines where pmp may be absent.

A worker that cannot unpickle a task shuts down. A nested function is pickled as code, not by name, so these
arrive anywhere. They may refer to nothing of this package but plain values.
"""

from collections.abc import Callable
from typing import Any

from pmp_cli.version import __version__


def fitness_check() -> Callable[[], str | None]:
    """Its value says what keeps a worker from taking tasks, if anything does."""
    wanted = __version__

    def fault() -> str | None:
        try:
            import pmp_cli

            if pmp_cli.__version__ != wanted:
                return f"has pmp {pmp_cli.__version__}, not {wanted}"
            import pmp_cli.batch.cluster.worker
        except Exception as error:
            return f"cannot load pmp {wanted} ({error})"
        return None

    return fault


def guarded(payload: bytes) -> Callable[[], tuple[str, str | None, bytes]]:
    """A pickled call that only a fit worker opens. It gives the worker, its fault and the pickled items."""
    check = fitness_check()

    def call() -> tuple[str, str | None, bytes]:
        import pickle

        from distributed import get_worker

        fault = check()
        return get_worker().address, fault, b"" if fault else pickle.dumps(pickle.loads(payload)())

    return call


def census(prefix: str) -> Callable[[Any], dict[str, tuple[int, float, dict[str, float | None], str]]]:
    """For the scheduler. Its value holds the fields of a `WorkerView` for each worker."""

    def count(dask_scheduler: Any) -> dict[str, tuple[int, float, dict[str, float | None], str]]:
        from distributed.metrics import time

        return {
            address: (
                worker.nthreads,
                time() - worker.last_seen,
                {t.key: worker.executing.get(t) for t in worker.processing if str(t.key).startswith(prefix)},
                worker.versions["host"]["python"],
            )
            for address, worker in dask_scheduler.workers.items()
        }

    return count
