"""Answers to XCSP instances: bare values for XCSP 2, an <instantiation> for XCSP3."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from pmp_cli.arrays import Int64s
from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats.xcsp import document
from pmp_cli.formats.xcsp.document import shown
from pmp_cli.formats.xcsp.numbers import integer
from pmp_cli.formats.xcsp.version3.names import HOLE, Names
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import Notation

_REPEAT = re.compile(r"([-+]?[0-9]+|\*)x([0-9]+)")
_OPENING = re.compile(r"<instantiation\b", re.IGNORECASE)


def write(values: Int64s, notation: Notation, cost: float | None = None) -> list[str]:
    """The lines of an answer, without the `v ` that begins each."""
    words = [str(value) for value in values.tolist()]
    for index in notation.symbols:
        words[index] = str(notation.value(index, int(values[index])))
    if notation.format != "xcsp3":
        return [" ".join(words)]
    listed = " ".join(_compact_names(notation)).replace("&", "&amp;").replace("<", "&lt;")
    spelled = " ".join(words).replace("&", "&amp;").replace("<", "&lt;")
    return [
        "<instantiation>" if cost is None else f'<instantiation cost="{cost}">',
        f"  <list> {listed} </list>",
        f"  <values> {spelled} </values>",
        "</instantiation>",
    ]


def _compact_names(notation: Notation) -> Iterator[str]:
    names = notation.names
    if not isinstance(names, Names):
        yield from names
        return
    for array in names.declarations.values():
        if array.count == np.prod(array.shape):
            yield array.name + "[]" * len(array.shape)
        else:
            yield from names[array.first : array.first + array.count]


def parse(text: str, graph: FactorGraph) -> Int64s:
    """Each variable's value, from what the `v` lines hold. Of several instantiations the last one counts."""
    openings = list(_OPENING.finditer(text))
    if openings:
        variables, words = _read_instantiation(text[openings[-1].start() :], graph)
    else:
        variables, words = list(range(graph.variables)), text.split()
    spelled: list[str] = []
    for word in words:
        repeat = _REPEAT.fullmatch(word)
        spelled += [repeat[1]] * min(integer(repeat[2]), len(variables) + 1) if repeat else [word]
        if len(spelled) > len(variables):
            raise InputError(f"the answer has more values than its {len(variables)} variables")
    if len(spelled) < len(variables) and HOLE in variables:  # Solvers differ on whether a hole gets a `*`.
        variables = [index for index in variables if index != HOLE]
    if len(spelled) != len(variables):
        raise InputError(f"the answer has {len(spelled)} values for {len(variables)} variables")
    given: dict[int, int] = {}
    for index, word in zip(variables, spelled, strict=True):
        if index != HOLE and given.setdefault(index, value := _value(word, index, graph)) != value:
            raise InputError(f"the answer gives {graph.notation.variable(index)} two values")
    if len(given) < graph.variables:
        missing = next(index for index in range(graph.variables) if index not in given)
        raise InputError(f"the answer gives {graph.notation.variable(missing)} no value")
    return np.array([given[index] for index in range(graph.variables)], np.int64)


def _read_instantiation(text: str, graph: FactorGraph) -> tuple[list[int], list[str]]:
    closing = re.search(r"</instantiation\s*>", text, re.IGNORECASE)
    root = document.parse(text[: closing.end() if closing else None].encode(errors="replace"))
    parts = {document.tag_of(child): document.text_of(child).split() for child in document.children(root)}
    if parts.keys() != {"list", "values"} or len(root) != 2:
        raise InputError("an <instantiation> must hold one <list> and one <values>")
    names = graph.notation.names
    numbers = {} if isinstance(names, Names) else {name: index for index, name in enumerate(names)}
    variables: list[int] = []
    for word in parts["list"]:
        if isinstance(names, Names):
            variables += names.select(word).ravel().tolist()
        elif word in numbers:
            variables.append(numbers[word])
        else:
            raise InputError(f"the variable {shown(word)} is not declared")
    return variables, parts["values"]


def _value(word: str, index: int, graph: FactorGraph) -> int:
    symbols = graph.notation.symbols.get(index)
    if word == "*" and (ends := graph.domains.ends(index)):  # Any value will do, so the first must.
        return ends[0]
    try:
        return integer(word) if symbols is None else symbols.index(word)
    except (ValueError, UnsupportedError):
        raise InputError(f"{shown(word)} is not a value of {graph.notation.variable(index)}") from None
