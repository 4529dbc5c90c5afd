"""Deliver bytes whole: to a stream that other processes share, or to a file that appears all at once."""

from __future__ import annotations

import errno
import fcntl
import os
import re
import select
import stat
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from pmp_cli.answers.locking import locked
from pmp_cli.errors import PmpError
from pmp_cli.process.watchdog import stop_is_due

DESCRIPTOR_PATH = r"/(?:dev|proc/(?P<process>\d+)(?:/task/\d+)?)/fd/(?P<number>\d+)"
MOST_LINKS = 40
READER_POLL_SECONDS = 0.01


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
    """Standard output, another stream, or a file that is untouched until `commit` replaces it."""

    def __init__(self, path: str | None = None) -> None:
        self.name = "standard output"
        self.descriptor = 1
        self.draft: str | None = None  # The path at which a file is written until then.
        self.replaces = False
        self._cleanup = ExitStack()
        if path is not None and path != "-":
            self.name = path
            with writing(path):
                self.descriptor = self._open(path)
            self._cleanup.callback(os.close, self.descriptor)

    def _open(self, path: str) -> int:
        try:
            old = os.stat(path)
        except FileNotFoundError:
            if not os.path.basename(path):
                raise
            old = None
        if old is not None and (stream := _open_stream(path, old)) is not None:
            return stream
        if old is not None and not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        self._target, self.replaces = os.path.realpath(path), old is not None
        self.draft = draft = os.path.join(os.path.dirname(self._target), f".pmp-{os.urandom(6).hex()}")
        descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600 if self.replaces else 0o666)
        self._cleanup.callback(os.unlink, draft)
        if old is not None:
            import shutil

            with suppress(OSError):  # Only root can give a file away, and some file systems have no modes.
                shutil.copystat(self._target, draft)
                os.chown(draft, old.st_uid, old.st_gid)
        return descriptor

    def write(self, data: bytes) -> None:
        if data:
            with writing(self.name), locked(self.descriptor):
                write_all(self.descriptor, data)

    def commit(self) -> None:
        if self.draft is not None:
            import shutil

            with writing(self.name):
                os.fsync(self.descriptor)  # A full disk may show only now.
                shutil.move(self.draft, self._target, shutil.copyfile)  # It copies only if it cannot rename.

    def close(self) -> None:
        """Discard what was not committed."""
        with suppress(OSError):
            self._cleanup.close()


def _open_stream(path: str, status: os.stat_result) -> int | None:
    """A descriptor for `path`, unless it is a plain file that may be replaced.

    An open descriptor is shared, not opened again: its position must move for the others who write to it.
    """
    alias = _descriptor_behind(path)
    if alias and alias["process"] in (None, os.path.basename(os.path.realpath("/proc/self"))):
        if not _is_writable(int(alias["number"])):
            raise OSError(errno.EBADF, "it is open for reading only")
        return os.dup(int(alias["number"]))
    for standard in (1, 2):
        with suppress(OSError):
            if os.path.samestat(status, os.fstat(standard)) and _is_writable(standard):
                return os.dup(standard)
    if stat.S_ISSOCK(status.st_mode):
        import socket

        with socket.socket(socket.AF_UNIX) as connection:
            connection.connect(path)
            return connection.detach()
    if stat.S_ISFIFO(status.st_mode):
        return _open_pipe(path)
    if alias or not stat.S_ISREG(status.st_mode):
        return os.open(path, os.O_WRONLY | os.O_APPEND)
    return None


def _open_pipe(path: str) -> int:
    """Wait for a reader, but not past an enclosing `stop_when`."""
    while True:
        try:
            return os.open(path, os.O_WRONLY | os.O_NONBLOCK)
        except OSError as error:
            if error.errno != errno.ENXIO:
                raise
        if stop_is_due():
            raise OSError(errno.ENXIO, "nobody opened the pipe for reading")
        time.sleep(READER_POLL_SECONDS)


def _descriptor_behind(path: str) -> re.Match[str] | None:
    """Follow links one at a time, since the last would lead from the descriptor to its file."""
    for _ in range(MOST_LINKS):
        folder = os.path.realpath(os.path.dirname(path))
        alias = re.fullmatch(DESCRIPTOR_PATH, os.path.join(folder, os.path.basename(path)))
        if alias or not os.path.islink(path):
            return alias
        path = os.path.join(folder, os.readlink(path))
    return None


def _is_writable(descriptor: int) -> bool:
    return fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY
