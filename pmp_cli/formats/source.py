"""Getting an instance's text from a path, bytes or a stream, however it was compressed or encoded."""

import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, TypeAlias

from pmp_cli import limits
from pmp_cli.errors import InputError, PmpError
from pmp_cli.formats.compression import decompress
from pmp_cli.formats.dimacs import BINARY_GRAPH
from pmp_cli.kernels.text import tokenizer
from pmp_cli.process.sharing import shared_map
from pmp_cli.stopping import checkpoint

Source: TypeAlias = "str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | IO[str]"

CHUNK = 1 << 22
POLL_MILLISECONDS = 50


def name_of(source: Source, name: str | None = None) -> str | None:
    """What to call `source` in messages: `name` if given, else its path if it has one."""
    if name is not None:
        return name
    path = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return os.fsdecode(path) if isinstance(path, str | os.PathLike) else None


def load(source: Source, name: str | None = None) -> bytes:
    """The content of `source`: decompressed, with 8-bit characters, and with lines that end in LF."""
    with _named(source, name):
        return _plain_text(decompress(_stored_bytes(source)))


def stored_bytes(source: Source, name: str | None = None) -> bytes:
    """The content of `source` as it is."""
    with _named(source, name):
        return _stored_bytes(source)


@contextmanager
def _named(source: Source, name: str | None) -> Iterator[None]:
    try:
        yield
    except PmpError as error:
        error.file = name_of(source, name)
        raise


def _stored_bytes(source: Source) -> bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        limits.INPUT_BYTES.check(len(source))
        return bytes(source)
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise InputError(f"expected a path, bytes or an open file, not {type(source).__name__}")
    try:
        if not isinstance(source, str | os.PathLike):
            return _drain(source)
        with open(source, "rb", buffering=0, opener=_open_without_waiting) as file:
            status = os.fstat(file.fileno())
            limits.INPUT_BYTES.check(status.st_size)
            if stat.S_ISREG(status.st_mode) and status.st_size:
                if status.st_size <= CHUNK or not hasattr(os, "preadv"):  # macOS has it from version 11.
                    return file.readall()
                if text := _read_in_pieces(file.fileno(), status.st_size):
                    return text
            return _drain(file)
    except PmpError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot read it: {cause[:1].lower()}{cause[1:]}") from None


def _read_in_pieces(descriptor: int, size: int) -> bytes | None:
    """The whole file, unless it turns out to have another size."""
    text, view = tokenizer.blank_text(size)

    def fill(at: int) -> int:
        with view[at : at + CHUNK] as piece:
            return os.preadv(descriptor, [piece], at) if text else 0  # Naming `text` keeps it alive.

    whole = sum(shared_map(fill, range(0, size, CHUNK))) == size and not os.pread(descriptor, 1, size)
    return text if whole else None


def _open_without_waiting(path: str, flags: int) -> int:
    """Opening a named pipe waits for a writer. On Linux `poll` can do that instead, between checkpoints."""
    return os.open(path, flags | os.O_NONBLOCK if sys.platform == "linux" else flags)


def _drain(stream: IO[Any]) -> bytes:
    content = io.BytesIO()
    for chunk in _chunks(stream):
        limits.INPUT_BYTES.check(content.tell() + len(chunk))
        content.write(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
    return content.getvalue()


def _chunks(stream: IO[Any]) -> Iterator[bytes | str]:
    """Read to the end, staying stoppable while a pipe has nothing to give."""
    import select

    waiting = None
    if isinstance(getattr(stream, "raw", stream), io.FileIO) and not stream.isatty():
        waiting = select.poll()
        waiting.register(stream, select.POLLIN)
    read = getattr(stream, "read1", stream.read)
    while True:
        checkpoint()
        if waiting is None or waiting.poll(POLL_MILLISECONDS):
            if chunk := read(CHUNK):
                yield chunk
            elif chunk is not None:
                return


def _plain_text(data: bytes) -> bytes:
    if BINARY_GRAPH.match(data):
        return data
    if not data[:4].isascii() or b"\0" in data[:4]:
        from json import detect_encoding

        if (encoding := detect_encoding(data)) != "utf-8":
            try:
                data = data.decode(encoding, "surrogateescape").encode(errors="surrogateescape")
            except UnicodeError as error:
                raise InputError(f"damaged {encoding.upper()} text: {error}") from None
    if b"\r" in data:
        data = re.sub(rb"\r(?!\n)", b"\n", data).replace(b"\r", b"")
    ending = re.search(rb"\x1a[\x1a\s]*\Z", data[-256:])  # DOS closes a file with Ctrl-Z.
    return data[: -len(ending[0])] if ending else data


def as_utf8(text: bytes, otherwise: str = "cp1252") -> bytes:
    """For formats that have names in them. Excel writes Windows-1252."""
    try:
        return text if text.isascii() else text.decode().encode()
    except UnicodeDecodeError:
        return text.decode(otherwise, "backslashreplace").encode()
