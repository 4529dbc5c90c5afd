"""Choose among the builds of a kernel that is compiled once for each instruction set."""

from __future__ import annotations

import os
from importlib import import_module
from types import ModuleType

from pmp_cli.errors import InputError


def available() -> tuple[str, ...]:
    """The instruction sets that this processor can run, slowest first."""
    from pmp_cli.kernels.processor import has_avx2

    return ("portable", "avx2") if has_avx2() else ("portable",)


def instruction_set() -> str:
    """The fastest build that runs here, unless PMP_KERNELS names another."""
    chosen = os.environ.get("PMP_KERNELS") or available()[-1]
    if chosen not in available():
        raise InputError(f"PMP_KERNELS must be {' or '.join(available())} on this machine, not {chosen!r}")
    return chosen


def load(kernel: str, *variants: str) -> ModuleType:
    """Import a kernel that starts with `# builds: portable avx2`, named as from this package.

    `variants` has one word from each further `# builds:` line.
    """
    return import_module("_".join([f"pmp_cli.kernels.{kernel}", instruction_set(), *variants]))


def sweeps(precise: bool) -> ModuleType:
    """The module with the interface of `passing/sweeper.pyi`, in float64 if `precise`."""
    return load("passing.sweeper", "64" if precise else "32")
