"""Tasks for workers, in a module that any worker can import."""

import os
import signal

from pmp_cli.errors import InputError


def square(number):
    """Thirteen kills its worker, and a negative number is refused."""
    if number == 13:
        os.kill(os.getpid(), signal.SIGKILL)
    if number < 0:
        raise InputError("negative", "numbers", 3)
    return number * number
