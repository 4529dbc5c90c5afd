"""Signals and a closed pipe: note them, wind up, and end by the same signal."""

import os
import select
import signal
import sys
import time
from contextlib import suppress

from pmp_cli.process.signals import handle_stop_signals
from pmp_cli.stopping import Stopped

IMPATIENT = (signal.SIGINT, signal.SIGTERM)  # The others repeat by themselves: SIGXCPU does every second.
ECHO_SECONDS = 0.3  # `timeout` signals a process and then its group: so soon, a repeat is not impatience.


class Interruption:
    """A `Cancel` that signals set. The first is only noted; a second raises `KeyboardInterrupt`."""

    def __init__(self) -> None:
        self.number: int | None = None
        self.pipe: int | None = None  # A descriptor whose reader's departure counts as SIGPIPE.
        self._noted_at = 0.0
        self._abrupt = self._dismissed = False

    def install(self) -> None:
        handle_stop_signals(self._on_signal)

    def _on_signal(self, number: int, frame: object) -> None:
        if self.number is None:
            self.note(number)
            if self._abrupt:
                raise KeyboardInterrupt
        elif number in IMPATIENT and time.monotonic() - self._noted_at > ECHO_SECONDS:
            raise KeyboardInterrupt

    def note(self, number: int) -> None:
        if self.number is None:
            self.number = number
            self._noted_at = time.monotonic()

    def make_abrupt(self) -> None:
        """Raise `KeyboardInterrupt` at the first signal, for a command with no partial result to print."""
        self._abrupt = True
        if self.number is not None:
            raise KeyboardInterrupt

    def is_set(self) -> bool:
        if self.number is None and self.pipe is not None:
            poll = select.poll()
            poll.register(self.pipe, 0)
            if any(events & (select.POLLERR | select.POLLHUP) for _, events in poll.poll(0)):
                self.note(signal.SIGPIPE)
        return self.number is not None

    def check(self) -> None:
        if self.number is not None:
            raise Stopped("canceled")

    def dismiss(self) -> None:
        """The answer is printed, so its exit code stands, unless nobody was there to read it."""
        self._dismissed = self.number != signal.SIGPIPE

    def end_process(self) -> None:
        """Die by the signal noted, if any, so that a shell loop or `xargs` knows to stop too."""
        if self.number is not None and not self._dismissed:
            import resource

            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # SIGXCPU would dump one.
            signal.signal(self.number, signal.SIG_DFL)
            with suppress(OSError, AttributeError):
                sys.stdout.flush()
            os.kill(os.getpid(), self.number)
            os._exit(128 + self.number)  # Process 1 of a container ignores signals that it does not handle.


interruption = Interruption()
