"""Reads <extension>: plain, starred and hybrid tables."""

import re
from collections.abc import Sequence

from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats.xcsp import numbers, tuples
from pmp_cli.formats.xcsp.document import located, shown
from pmp_cli.formats.xcsp.lines import line_of
from pmp_cli.formats.xcsp.version3.conditions import parse_restriction
from pmp_cli.formats.xcsp.version3.parts import Parts
from pmp_cli.formats.xcsp.version3.sorts import is_symbolic
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.hybrid_table import HybridTable, Row
from pmp_cli.model.constraints.table import Table
from pmp_cli.model.domains import NARROW
from pmp_cli.model.expressions.tree import PARAMETER, VARIABLE, Expression, call, constant
from pmp_cli.model.factors import Relation

_OPERAND = re.compile(r"(c[0-9]+|[-+]?[0-9]+)(?:\s*([-+])\s*(c[0-9]+|[-+]?[0-9]+))?")


def read(parts: Parts) -> Stated:
    hybrid = bool(parts.choice(None, "type", ("", "hybrid", "hybrid-1", "hybrid-2")))
    terms, variables = parts.terms("list"), parts.variables
    scope = [term[0][1] for term in terms if len(term) == 1 and term[0][0] == VARIABLE]
    if len(scope) < len(terms):
        raise UnsupportedError("constants and expressions in the <list> of <extension> are not supported")
    if not scope:
        raise InputError("the <list> of <extension> is empty")
    tag = "conflicts" if parts.count("conflicts") else "supports"
    if not parts.count(tag):
        parts.refuse_unasked()
    text = parts.text(tag)
    symbolic = (
        [is_symbolic(term, variables) for term in terms] if variables.has_symbols else [False] * len(scope)
    )
    ranged = len(scope) == 1 and not symbolic[0] and ".." in text and "(" not in text and not hybrid

    def table() -> Relation | Sequence[Row]:
        with located(child := parts.child(tag)):
            if ranged and (ends := variables.domains.ends(scope[0])) and ends[1] - ends[0] > NARROW:
                return [{0: Condition.between(*span)} for span in numbers.ranges(text)]
            if ranged:  # A range may be far larger than the domain, so it is never expanded.
                listed = numbers.values_within(variables.domains[scope[0]], numbers.ranges(text))
                return Relation(listed[:, None], tag == "supports")
            rows = re.sub(r"\S+", r"(\g<0>)", text) if len(scope) == 1 and "(" not in text else text
            if hybrid or "{" in rows or ".." in rows:
                return [_hybrid_row(row, symbolic, parts) for row in tuples.spelled_rows(rows)]
            columns = [variables.symbol if each else numbers.integer for each in symbolic]
            return Relation(tuples.bracketed(rows, columns, line_of(child)), tag == "supports")

    domain = int(variables.domains.which[scope[0]]) if ranged else None
    found = parts.shared((text, tag, hybrid, domain, *symbolic), table)
    return (
        Table(scope, found) if isinstance(found, Relation) else HybridTable(scope, found, tag == "supports")
    )


def _hybrid_row(entries: Sequence[str], symbolic: Sequence[bool], parts: Parts) -> Row:
    def leaf(word: str) -> Expression:
        if not word.startswith("c"):
            return constant(numbers.integer(word))
        if (column := numbers.integer(word[1:])) >= len(symbolic) or symbolic[column]:
            raise InputError(f"{shown(word)} is not a column of integers in this table")
        return ((PARAMETER, column),)

    def operand(word: str) -> Expression:
        if not (found := _OPERAND.fullmatch(word)):
            raise InputError(f"expected an integer or a column such as c0+1, found {shown(word)}")
        first, sign, second = found.groups()
        return call("add" if sign == "+" else "sub", leaf(first), leaf(second)) if sign else leaf(first)

    def restriction(entry: str, of_symbols: bool) -> Condition:
        if not of_symbols:
            return parse_restriction(entry, operand)
        condition = parse_restriction(entry, lambda word: constant(parts.variables.symbol(word)))
        if condition.is_ordering:
            raise InputError("symbols have no order")
        return condition

    if len(entries) != len(symbolic):
        raise InputError(
            f"the tuple {shown(','.join(entries))} has {len(entries)} values for {len(symbolic)} variables"
        )
    return {i: restriction(entry, symbolic[i]) for i, entry in enumerate(entries) if entry.strip() != "*"}
