"""Deliver bytes whole: to a stream that other processes share, or to a file that appears all at once."""

from __future__ import annotations

import errno
import fcntl
import os
import select
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from pmp_cli.errors import PmpError

DESCRIPTOR_PATHS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/")


@contextmanager
def locked(descriptor: int) -> Iterator[None]:
    """Take turns with other processes. A POSIX lock, as `flock` is shared by all who inherit a stream."""
    with ExitStack() as stack:
        try:
            fcntl.lockf(descriptor, fcntl.LOCK_EX)
            stack.callback(fcntl.lockf, descriptor, fcntl.LOCK_UN)
        except OSError:
            # macOS cannot lock a pipe, nor can some file systems a file: a byte of a local file stands in.
            with suppress(OSError):
                path = os.path.join(os.environ.get("TMPDIR", "/tmp"), f"pmp-{os.getuid()}.lock")
                stand_in = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_NOFOLLOW, 0o600)
                stack.callback(os.close, stand_in)
                fcntl.lockf(stand_in, fcntl.LOCK_EX, 1, os.fstat(descriptor).st_ino % 2**31)
        yield


def write_all(descriptor: int, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(descriptor, rest) :]
        except BlockingIOError:  # Another process has made the shared stream non-blocking.
            select.select([], [descriptor], [])


@contextmanager
def writing(name: str) -> Iterator[None]:
    """Name the destination in any failure but a closed pipe, which is no error."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise PmpError(f"cannot write: {error.strerror or error}", name) from None


class Output:
    """Standard output, a device, a pipe, or a file that is untouched until `commit` replaces it."""

    def __init__(self, path: str | None = None) -> None:
        self.name = "standard output"
        self.descriptor = 1
        self.draft: str | None = None  # Where a file is written until it is whole.
        self.replaces = False
        self._cleanup = ExitStack()
        if path is not None and path != "-":
            self.name = path
            with writing(path):
                self.descriptor = self._open(path)
            self._cleanup.callback(os.close, self.descriptor)

    def _open(self, path: str) -> int:
        try:
            mode = os.stat(path).st_mode
        except FileNotFoundError:
            if not os.path.basename(path):
                raise
            mode = None
        if mode is not None:
            if not stat.S_ISREG(mode) or os.path.abspath(path).startswith(DESCRIPTOR_PATHS):
                return os.open(path, os.O_WRONLY | os.O_APPEND)
            if not os.access(path, os.W_OK):
                raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        self.target = os.path.realpath(path)
        suffix = os.path.splitext(path)[1][:16]  # Plots take their format from it.
        draft = os.path.join(os.path.dirname(self.target), f".pmp-{os.urandom(6).hex()}{suffix}")
        descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
        self.draft = draft
        if mode is not None:
            self.replaces = True
            with suppress(OSError):  # Some file systems have no modes.
                os.fchmod(descriptor, stat.S_IMODE(mode))
        return descriptor

    def write(self, data: bytes) -> None:
        if data:
            with writing(self.name), locked(self.descriptor):
                write_all(self.descriptor, data)

    def commit(self) -> None:
        if self.draft is not None:
            with writing(self.name):
                os.fsync(self.descriptor)  # A full disk may show only now.
                os.replace(self.draft, self.target)
            self.draft = None

    def close(self) -> None:
        """Discard what was not committed."""
        with suppress(OSError), self._cleanup:
            if self.draft is not None:
                os.unlink(self.draft)
