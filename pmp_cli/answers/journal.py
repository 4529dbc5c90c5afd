"""The file of JSON lines behind `--resume`, which several processes may append to at once."""

from __future__ import annotations

import hashlib
import json
import os
import stat
from collections import defaultdict
from typing import Any, NamedTuple

from pmp_cli.answers.output import locked, write_all, writing
from pmp_cli.errors import InputError
from pmp_cli.result import Status

LINE_START = b'{"file": '
BLOCK_BYTES = 1 << 16


class Entry(NamedTuple):
    """What resuming needs to know of a stored result."""

    status: Status
    digest: bytes  # Of its assignment and error: equal for results that say the same.
    method: str | None
    seed: int | None
    colors: int | None


def _parse(line: bytes) -> tuple[str, Entry] | None:
    try:
        record: Any = json.loads(line)
        digest = hashlib.sha256(json.dumps([record.get("assignment"), record.get("error")]).encode()).digest()
        entry = Entry(Status(record["status"]), digest, *map(record.get, ("method", "seed", "colors")))
        return os.path.abspath(record["file"]), entry
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def _is_cut(line: bytes) -> bool:
    """Whether this is what a kill or a power cut leaves of a last line."""
    begun = line.rstrip(b"\0")[: len(LINE_START)]
    return not line.endswith(b"\n") and LINE_START.startswith(begun) and _parse(line) is None


class Journal:
    def __init__(self, path: str) -> None:
        self.path = path
        self._entries: dict[str, list[Entry]] = defaultdict(list)  # By absolute path.
        self._digests: set[tuple[str, bytes]] = set()
        with writing(path):
            self._descriptor = os.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o666)
        try:
            self._load()
        except BaseException:
            os.close(self._descriptor)
            raise

    def _load(self) -> None:
        if not stat.S_ISREG(os.fstat(self._descriptor).st_mode):
            raise InputError("--resume needs a regular file", self.path)
        with writing(self.path), locked(self._descriptor):
            with open(self._descriptor, "rb", closefd=False) as lines:
                for number, line in enumerate(lines, 1):
                    if parsed := _parse(line):
                        self._remember(*parsed)
                    elif line.strip() and not _is_cut(line):
                        raise InputError("not a JSON result of pmp, so cannot resume", self.path, number)
            self._mend()

    def _remember(self, key: str, entry: Entry) -> None:
        if entry.status is not Status.ERROR:
            self._entries[key].append(entry)
        self._digests.add((key, entry.digest))

    def _mend(self) -> int:
        """Make the file end with a whole line, and return its size."""
        size = start = os.fstat(self._descriptor).st_size
        if size == 0 or os.pread(self._descriptor, 1, size - 1) == b"\n":
            return size
        newline = -1
        while start > 0 and newline < 0:
            length = min(BLOCK_BYTES, start)
            start -= length
            newline = os.pread(self._descriptor, length, start).rfind(b"\n")
        start += newline + 1
        if _is_cut(os.pread(self._descriptor, size - start, start)):
            os.ftruncate(self._descriptor, start)
            return start
        write_all(self._descriptor, b"\n")
        return size + 1

    def answers(self, file: str) -> list[Entry]:
        """The stored results for `file`, leaving out errors, which answer nothing."""
        return self._entries.get(os.path.abspath(file), [])

    def is_answered(self, file: str, solutions: int) -> bool:
        answers = self.answers(file)
        return len(answers) >= solutions or (bool(answers) and answers[0].status is not Status.SATISFIABLE)

    def append(self, line: bytes, solutions: int) -> None:
        """Store a result, unless it repeats a stored one or its file has all the answers asked for."""
        parsed = _parse(line)
        assert parsed is not None
        key, entry = parsed
        gave_up_on_more = entry.status is Status.UNSATISFIED and self.answers(key)
        if (key, entry.digest) in self._digests or self.is_answered(key, solutions) or gave_up_on_more:
            return
        with writing(self.path), locked(self._descriptor):
            size = self._mend()  # Another process may have been killed since.
            try:
                write_all(self._descriptor, line)
            except BaseException:
                os.ftruncate(self._descriptor, size)
                raise
        self._remember(key, entry)

    def close(self) -> None:
        with writing(self.path):
            os.close(self._descriptor)
