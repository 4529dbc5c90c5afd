"""Calls into `host.py` in a child process.

The libraries cannot be interrupted, but a process can be killed. Nor is a short call safe in the caller's own
process: pycryptosat takes over SIGINT while it works, and a library that runs out of memory aborts.
"""

from __future__ import annotations

import _socket  # `socket` and `subprocess` would take half as long to import as the child takes to start.
import marshal
import os
import select
import signal
import sys
import time
import weakref
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any

from pmp_cli.cdcl import host
from pmp_cli.errors import LibraryLost
from pmp_cli.process.cpu_limit import cpu_limit
from pmp_cli.process.signals import STOP_SIGNALS

POLL_MILLISECONDS = 40
START_SECONDS = 30  # A program that has not answered by then is taken not to be Python.
READ_BYTES = 1 << 20
# Imported, and not run as scripts, the two modules need no compiling.
PROGRAM = "import sys; sys.path[:0] = sys.argv[1:]; import host, libraries; host.serve(libraries.BY_MODULE)"
CANNOT_START = "cannot start a process for complete search"

_living: weakref.WeakSet[HostProcess] = weakref.WeakSet()


def _let_go() -> None:
    """A fork must neither speak to its parent's children nor keep them alive."""
    for process in list(_living):
        process.close()


os.register_at_fork(after_in_child=_let_go)


def _interpreter() -> str:
    """In a frozen or embedding application, `sys.executable` would start that application again."""
    path = sys.executable
    names = (os.path.basename(name).lower() for name in (path, os.path.realpath(path))) if path else ()
    if getattr(sys, "frozen", False) or not any("py" in name or "thon" in name for name in names):
        raise LibraryLost(f"{CANNOT_START}: sys.executable is {path!r}, which is not Python")
    return path


def _spawn(package: str, channel: int, lifeline: int) -> int:
    """The signals that stop pmp stay blocked in the child: what to do about them is for the parent to say."""
    python, folder = _interpreter(), os.path.dirname(host.__file__)
    return os.posix_spawn(
        python,
        [python, "-S", "-P", "-c", PROGRAM, os.path.join(os.path.dirname(folder), package), folder],
        os.environ,
        file_actions=[
            (os.POSIX_SPAWN_DUP2, channel, host.CHANNEL),
            (os.POSIX_SPAWN_DUP2, lifeline, host.LIFELINE),
            (os.POSIX_SPAWN_OPEN, host.NOWHERE, os.devnull, os.O_WRONLY, 0),
        ],
        setsigmask=STOP_SIGNALS,
        setsigdef=[signal.SIGIO],
    )


def _end(pid: int, owner: int, ends: ExitStack) -> int | None:
    """Kill the child, unless it is another process's, and return its exit code if that can be known."""
    with ends, suppress(ChildProcessError, ProcessLookupError):  # Where SIGCHLD is ignored, for one.
        if os.getpid() == owner:
            cpu_limit.remove(pid)
            ended, status = os.waitpid(pid, os.WNOHANG)
            if not ended:
                os.kill(pid, signal.SIGKILL)
                _, status = os.waitpid(pid, 0)
            return os.waitstatus_to_exitcode(status)
    return None


class HostProcess:
    """It takes one call at a time. If a call fails or is abandoned, the process is ended for good."""

    def __init__(self, package: str = "cdcl") -> None:
        """It holds the solvers in that package's `libraries.py`."""
        self._library_name = "the CDCL library" if package == "cdcl" else "HiGHS"
        try:
            with ExitStack() as theirs, ExitStack() as ours:
                self._channel, channel = _socket.socketpair()
                ours.callback(self._channel.close)
                theirs.callback(channel.close)
                lifeline, held = os.pipe()
                ours.callback(os.close, held)
                theirs.callback(os.close, lifeline)
                self._channel.setblocking(False)
                channel.setblocking(True)
                self.pid, self._owner = _spawn(package, channel.fileno(), lifeline), os.getpid()
                self.close = weakref.finalize(self, _end, self.pid, self._owner, ours.pop_all())
        except OSError as error:
            raise LibraryLost(f"{CANNOT_START}: {error.strerror}") from None
        self._posted: deque[tuple[int, str, tuple[object, ...]]] = deque()
        self._received, self._started = bytearray(), False
        self.library = ""  # The last that it has loaded.
        self.busy_seconds = 0.0  # Roughly, in long calls.
        cpu_limit.add(self.pid)
        _living.add(self)

    @property
    def alive(self) -> bool:
        return self.close.alive and os.getpid() == self._owner

    def post(self, solver: int, method: str, *arguments: object) -> None:
        """Send this ahead of the next call. Any thread may do so at any time."""
        self._posted.append((solver, method, arguments))

    def flush(self, waiting: Callable[[], None] = lambda: None) -> None:
        """Wait until what was posted has been done."""
        self.call(waiting, -1, "close")  # There is no such solver.

    def call(self, waiting: Callable[[], None], solver: int, method: str, *arguments: object) -> Any:
        """`waiting` is called while the call lasts, and may raise to abandon it."""
        if not self.alive:
            raise LibraryLost("the process for complete search has been closed, or is another process's")
        try:
            if not self._started:
                self._await_start(waiting)
            posted = [self._posted.popleft() for _ in range(len(self._posted))]
            request = marshal.dumps([*posted, (solver, method, arguments)])
            self._send(len(request).to_bytes(host.LENGTH_BYTES) + request, waiting)
            length = int.from_bytes(self._receive(host.LENGTH_BYTES, waiting))
            error, value = marshal.loads(self._receive(length, waiting))
            if error:
                raise LibraryLost(f"{self._library_name} failed: {error}")
            cpu_limit.enforce()
        except BaseException:
            self.close()
            raise
        return value

    def _await_start(self, waiting: Callable[[], None]) -> None:
        deadline = time.monotonic() + START_SECONDS

        def impatient() -> None:
            waiting()
            if time.monotonic() > deadline:
                raise LibraryLost("it gave no answer")

        try:
            self._receive(1, impatient)
        except LibraryLost:
            raise LibraryLost(f"{CANNOT_START}: {sys.executable} did not run it as Python would") from None
        self._started = True

    def _await(self, event: int, waiting: Callable[[], None]) -> None:
        poll = select.poll()
        poll.register(self._channel, event)
        with cpu_limit.working(self.pid):
            while not poll.poll(POLL_MILLISECONDS):
                self.busy_seconds += POLL_MILLISECONDS / 1000
                cpu_limit.enforce()
                waiting()

    def _send(self, data: bytes, waiting: Callable[[], None]) -> None:
        rest = memoryview(data)
        while rest:
            try:
                rest = rest[self._channel.send(rest, getattr(_socket, "MSG_NOSIGNAL", 0)) :]
            except BlockingIOError:
                self._await(select.POLLOUT, waiting)
            except ConnectionError:
                raise self._death(waiting) from None

    def _receive(self, size: int, waiting: Callable[[], None]) -> bytearray:
        while (missing := size - len(self._received)) > 0:
            self._await(select.POLLIN, waiting)
            piece = b""
            with suppress(ConnectionError):
                piece = self._channel.recv(min(READ_BYTES, missing + 4096))
            if not piece:
                raise self._death(waiting)
            self._received += piece
        data, self._received = self._received[:size], self._received[size:]
        return data

    def _death(self, waiting: Callable[[], None]) -> LibraryLost:
        cpu_limit.enforce()
        waiting()  # A stop that is due is the better reason.
        code = self.close()
        how = "has ended" if code is None else f"exited with {code}"
        if code is not None and code < 0:
            how = f"was killed by signal {-code}, perhaps for lack of memory"
        return LibraryLost(f"the process for complete search {how}")
