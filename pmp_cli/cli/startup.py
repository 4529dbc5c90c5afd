"""The entry points, which prepare the process before anything heavy is imported."""

import atexit
import gc
import os
import sys
import threading
from contextlib import suppress
from typing import NoReturn

from pmp_cli.cli.signals import interruption
from pmp_cli.process.threads import pin_blas


def main() -> NoReturn:
    _prepare_process()
    from pmp_cli.cli import group

    _exit(group.run(group.pmp, "pmp", sys.argv[1:]))


def sat_main() -> NoReturn:
    _prepare_process()
    from pmp_cli.cli import group, sat

    _exit(group.run(sat.command, "pmp-sat", [*sat.DEFAULTS, *sys.argv[1:]]))


def _prepare_process() -> None:
    interruption.install()
    pin_blas()
    _occupy_closed_streams()
    gc.disable()  # Imports make many objects and no garbage. The command turns it on again after them.


def _exit(code: int) -> NoReturn:
    """Taking the interpreter apart would add a tenth to the time for a small file."""
    interruption.end_process()
    if threading.active_count() == 1:
        atexit._run_exitfuncs()
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with suppress(OSError, ValueError):  # A failure to write was reported when the command ended.
                stream.flush()
        os._exit(code)
    gc.freeze()  # Spares the collections at exit.
    sys.exit(code)


def _occupy_closed_streams() -> None:
    """After `2>&-`, say, the next file opened would become standard error. Using these still fails."""
    for descriptor, useless_mode in enumerate((os.O_WRONLY, os.O_RDONLY, os.O_RDONLY)):
        try:
            os.fstat(descriptor)
        except OSError:
            os.open(os.devnull, useless_mode)
