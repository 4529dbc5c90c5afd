"""A constraint element of XCSP3, read once by itself or many times with the arguments of a group or slide."""

from __future__ import annotations

import importlib
import re
from collections.abc import Callable, Hashable, Iterator
from functools import cache
from typing import Any, TypeAlias

from pmp_cli.errors import InputError, PmpError, UnsupportedError
from pmp_cli.formats.xcsp import document, numbers
from pmp_cli.formats.xcsp.document import Node, children, label_of, located, name_of, shown, tag_of
from pmp_cli.formats.xcsp.lines import line_of
from pmp_cli.formats.xcsp.version3 import elements
from pmp_cli.formats.xcsp.version3.arguments import PARAMETER_NAME, Arguments
from pmp_cli.formats.xcsp.version3.parts import Parts
from pmp_cli.formats.xcsp.version3.slides import windows
from pmp_cli.formats.xcsp.version3.variables import Variables
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.group import Groupable
from pmp_cli.model.expressions.tree import ARITIES, VARIABLE, variable

Shared: TypeAlias = dict[Hashable, Any]  # So that equal tables and automata are read and stored once.

DEEPEST = 50
GROUPED = ("intension", "extension", "sum")
REIFICATIONS = ("reifiedby", "hreifiedfrom", "hreifiedto")
# The meta-constraints, each with the operator that joins the truth of its members.
CONNECTIVES = {name: name for name in ("and", "or", "not", "xor", "iff")} | {
    "ifthen": "imp",
    "ifthenelse": "if",
}


@cache
def _modules() -> dict[str, str]:
    """The module that serves each tag."""
    import pkgutil

    modules = {
        module.name.replace("_", ""): module.name for module in pkgutil.iter_modules(elements.__path__)
    }
    return modules | {"intention": "intension"}  # As PyCSP3 spells it in a slide.


@cache
def _reader(tag: str) -> Callable[[Parts], Stated]:
    read: Callable[[Parts], Stated] = importlib.import_module(f"{elements.__name__}.{_modules()[tag]}").read
    return read


class SurplusError(InputError):
    """A template is given more arguments than it uses."""


class Template:
    """A plain constraint, a meta-constraint over other templates, or a slide of one. Any may be reified."""

    def __init__(self, element: Node, variables: Variables, shared: Shared, depth: int = 0) -> None:
        self.element, self._tag, self._variables = element, tag_of(element), variables
        self._flags = {k: v for k, v in document.all_attributes(element).items() if k in REIFICATIONS}
        self._parts: Parts | None = None
        self._members: list[Template] = []
        self._checked = False
        self._names = {name for flag in self._flags.values() for name in PARAMETER_NAME.findall(flag)}
        with located(element):
            if depth > DEEPEST:
                raise UnsupportedError(f"constraints nested over {DEEPEST} deep are not supported")
            if self._tag in _modules():
                self._parts = Parts(element, variables, shared)
                self._names |= self._parts.parameter_names
            else:
                self._members = [Template(each, variables, shared, depth + 1) for each in self._inner()]
                if self._tag != "slide":
                    self._names.update(*(member._names for member in self._members))
            self._variadic = "..." in self._names
            self._parameters = max((numbers.integer(name) + 1 for name in self._names - {"..."}), default=0)

    def _inner(self) -> list[Node]:
        if self._tag != "slide" and self._tag not in CONNECTIVES:
            raise UnsupportedError(f"the constraint {name_of(self.element)} is not supported")
        document.attributes(
            self.element, ("circular", *REIFICATIONS) if self._tag == "slide" else REIFICATIONS
        )
        members = list(children(self.element))
        if self._tag == "slide":
            if len(members) < 2 or any(tag_of(member) != "list" for member in members[:-1]):
                raise InputError("<slide> must hold one or more <list> and then one constraint")
            return members[-1:]
        fewest, most = ARITIES[CONNECTIVES[self._tag]]
        if not fewest <= len(members) <= most:
            wanted = f"{fewest}" if fewest == most else f"at least {fewest}"
            raise InputError(f"{name_of(self.element)} holds {len(members)} constraints, but takes {wanted}")
        return members

    def constraints(self, label: str | None) -> Iterator[Stated]:
        """What the element states by itself."""
        if self._tag == "slide" and not self._flags:
            yield from self._slid(label)
        else:
            yield self.instantiate((), line_of(self.element), label)

    def instantiate(self, arguments: Arguments, line: int | None, label: str | None) -> Stated:
        if len(arguments) < self._parameters or (len(arguments) > self._parameters and not self._variadic):
            raise (InputError if len(arguments) < self._parameters else SurplusError)(
                f"{name_of(self.element)} takes {self._parameters} arguments, not {len(arguments)}"
            )
        constraint = self._read(arguments, self._parameters)
        constraint.line, constraint.label = line, label
        return constraint

    def over_stand_ins(self, count: int) -> Groupable | None:
        """The constraint on `count` variables that follow the declared ones, if it is the same on any.

        It is not where symbols may be mixed with integers, or a table depends on the arguments.
        """
        if self._tag not in GROUPED or self._flags or self._variables.has_symbols:
            return None
        tables = [each.text or "" for each in self.element if tag_of(each) in ("supports", "conflicts")]
        if any("%" in text or ".." in text for text in tables):
            return None
        declared = len(self._variables.names)
        try:
            model = self.instantiate([variable(declared + place) for place in range(count)], None, None)
        except PmpError:  # If the members have this fault too, it is raised for them.
            return None
        return model if isinstance(model, Groupable) else None

    def _slid(self, label: str | None = None) -> Iterator[Stated]:
        [inner], line = self._members, line_of(self.element)
        label = label_of(inner.element) or label
        for arguments in windows(
            self.element, None if inner._variadic else inner._parameters, self._variables
        ):
            yield inner.instantiate(arguments, line, label)

    def _read(self, arguments: Arguments, rest: int) -> Stated:
        if self._parts is None:
            constraint = self._join(arguments, rest)
        else:
            self._parts.bind(arguments, rest)
            constraint = _reader(self._tag)(self._parts)
            if not self._checked:
                self._parts.refuse_unasked(REIFICATIONS)
                self._checked = True
        return self._reify(constraint, arguments) if self._flags else constraint

    def _join(self, arguments: Arguments, rest: int) -> Stated:
        from pmp_cli.model.constraints.logic import Logic

        if self._tag == "slide":
            return Logic("and", list(self._slid()))
        return Logic(CONNECTIVES[self._tag], [member._read(arguments, rest) for member in self._members])

    def _reify(self, constraint: Stated, arguments: Arguments) -> Stated:
        from pmp_cli.model.constraints.intension import Intension
        from pmp_cli.model.constraints.logic import Reified

        if len(self._flags) > 1:
            raise InputError(f"{name_of(self.element)} is reified in more than one way")
        [(way, word)] = self._flags.items()
        named = [arguments[int(word[1:])]] if re.fullmatch(r"%[0-9]+", word) else self._variables.terms(word)
        flag = named[0] if len(named) == 1 else ""
        if isinstance(flag, str) or flag[-1][0] != VARIABLE or not self._variables.is_boolean(flag[-1][1]):
            raise InputError(f"{shown(word)} cannot reify a constraint: it is not a variable over 0 and 1")
        members = [constraint, Intension(flag)] if way == "hreifiedto" else [Intension(flag), constraint]
        return Reified("iff" if way == "reifiedby" else "imp", members)
