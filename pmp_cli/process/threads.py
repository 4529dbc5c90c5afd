"""How many threads are worth starting."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress

CGROUPS, MEMBERSHIP = "/sys/fs/cgroup", "/proc/self/cgroup"
POOL_SIZES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def usable_cores() -> int:
    """Those that this process may run on, as far as a container's quota of CPU time covers them."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *_quotas()])


def _quotas() -> Iterator[int]:
    """In cores: those of this process's control group, and of each above it, in version 2 or 1."""
    from pathlib import Path

    with suppress(OSError):
        for groups, group in (line.split(":", 2)[1:] for line in Path(MEMBERSHIP).read_text().splitlines()):
            if groups and "cpu" not in groups.split(","):
                continue
            names = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if groups else ("cpu.max",)
            own = Path(group.lstrip("/"))
            for folder in own, *own.parents:
                with suppress(OSError, ValueError):  # Without a quota, it says "max" or -1.
                    text = " ".join(Path(CGROUPS, groups, folder, name).read_text() for name in names)
                    quota, period = map(int, text.split())
                    yield from [math.ceil(quota / period)] * (quota > 0)


def pin_blas() -> None:
    """Keep numerical libraries from starting a thread for every core.

    It takes effect only before NumPy loads, and is only for processes that are pmp's own.
    """
    os.environ.update(dict.fromkeys(POOL_SIZES, "1"))
