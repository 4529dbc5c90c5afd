"""Files as a command line names them, where `-` is standard input."""

from collections.abc import Iterator
from contextlib import contextmanager

from pmp_cli.formats import read
from pmp_cli.formats.source import Source, load, stored_bytes
from pmp_cli.model.graph import FactorGraph

STDIN = "-"


def name_of(path: str) -> str:
    return "<stdin>" if path == STDIN else path


@contextmanager
def _opened(path: str) -> Iterator[Source]:
    if path == STDIN:
        with open(0, "rb", closefd=False) as stdin:
            yield stdin
    else:
        yield path


def copy_path(path: str) -> bytes:
    """The content of the file as it is stored, compressed or not."""
    with _opened(path) as source:
        return stored_bytes(source, name_of(path))


def load_path(path: str) -> bytes:
    """The decompressed content of the file."""
    with _opened(path) as source:
        return load(source, name_of(path))


def read_path(
    path: str,
    input_format: str | None,
    relaxed: bool,
    prefer_graph: bool = False,
    coloring: str | None = None,
) -> FactorGraph:
    """The problem in the file."""
    with _opened(path) as source:
        return read(source, input_format, relaxed, name_of(path), prefer_graph, coloring)
