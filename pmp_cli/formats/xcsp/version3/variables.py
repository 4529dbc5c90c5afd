"""The <variables> of XCSP3, and what the names in its constraints stand for."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int32s, Int64s
from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats.xcsp import document
from pmp_cli.formats.xcsp.document import Node, children, located, needed, shown, tag_of, text_of
from pmp_cli.formats.xcsp.numbers import INTEGER, DomainSets, bounds, integer
from pmp_cli.formats.xcsp.version3.names import HOLE, INDICES, Declaration, Names, Symbols, select
from pmp_cli.model.expressions.tree import CONSTANT, VARIABLE, Expression, Terms, constant, variable
from pmp_cli.model.notation import Notation
from pmp_cli.stopping import checkpoint

CHUNK = 1 << 16
MOST_DIMENSIONS = 32
_NAME = re.compile(r"[^\W\d][^\s\[\](){},%]*")
_REPEAT = re.compile(r"([-+]?[0-9]+)x([0-9]+)")


class Symbol(int):
    """The number that a symbol is held as."""


UNKNOWN_SYMBOL = Symbol(-1)  # One that no domain has.
BOUNDS_ENTRIES = 100  # What a variable weighs when it is held as bounds.


class Variables:
    def __init__(self, section: Node) -> None:
        self._sets = DomainSets()
        self._declared: dict[str, Declaration] = {}
        self._symbols: dict[str, Symbol] = {}
        self._named_domains: dict[str, tuple[int, bool]] = {}  # Each with whether it is symbolic.
        self._terms: dict[str, Terms] = {}
        self._count = self._entries = self._listed = 0
        self._most_variables, self._most_entries = limits.VARIABLES.value, limits.MESSAGE_SIZE.value
        document.attributes(section)
        for element in children(section):
            with located(element):
                self._declare(element)
        arrays = list(self._declared.values())
        which = np.empty(self._count, np.int32)
        for array in arrays:
            domain = array.domain
            which[array.first : array.first + array.count] = (
                domain if isinstance(domain, int) else domain[array.cells]
            )
        with located(section):
            self.domains = self._sets.expand(which)
        self.names = Names(arrays)
        self.has_symbols = bool(self._symbols)
        self.notation = Notation(
            "xcsp3", self.names, Symbols(self.names, list(self._symbols)) if self._symbols else {}
        )

    def _declare(self, element: Node) -> None:
        if (tag := tag_of(element)) not in ("var", "array"):
            raise document.unsupported(element)
        found = document.attributes(element, ("type", "as", "size") if tag == "array" else ("type", "as"))
        name = needed(element, found, "id")
        if not _NAME.fullmatch(name):
            raise InputError(f"{shown(name)} is not a valid name")
        self._refuse_second(name)
        if found.get("type", "integer").lower() not in ("integer", "symbolic"):
            raise document.unsupported_attribute(element, "type")
        symbolic = found.get("type", "").lower() == "symbolic"
        shape = _shape(needed(element, found, "size")) if tag == "array" else ()
        if self._count + math.prod(shape) > self._most_variables:
            limits.VARIABLES.check(self._count + math.prod(shape))
        domain: int | Int32s
        if "as" in found:
            if text_of(element).strip():
                raise InputError(f"{shown(name)} has both a domain and as={shown(found['as'])}")
            domain, borrowed = self._borrowed(found["as"], shape)
            if "type" in found and symbolic != borrowed:
                raise InputError(f"as={shown(found['as'])} names a domain of another type")
            symbolic = borrowed
        elif shape and len(element):
            domain = self._cell_domains(element, name, shape, symbolic)
        else:
            domain = self._domain(text_of(element), symbolic)
        array = self._declared[name] = Declaration(name, shape, self._count, domain, symbolic)
        self._count += array.count
        if isinstance(domain, int):
            self._entries += array.count * min(self._sets.sizes[domain], BOUNDS_ENTRIES)
            if self._entries > self._most_entries:
                limits.MESSAGE_SIZE.check(self._entries)
        if not shape:
            self._terms[name] = (variable(array.first),)

    def _refuse_second(self, name: str) -> None:
        if name in self._declared or name in self._named_domains:
            raise InputError(f"the name {shown(name)} is declared twice")

    def _borrowed(self, name: str, shape: tuple[int, ...]) -> tuple[int | Int32s, bool]:
        """The domain that as= names, and whether it is symbolic."""
        if name in self._named_domains:
            return self._named_domains[name]
        if (model := self._declared.get(name)) is None:
            raise InputError(f"as={shown(name)} must name an earlier variable or domain")
        if model.cells is not None and model.shape != shape:
            raise InputError(f"{shown(model.name)} has several domains and another size")
        return model.domain, model.symbolic

    def _domain(self, text: str, symbolic: bool) -> int:
        if symbolic:
            for word in text.split():
                if not _NAME.fullmatch(word):
                    raise InputError(f"{shown(word)} is not a valid symbol")
            text = " ".join(
                str(self._symbols.setdefault(word, Symbol(len(self._symbols)))) for word in text.split()
            )
        return self._sets.number(text)

    def _cell_domain(self, text: str, model: str | None, symbolic: bool) -> int:
        if model is None:
            return self._domain(text, symbolic)
        domain, borrowed = self._borrowed(model, ())
        if text.strip() or borrowed != symbolic or not isinstance(domain, int):
            raise InputError(f"as={shown(model)} must name one domain of this type, in place of any values")
        return domain

    def _cell_domains(self, element: Node, name: str, shape: tuple[int, ...], symbolic: bool) -> Int32s:
        domains = np.full(math.prod(shape), HOLE, np.int32)
        others = HOLE
        for child in children(element):
            if tag_of(child) != "domain":
                raise document.unsupported(child)
            with located(child):
                found = document.attributes(child, ("for", "as"))
                number = self._cell_domain(text_of(child), found.get("as"), symbolic)
                if "id" in found:
                    self._refuse_second(found["id"])
                    self._named_domains[found["id"]] = number, symbolic
                for word in needed(child, found, "for").split():
                    if word.lower() == "others" and others == HOLE:
                        others = number
                        continue
                    if word.partition("[")[0] != name:
                        raise InputError(f"{shown(word)} is not part of the array {shown(name)}")
                    places = select(word, shape)
                    if ((domains[places] != HOLE) & (domains[places] != number)).any():
                        raise InputError(f"{shown(word)} is given two domains")
                    domains[places] = number
        domains[domains == HOLE] = others
        return domains

    def is_symbolic(self, index: int) -> bool:
        return self.has_symbols and self.names.declaration_of(index).symbolic

    def is_boolean(self, index: int) -> bool:
        return not self.is_symbolic(index) and set(self.domains.ends(index) or ()) <= {0, 1}

    def symbol(self, word: str) -> int:
        """The number of a symbol, where only a symbol may stand."""
        if not _NAME.fullmatch(word):
            raise InputError(f"expected a symbol, found {shown(word)}")
        return self._symbols.get(word, UNKNOWN_SYMBOL)

    def spelled(self, term: Expression) -> str:
        """The word that gave a variable or an integer. Any other term has none."""
        kind, number = term[-1]
        return self.names[number] if kind == VARIABLE else str(number) if kind == CONSTANT else f"{kind}(...)"

    def denotes_terms(self, word: str) -> bool:
        """Whether a word stands for variables or integers, wherever it is put."""
        if word in self._declared or ("[" in word and word.partition("[")[0] in self._declared):
            return True
        return bool(INTEGER.fullmatch(word) or _REPEAT.fullmatch(word))

    def terms(self, word: str) -> Terms:
        """What one word of a list stands for: variables, a symbol, a number, or `3x2` for `3 3`."""
        if (terms := self._terms.get(word)) is None:
            terms = self._terms[word] = self._resolve(word)
        if len(terms) > 1:
            self.count_listed(len(terms))
        return terms

    def count_listed(self, terms: int) -> None:
        """Compact lists let a short file name any number of terms, so their total is held to a limit."""
        self._listed += terms
        if self._listed > self._most_entries:
            limits.MESSAGE_SIZE.check(self._listed)

    def _resolve(self, word: str) -> Terms:
        if (cell := self.names.cell(word)) is not None:
            return (variable(cell),)
        if word.partition("[")[0] in self._declared:
            selected = self.names.select(word)
            if not selected.ndim and selected == HOLE:
                raise InputError(f"{shown(word)} has no domain")
            if not selected.ndim:
                return (variable(int(selected)),)
            return _leaves(variable, selected[selected != HOLE])
        if word in self._symbols or INTEGER.fullmatch(word):
            return (constant(self._symbols[word] if word in self._symbols else integer(word)),)
        if repeat := _REPEAT.fullmatch(word):
            limits.VARIABLES.check(integer(repeat[2]))
            return [constant(integer(repeat[1]))] * integer(repeat[2])
        if word.lower() in ("false", "true"):
            return (constant(int(word.lower() == "true")),)
        if _NAME.match(word):
            raise InputError(f"the variable {shown(word)} is not declared")
        if ".." in word:
            low, high = bounds(word)
            limits.DOMAIN_SIZE.check(high - low + 1)
            return _leaves(constant, np.arange(low, high + 1))
        return (constant(integer(word)),)

    def matrix(self, words: Sequence[str], oriented: bool) -> list[Terms]:
        """The rows of compact lists. One with two free indices has many, and one with one is a row."""
        rows: list[Terms] = []
        for word in words:
            hidden = UnsupportedError(
                f"{shown(word)} is not supported in a <matrix>: it does not show its rows"
            )
            if word.startswith("%"):
                raise hidden
            selected = self.names.select(word)
            if selected.ndim > 2:
                selected = selected.squeeze()
            if len(words) == 1 and selected.ndim < 2 and word.count("[") == 2:
                selected = selected.reshape(
                    (-1, 1) if INTEGER.fullmatch(word[:-1].rpartition("[")[2]) else (1, -1)
                )
            if selected.ndim != 2 and (selected.ndim != 1 or (oriented and len(words) == 1)):
                raise hidden
            if (selected == HOLE).any():
                raise UnsupportedError(
                    f"the matrix {shown(word)} is not supported: it has cells without a domain"
                )
            self.count_listed(selected.size)
            rows += [_leaves(variable, row) for row in np.atleast_2d(selected)]
        return rows


def _leaves(leaf: Callable[[int], Expression], numbers: Int64s) -> Terms:
    terms: list[Expression] = []
    for start in range(0, len(numbers), CHUNK):
        checkpoint()
        terms += map(leaf, numbers[start : start + CHUNK].tolist())
    return terms


def _shape(size: str) -> tuple[int, ...]:
    size = "".join(size.split())
    shape = tuple(map(integer, size[1:-1].split("]["))) if INDICES.fullmatch(size) else (0,)
    if min(shape) < 1:
        raise InputError(f"expected a size such as [3][4], found {shown(size)}")
    if len(shape) > MOST_DIMENSIONS:
        raise UnsupportedError(f"arrays of over {MOST_DIMENSIONS} dimensions are not supported")
    return shape
