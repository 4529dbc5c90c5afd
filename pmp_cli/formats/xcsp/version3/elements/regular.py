"""Reads <regular>."""

import re
from collections.abc import Callable, Collection, Iterator
from typing import TypeAlias

import numpy as np

from pmp_cli import limits
from pmp_cli.errors import InputError
from pmp_cli.formats.xcsp.lists import single
from pmp_cli.formats.xcsp.numbers import integer
from pmp_cli.formats.xcsp.version3.conditions import parse_restriction
from pmp_cli.formats.xcsp.version3.parts import Parts
from pmp_cli.formats.xcsp.version3.sorts import is_symbolic
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.regular import Regular, StateMachine
from pmp_cli.model.expressions.tree import constant
from pmp_cli.stopping import checkpoint

# Every arc, with the letters that it reads.
Arcs: TypeAlias = list[tuple[str, list[int], str]]

_TRANSITION = re.compile(
    r"\(\s*+([^\s(),]++)\s*+,\s*+(∁?\{[^{}]*+\}|[^\s(),{]++)\s*+,\s*+([^\s(),]++)\s*+\)|(\S.{0,30})"
)
_LISTING = ("eq", "in")  # Labels that name each value that they read.
_LEAST = -(2**63) + 1
_NO_VALUES = np.zeros(0, np.int64)


def read(parts: Parts) -> Stated:
    start, finals = single(parts.text("start").split(), "<start>"), frozenset(parts.text("final").split())
    machine = read_machine(parts, (start, finals), lambda arcs: (start, finals))
    return Regular(parts.terms("list"), machine)


def read_machine(
    parts: Parts, name: object, ends: Callable[[Arcs], tuple[str, frozenset[str]]]
) -> StateMachine:
    """`ends` gives the start and the final states. Equal transitions and `name` give the same machine."""
    terms, text = parts.terms("list"), parts.text("transitions")
    symbolic = bool(terms) and is_symbolic(terms[0], parts.variables)
    number = parts.variables.symbol if symbolic else integer

    def read_label(label: str) -> Condition:
        condition = parse_restriction(label, lambda word: constant(number(word)))
        if symbolic and condition.is_ordering:
            raise InputError("symbols have no order")
        return condition

    def machine() -> StateMachine:
        triples = list(_transitions(text))
        labels = {label: read_label(label) for label in dict.fromkeys(label for _, label, _ in triples)}
        firsts = _firsts_of_runs(labels.values())
        letters = {label: _letters(condition, firsts) for label, condition in labels.items()}
        arcs = [(source, letters[label], target) for source, label, target in triples]
        limits.TABLE_SIZE.check(100 * sum(len(read) for _, read, _ in arcs) if firsts else 0)  # As objects.
        moves: dict[str, dict[int, list[str]]] = {}
        for source, read_values, target in arcs:
            for value in read_values:
                moves.setdefault(source, {}).setdefault(value, []).append(target)
        return StateMachine(moves, *ends(arcs), firsts)

    return parts.shared(("machine", text, name, symbolic), machine)


def _transitions(text: str) -> Iterator[tuple[str, str, str]]:
    for found in _TRANSITION.finditer(text):
        checkpoint()
        source, label, target, stray = found.groups()
        if stray:
            raise InputError(f"expected a transition such as (a,1,b), found {stray!r}")
        yield source, label, target


def _firsts_of_runs(labels: Collection[Condition]) -> list[int]:
    """As in `StateMachine`. A run begins at each number that a label names, and after it."""
    if all(label.operator in _LISTING for label in labels):
        return []
    named = {operand[0][1] for label in labels for operand in label.operands}
    return sorted({_LEAST, *named, *(number + 1 for number in named)})


def _letters(label: Condition, firsts: list[int]) -> list[int]:
    checkpoint()
    if label.operator in _LISTING:
        return [operand[0][1] for operand in label.operands]
    return [first for first in firsts if label.holds(first, _NO_VALUES)]
