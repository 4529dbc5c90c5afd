"""The members of a <group>. Long runs of plain arguments are read as arrays."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError, PmpError
from pmp_cli.formats.xcsp import document
from pmp_cli.formats.xcsp.document import Node, children, label_of, tag_of, text_of
from pmp_cli.formats.xcsp.lines import line_of
from pmp_cli.formats.xcsp.runs import ROW, is_run
from pmp_cli.formats.xcsp.version3.arguments import read_arguments
from pmp_cli.formats.xcsp.version3.template import Shared, SurplusError, Template
from pmp_cli.formats.xcsp.version3.variables import Variables
from pmp_cli.kernels.text.tokenizer import LabelTable
from pmp_cli.model.classes import places_of
from pmp_cli.model.constraint import Constraint
from pmp_cli.model.constraints.group import FEWEST_MEMBERS, MOST_COLUMNS, Group, code_of
from pmp_cli.model.expressions.tree import variable, variables_of
from pmp_cli.stopping import checkpoint

NEW_ROW, OTHER = -(2**63), 1 - 2**63  # No variable or integer has these codes.


class _Words:
    """The arguments that each word stands for, or OTHER unless they are a few variables or integers."""

    def __init__(self, variables: Variables) -> None:
        self._variables, self._table = variables, LabelTable()
        self._codes, self._starts = array("q"), array("q", [0])  # A run of codes for each distinct word.

    def codes(self, text: bytes) -> Int64s:
        solid = np.frombuffer(text, np.uint8) > ord(" ")
        spans = np.flatnonzero(np.diff(solid, prepend=False, append=False)).reshape(-1, 2)
        spans[:, 1] -= spans[:, 0]
        known, numbers = self._table.count, np.empty(len(spans), np.int32)
        self._table.number(text, spans.ravel(), numbers)
        new = np.maximum.accumulate(numbers).searchsorted(np.arange(known, self._table.count))
        for start, length in zip(*spans[new].T.tolist(), strict=True):
            checkpoint()
            self._codes.extend(self._resolve(text[start : start + length].decode()))
            self._starts.append(len(self._codes))
        starts = np.frombuffer(self._starts, np.int64)
        self._variables.count_listed(int((starts[numbers + 1] - starts[numbers] - 1).sum()))
        return np.frombuffer(self._codes, np.int64)[places_of(starts, numbers)]

    def _resolve(self, word: str) -> tuple[int, ...]:
        if (cell := self._variables.names.cell(word)) is not None:
            return (2 * cell + 1,)
        if word == ROW:
            return (NEW_ROW,)
        try:
            terms = self._variables.terms(word) if self._variables.denotes_terms(word) else ()
        except PmpError:  # It is raised again when its row is read alone, which gives it a line.
            return (OTHER,)
        return tuple(map(code_of, terms)) if 0 < len(terms) <= MOST_COLUMNS else (OTHER,)


class Groups:
    def __init__(self, variables: Variables, shared: Shared) -> None:
        self._variables, self._shared, self._words = variables, shared, _Words(variables)
        # Raised last: mending it would not help a file that also holds something unsupported.
        self.surplus: SurplusError | None = None

    def read(self, group: Node, label: str | None) -> Iterator[Constraint]:
        document.attributes(group)
        members = children(group)
        if (first := next(members, None)) is None or tag_of(first) == "args":
            raise InputError("<group> must begin with a constraint")
        template, label = Template(first, self._variables, self._shared), label_of(first) or label
        for member in members:
            if member.tag != "args" and tag_of(member) != "args":
                raise document.unsupported(member)
            own = label
            if len(member.attrib):
                document.attributes(member)
                own = label_of(member) or label
            read = self._run if is_run(member) else self._single
            yield from read(template, text_of(member), line_of(member) or 0, own)

    def _single(self, template: Template, text: str, line: int, label: str | None) -> Iterator[Constraint]:
        checkpoint()
        try:
            yield template.instantiate(read_arguments(text, self._variables), line, label)
        except PmpError as error:
            error.line = error.line or line
            if not isinstance(error, SurplusError):
                raise
            self.surplus = self.surplus or error

    def _run(self, template: Template, text: str, line: int, label: str | None) -> Iterator[Constraint]:
        """Each stretch of plain rows of one length makes a block. Any other row is read alone."""
        spaced = text.encode().replace(ROW.encode(), f" {ROW} ".encode())
        letters, codes = np.frombuffer(spaced, np.uint8), self._words.codes(spaced)
        lines = line + np.flatnonzero(letters == ord("\n")).searchsorted(np.flatnonzero(letters == ord(ROW)))
        starts = np.append(np.flatnonzero(codes == NEW_ROW), len(codes))
        widths = np.where(np.logical_or.reduceat(codes == OTHER, starts[:-1]), 0, np.diff(starts) - 1)
        texts: list[str] = []
        for first, end in pairwise([0, *(np.flatnonzero(np.diff(widths)) + 1).tolist(), len(widths)]):
            if widths[first] and end - first >= FEWEST_MEMBERS:
                rows = codes[starts[first] : starts[end]].reshape(end - first, -1)[:, 1:]
                if block := self._block(template, rows, lines[first:end], label):
                    yield block
                    continue
            texts = texts or text.split(ROW)[1:]
            for row in range(first, end):
                yield from self._single(template, texts[row], lines.item(row), label)

    def _block(self, template: Template, rows: Int64s, lines: Int64s, label: str | None) -> Group | None:
        """A column for each parameter that the template uses, and for each variable that it names itself."""
        declared = len(self._variables.names)
        if rows.shape[1] > MOST_COLUMNS or not (model := template.over_stand_ins(rows.shape[1])):
            return None
        used = list({each: None for term in model.subjects() for each in variables_of(term)})
        if not 0 < len(used) <= MOST_COLUMNS:
            return None
        arguments = np.empty((len(rows), len(used)), np.int64)
        for column, each in enumerate(used):
            arguments[:, column] = code_of(variable(each)) if each < declared else rows[:, each - declared]
        if model.kind == "extension" and not (arguments & 1).all():
            return None
        model = model.renamed({each: variable(column) for column, each in enumerate(used)})
        return Group([model], np.zeros(len(rows), np.int64), arguments, lines, [label] * len(rows))
