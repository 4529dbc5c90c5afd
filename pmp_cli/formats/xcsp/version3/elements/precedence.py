"""Reads <precedence>."""

from pmp_cli.errors import InputError
from pmp_cli.formats.xcsp.version3.parts import Parts
from pmp_cli.formats.xcsp.version3.sorts import is_symbolic
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.precedence import Precedence


def read(parts: Parts) -> Stated:
    terms = parts.terms("list")
    if not parts.count("values"):
        if terms and is_symbolic(terms[0], parts.variables):
            raise InputError("symbols have no order, so <precedence> needs <values>")
        return Precedence(terms, parts.least_values(terms, len(terms)), covered=False, closed=True)
    if len(set(order := parts.integers("values"))) < len(order):
        raise InputError("the <values> of <precedence> repeat")
    return Precedence(terms, order, parts.choice("values", "covered", ("false", "true")) == "true")
