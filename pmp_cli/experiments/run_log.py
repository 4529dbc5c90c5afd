"""A CSV file that grows by a row for each finished run, and from which an experiment resumes."""

import csv
import errno
import fcntl
import os
import stat
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar, get_type_hints

from pmp_cli.answers.escaping import csv_cell
from pmp_cli.answers.output import write_all, writing
from pmp_cli.errors import InputError

Record = TypeVar("Record")


def row_reader(kind: type[Record]) -> Callable[[dict[str, str]], Record]:
    """For a record whose fields are the columns, each of a type that reads its own text."""
    types = get_type_hints(kind)
    return lambda row: kind(**{name: types[name](cell) for name, cell in row.items()})


def parse_rows(
    content: bytes, path: str, columns: Sequence[str], convert: Callable[[dict[str, str]], Record]
) -> list[Record]:
    """The rows under the header `columns`. A last line with no newline was cut by a kill, and is left out."""
    *lines, cut = content.decode("utf-8-sig", "replace").split("\n")
    if not lines and ",".join(columns).startswith(cut.rstrip("\0")):
        return []
    records = []
    for number, line in enumerate(lines or [cut], 1):
        try:
            cells = next(csv.reader([line.rstrip("\r")]))
            if number == 1 and cells != list(columns):
                raise ValueError(f"expected the header {','.join(columns)}")
            if number > 1 and cells:
                if len(cells) != len(columns):
                    raise ValueError(f"expected {len(columns)} cells, found {len(cells)}")
                records.append(convert(dict(zip(columns, cells, strict=True))))
        except (ValueError, csv.Error) as error:
            raise InputError(f"not a record of these runs: {error}", path, number) from None
    return records


class RunLog:
    """One process holds the file at a time, so that no run is done twice."""

    def __init__(self, path: str, columns: Sequence[str]) -> None:
        self.path = path
        self.columns = columns
        self._size: int | None = None  # Of the whole lines, once `read` has shown that the file is ours.
        with writing(path):
            self._descriptor = os.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o666)
        try:
            if not stat.S_ISREG(os.fstat(self._descriptor).st_mode):
                raise InputError("runs can be recorded only in a regular file", path)
            fcntl.lockf(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except InputError:
            self.close()
            raise
        except OSError as error:  # Any other failure means a file system without locks.
            if error.errno in (errno.EACCES, errno.EAGAIN):
                self.close()
                raise InputError("another process is recording runs in this file", path) from None

    def read(self, convert: Callable[[dict[str, str]], Record]) -> list[Record]:
        """The runs recorded so far. Call it once, before `append`."""
        with open(self._descriptor, "rb", closefd=False) as file:
            content = file.read()
        records = parse_rows(content, self.path, self.columns, convert)
        self._size = content.rfind(b"\n") + 1
        return records

    def append(self, row: Mapping[str, object]) -> None:
        assert self._size is not None
        cells = ("" if row[column] is None else csv_cell(str(row[column])) for column in self.columns)
        text = (("" if self._size else ",".join(self.columns) + "\n") + ",".join(cells) + "\n").encode()
        with writing(self.path):
            os.ftruncate(self._descriptor, self._size)  # Drops a cut line.
            write_all(self._descriptor, text)
        self._size += len(text)

    def close(self) -> None:
        os.close(self._descriptor)
