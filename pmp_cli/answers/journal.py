"""The file of JSON lines behind `--resume`, which several processes may append to at once."""

from __future__ import annotations

import hashlib
import json
import os
from collections import defaultdict
from contextlib import closing
from typing import Any, NamedTuple

from pmp_cli.answers.append_log import AppendLog
from pmp_cli.answers.writing import CANCELED
from pmp_cli.errors import InputError
from pmp_cli.options import Options
from pmp_cli.result import Status

LINE_START = b'{"file": '


class Entry(NamedTuple):
    """What resuming needs to know of a stored result."""

    file: str  # Its absolute path.
    status: Status
    digest: bytes  # Of its assignment and error: equal for results that say the same.
    method: str | None
    seed: int | None
    colors: int | None
    cost: int | None
    optimize: bool
    assumptions: frozenset[int]
    unfinished: bool  # The best solution of a search that was cut short.
    coloring: str | None
    optima: bool  # They were asked for,
    last: bool  # and no further one will come.

    def answers(self, options: Options) -> bool:
        """Whether it is about the same question. A file that is always optimized needs no option for that."""
        same_aim = self.optimize == options.optimize or (options.optimize and self.cost is not None)
        asked = frozenset(options.assumptions), options.colored, bool(options.optima)
        return same_aim and (self.assumptions, self.coloring, self.optima) == asked


def _parse(line: bytes) -> Entry | None:
    try:
        record: Any = json.loads(line)
        return Entry(
            os.path.abspath(record["file"]),
            Status(record["status"]),
            hashlib.sha256(json.dumps([record.get("assignment"), record.get("error")]).encode()).digest(),
            record.get("method"),
            record.get("seed"),
            record.get("colors"),
            cost := None if record.get("cost") is None else int(record["cost"]),
            bool(record.get("optimize")),
            frozenset(record.get("assumptions") or ()),
            unfinished=cost is not None and record.get("reason") == CANCELED,
            coloring=record.get("coloring"),
            optima="optima" in record,
            last=record.get("more_optima") is False or not record.get("optimal"),
        )
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        return None


def _is_cut(line: bytes) -> bool:
    """Whether this is what a kill or a power cut leaves of a last line."""
    begun = line.rstrip(b"\0")[: len(LINE_START)]
    return not line.endswith(b"\n") and LINE_START.startswith(begun) and _parse(line) is None


class Journal:
    """The stored results that answer what `options` ask."""

    def __init__(self, path: str, options: Options) -> None:
        self.path = path
        self._entries: dict[str, list[Entry]] = defaultdict(list)  # By absolute path.
        self._digests: set[tuple[str, bytes]] = set()
        self._unfinished: dict[str, tuple[int, bytes]] = {}  # The cost and the line.
        self._log = AppendLog(path, _is_cut)
        try:
            self._load(options)
        except BaseException:
            self.close()
            raise

    def _load(self, options: Options) -> None:
        with closing(self._log.lines()) as lines:
            for number, line in enumerate(lines, 1):
                if entry := _parse(line):
                    if entry.answers(options):
                        self._remember(entry, line)
                elif line.strip() and not _is_cut(line):
                    raise InputError("not a JSON result of pmp, so cannot resume", self.path, number)
        self._log.append(b"")  # Drops a cut line, even if no other is to come.

    def _remember(self, entry: Entry, line: bytes) -> None:
        if entry.unfinished and entry.cost is not None:
            self._unfinished[entry.file] = entry.cost, line
            return
        if entry.status is not Status.ERROR:
            self._entries[entry.file].append(entry)
            self._unfinished.pop(entry.file, None)
        self._digests.add((entry.file, entry.digest))

    def answers(self, file: str) -> list[Entry]:
        """The stored results for `file`, leaving out errors and unfinished searches, which must run again."""
        return self._entries.get(os.path.abspath(file), [])

    def is_answered(self, file: str, solutions: int) -> bool:
        answers = self.answers(file)
        if not answers or len(answers) >= solutions:
            return bool(answers)
        first = answers[0]
        if first.optima:
            return any(entry.last for entry in answers)
        return first.status is not Status.SATISFIABLE or (first.cost is not None and first.colors is None)

    def append(self, line: bytes, solutions: int, maximize: bool = False) -> None:
        """Store a result, unless it repeats a stored one or its file has all the answers asked for."""
        entry = _parse(line)
        assert entry is not None
        gave_up_on_more = entry.status is Status.UNSATISFIED and self.answers(entry.file)
        if (
            (entry.file, entry.digest) in self._digests
            or self.is_answered(entry.file, solutions)
            or gave_up_on_more
        ):
            return
        if entry.file in self._unfinished and entry.status in (Status.SATISFIABLE, Status.UNSATISFIED):
            cost, earlier = self._unfinished[entry.file]
            if entry.cost is None or (cost > entry.cost if maximize else cost < entry.cost):
                if entry.unfinished:
                    return
                line = _with_solution_of(earlier, line)
                entry = _parse(line) or entry
        self._log.append(line)
        self._remember(entry, line)

    def close(self) -> None:
        self._log.close()


def _with_solution_of(earlier: bytes, line: bytes) -> bytes:
    """The last line for a file is the one that counts, so it must hold the best solution of all the runs."""
    best, record = json.loads(earlier), json.loads(line)
    if record["optimal"]:  # Then the file has changed, and the earlier solution is not one of it.
        return line
    record |= {field: best[field] for field in ("status", "stage", "colors", "assignment", "cost")}
    record |= {"optimal": record["cost"] == record["bound"], "violated": None}
    return json.dumps(record).encode() + b"\n"
