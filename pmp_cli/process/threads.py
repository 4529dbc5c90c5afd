"""How many threads are worth starting."""

import math
import os
from contextlib import suppress

CPU_QUOTA = "/sys/fs/cgroup/cpu.max"
POOL_SIZES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def usable_cores() -> int:
    """Those that this process may run on, as far as a container's quota of CPU time covers them."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError), open(CPU_QUOTA) as file:  # Without a quota, it says "max".
        quota, period = map(int, file.read().split())
        cores = min(cores, math.ceil(quota / period))
    return cores


def pin_blas() -> None:
    """Keep numerical libraries from starting a thread for every core.

    It takes effect only before NumPy loads, and is only for processes that are pmp's own.
    """
    os.environ.update(dict.fromkeys(POOL_SIZES, "1"))
