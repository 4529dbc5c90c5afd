"""Files as a command line names them, where `-` is standard input."""

from pmp_cli.formats.reader import read_as
from pmp_cli.formats.source import stored_bytes
from pmp_cli.formats.table import Reading
from pmp_cli.model.graph import FactorGraph

STDIN = "-"


def name_of(path: str) -> str:
    return "<stdin>" if path == STDIN else path


def copy_path(path: str) -> bytes:
    """The content of the file as it is stored, compressed or not."""
    if path != STDIN:
        return stored_bytes(path)
    with open(0, "rb", closefd=False) as stdin:
        return stored_bytes(stdin, name_of(path))


def read_path(path: str, reading: Reading) -> FactorGraph:
    return read_as(copy_path(path) if path == STDIN else path, reading, name_of(path))
