"""The connection to a Dask scheduler."""

from __future__ import annotations

import logging
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from typing import Any

from pmp_cli.batch.messages import Emit, Task
from pmp_cli.errors import InputError, PmpError
from pmp_cli.stopping import Stopped


def stream_from_cluster(
    function: Callable[[Task, Emit], None],
    tasks: Iterable[Task],
    address: str,
    timeout: float | None,
    warn: Callable[[str], None],
) -> Generator[tuple[Task, Any], None, None]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install pmp with its `dask` extra") from None
    from pmp_cli.batch.cluster.dispatch import Dispatch

    for logger in ("distributed", "distributed.client"):  # Their tracebacks repeat the errors below.
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    library: Any = distributed
    try:
        client = library.Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach the scheduler at {address}: {error}") from None
    dispatch = Dispatch(client, function, timeout, warn)
    try:
        try:
            yield from dispatch.stream(iter(tasks))
        except Stopped:
            with suppress(OSError):
                yield from dispatch.last_words()
            raise
    except (PmpError, Stopped):
        raise
    except Exception as error:  # What a closed client raises differs from one version of Dask to the next.
        if client.status != "running" or isinstance(error, OSError | library.CancelledError):
            raise PmpError(f"lost the scheduler at {address}") from None
        raise
    finally:
        with suppress(OSError):
            client.close(timeout=1)
