"""The `pmp` command: a thin layer over the API, with one module for each subcommand."""

import gc
import sys
from typing import NoReturn

from pmp_cli.batch.threads import pin_blas
from pmp_cli.cli.signals import interruption


def main() -> NoReturn:
    interruption.install()
    pin_blas()
    gc.disable()  # Imports make many objects and no garbage. The group turns it on again after them.
    from pmp_cli.cli.group import run

    code = run(sys.argv[1:])
    interruption.end_process()
    gc.freeze()  # Spares the collections at exit.
    sys.exit(code)
