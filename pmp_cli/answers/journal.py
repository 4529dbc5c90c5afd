"""The file of JSON lines behind `--resume`, which several processes may append to at once."""

from __future__ import annotations

import hashlib
import json
import os
from collections import defaultdict
from collections.abc import Iterable
from contextlib import closing, suppress
from functools import cache
from typing import Any, NamedTuple

from pmp_cli.answers.append_log import AppendLog
from pmp_cli.answers.questions import Question
from pmp_cli.answers.writing import CANCELED
from pmp_cli.errors import InputError
from pmp_cli.result import Status

LINE_START = b'{"file": '


class Entry(NamedTuple):
    """A stored result, without its assignment."""

    file: str  # Its absolute path.
    status: Status
    digest: bytes  # Of its assignment and error: equal for results that say the same.
    fields: dict[str, Any]

    @property
    def cut_short(self) -> bool:
        failed = self.fields.get("error") and self.status is not Status.UNSUPPORTED
        return bool(failed) or self.status is Status.ERROR or self.fields.get("reason") == CANCELED


def _parse(line: bytes) -> Entry | None:
    try:
        record: Any = json.loads(line)
        said = json.dumps([assignment := record.get("assignment"), record.get("error")])
        fields = record | {"assignment": type(assignment)()}
        path = os.path.abspath(record["file"])
        return Entry(path, Status(record["status"]), hashlib.sha256(said.encode()).digest(), fields)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def _is_cut(line: bytes) -> bool:
    """Whether this is what a kill or a power cut leaves of a last line."""
    begun = line.rstrip(b"\0")[: len(LINE_START)]
    return not line.endswith(b"\n") and LINE_START.startswith(begun) and _parse(line) is None


def _sha256_of(file: str) -> str | None:
    if os.path.isfile(file):  # To read a pipe would use it up.
        with suppress(OSError), open(file, "rb") as content:
            return hashlib.file_digest(content, "sha256").hexdigest()
    return None


class Journal:
    """The stored results that answer the `question` for these `files`, as those now are."""

    def __init__(self, path: str, question: Question, files: Iterable[str]) -> None:
        self.path, self._wanted = path, question.wanted
        self._entries: dict[str, list[Entry]] = defaultdict(list)  # By absolute path.
        self._digests: set[tuple[str, bytes]] = set()
        self._unfinished: dict[str, tuple[int, bytes]] = {}  # The cost and the line.
        # When the lines without a `sha256` were written, if there are any.
        self._earlier: float | None = None
        self._log = AppendLog(path, _is_cut)
        try:
            self._load(question, set(map(os.path.abspath, files)))
        except BaseException:
            self.close()
            raise

    def _load(self, question: Question, files: set[str]) -> None:
        written, sha256_of, found = os.path.getmtime(self.path), cache(_sha256_of), []
        with closing(self._log.lines()) as lines:
            for number, line in enumerate(lines, 1):
                if entry := _parse(line):
                    written = min(written, entry.fields.get("earlier_lines", written))
                    self._earlier = written if self._earlier or not entry.fields.get("sha256") else None
                    if entry.file in files and question.is_answered_by(entry.fields):
                        found.append((entry, line if entry.cut_short else b""))
                elif line.strip() and not _is_cut(line):
                    raise InputError("not a JSON result of pmp, so cannot resume", self.path, number)
        for entry, line in found:
            stated, gone = entry.fields.get("sha256"), not os.path.exists(entry.file)
            if gone or (
                stated == sha256_of(entry.file) if stated else os.path.getmtime(entry.file) <= written
            ):
                self._remember(entry, line)
        self._log.append(b"")  # Drops a cut line, even if no other is to come.

    def _remember(self, entry: Entry, line: bytes) -> None:
        if entry.cut_short and entry.fields.get("cost") is not None:
            self._unfinished[entry.file] = entry.fields["cost"], line
            return
        if not entry.cut_short and not (entry.fields.get("error") and self._entries[entry.file]):
            self._entries[entry.file].append(entry)
            self._unfinished.pop(entry.file, None)
        if entry.fields.get("reason") != CANCELED:
            self._digests.add((entry.file, entry.digest))

    def answers(self, file: str) -> list[Entry]:
        """The stored results for `file`, leaving out errors and unfinished searches, which must run again."""
        return self._entries.get(os.path.abspath(file), [])

    def is_answered(self, file: str) -> bool:
        answers = self.answers(file)
        if not answers or len(answers) >= self._wanted:
            return bool(answers)
        first = answers[0].fields
        if "optima" in first:
            return any(one.fields["more_optima"] is False or not one.fields["optimal"] for one in answers)
        only_the_best = first.get("cost") is not None and first.get("colors") is None
        return answers[0].status is not Status.SATISFIABLE or only_the_best

    def append(self, line: bytes, maximize: bool = False) -> None:
        """Store a result, unless it repeats a stored one or its file has all the answers asked for."""
        entry = _parse(line)
        assert entry is not None
        gave_up_on_more = entry.status is Status.UNSATISFIED and self.answers(entry.file)
        if (entry.file, entry.digest) in self._digests or self.is_answered(entry.file) or gave_up_on_more:
            return
        if entry.file in self._unfinished and entry.status in (Status.SATISFIABLE, Status.UNSATISFIED):
            (best, earlier), cost = self._unfinished[entry.file], entry.fields.get("cost")
            if cost is None or (best > cost if maximize else best < cost):
                if entry.cut_short:
                    return
                line = _with_solution_of(earlier, line)
                entry = _parse(line) or entry
        if self._earlier:  # Appending moves the file's own time.
            line = line.rstrip(b"\n")[:-1] + b', "earlier_lines": %r}\n' % self._earlier
        self._log.append(line)
        self._remember(entry, line)

    def close(self) -> None:
        self._log.close()


def _with_solution_of(earlier: bytes, line: bytes) -> bytes:
    """The last line for a file is the one that counts, so it must hold the best solution of all the runs."""
    best, record = json.loads(earlier), json.loads(line)
    record |= {field: best[field] for field in ("status", "stage", "colors", "assignment", "cost")}
    record |= {"optimal": record["cost"] == record["bound"], "violated": None}
    return json.dumps(record).encode() + b"\n"
