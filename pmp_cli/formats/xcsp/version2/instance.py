"""XCSP 2.0 and 2.1. Declared counts are often wrong in real files, so only the content is trusted."""

import re
from collections.abc import Container

import numpy as np

from pmp_cli import limits
from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.formats.xcsp import document, tuples
from pmp_cli.formats.xcsp.document import Node, children, located, needed, shown, tag_of, text_of
from pmp_cli.formats.xcsp.functional import parse_expression
from pmp_cli.formats.xcsp.lines import line_of
from pmp_cli.formats.xcsp.numbers import INTEGER, DomainSets, integer
from pmp_cli.formats.xcsp.version2.groups import grouped
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.intension import Intension
from pmp_cli.model.constraints.table import Table
from pmp_cli.model.expressions.tree import PARAMETER, Expression, constant, variable
from pmp_cli.model.factors import Relation
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import Notation

# Each section in the order of reading, with the tag of its entries and the attributes that they may have.
SECTIONS = {
    "domains": ("domain", {"name", "nbvalues"}),
    "variables": ("variable", {"name", "domain"}),
    "relations": ("relation", {"name", "arity", "nbtuples", "semantics", "defaultcost"}),
    "predicates": ("predicate", {"name"}),
    "constraints": ("constraint", {"name", "arity", "scope", "reference"}),
}
BOOLEANS = {"false": 0, "true": 1}
_FIRST_TUPLE = re.compile(r"[^\s|][^|]*")


def read(root: Node) -> FactorGraph:
    document.attributes(root, ("format", "type", "name"))
    _check_type(root)
    sections: dict[str, list[Node]] = {tag: [] for tag in SECTIONS}
    for child in children(root):
        if tag_of(child) == "presentation":
            _check_type(child)
        elif tag_of(child) in sections:
            sections[tag_of(child)].append(child)
        else:
            raise document.unsupported(child)
    if not sections["variables"]:
        raise InputError("the instance has no <variables>", line=line_of(root))
    reader = _Declarations()
    for tag, (entry, known) in SECTIONS.items():
        for section in sections[tag]:
            document.attributes(section, (f"nb{tag}",))
            for element in children(section):
                if tag_of(element) != entry:
                    raise document.unsupported(element)
                with located(element):
                    getattr(reader, f"add_{entry}")(element, document.attributes(element, known))
    with located(sections["variables"][0]):
        limits.VARIABLES.check(len(reader.which))
        domains = reader.sets.expand(reader.which)
    return FactorGraph(domains, list(grouped(reader.constraints)), Notation("xcsp2", list(reader.variables)))


def _check_type(element: Node) -> None:
    if document.all_attributes(element).get("type", "").upper() not in ("", "CSP", "?"):
        raise document.unsupported_attribute(element, "type")


class _Declarations:
    def __init__(self) -> None:
        self.sets = DomainSets()
        self.domains: dict[str, int] = {}
        self.variables: dict[str, int] = {}
        self.which: list[int] = []
        self.references: dict[str, Relation | tuple[Expression, int]] = {}  # Or a predicate and its arity.
        self.constraints: list[Stated] = []
        self._terms: dict[str, Expression] = {}

    def add_domain(self, element: Node, found: dict[str, str]) -> None:
        self.domains[_new_name(element, found, self.domains)] = self.sets.number(text_of(element))

    def add_variable(self, element: Node, found: dict[str, str]) -> None:
        name, domain = _new_name(element, found, self.variables), needed(element, found, "domain")
        if domain not in self.domains:
            raise InputError(f"the domain {shown(domain)} is not declared")
        if text_of(element).strip():
            raise InputError(f"stray text in the variable {shown(name)}")
        self._terms[name] = variable(len(self.which))
        self.variables[name] = len(self.which)
        self.which.append(self.domains[domain])

    def add_relation(self, element: Node, found: dict[str, str]) -> None:
        semantics = needed(element, found, "semantics").lower()
        if semantics not in ("supports", "conflicts"):
            raise document.unsupported_attribute(element, "semantics")
        if "defaultcost" in found:
            raise document.unsupported_attribute(element, "defaultcost")
        text = text_of(element)
        first = _FIRST_TUPLE.search(text)
        rows = tuples.barred(text, len(first[0].split()) if first else 1, line_of(element))
        self.references[_new_name(element, found, self.references)] = Relation(rows, semantics == "supports")

    def add_predicate(self, element: Node, found: dict[str, str]) -> None:
        parts = _named_children(element, "parameters", "expression")
        words = text_of(parts["parameters"]).split() if "parameters" in parts else []
        for kind in words[::2]:
            if kind.lower() != "int":
                raise UnsupportedError(f"parameters of type {shown(kind)} are not supported")
        formal = {name: ((PARAMETER, place),) for place, name in enumerate(words[1::2])}
        if 2 * len(formal) != len(words):
            raise InputError("<parameters> must list distinct names, each after its type")
        if "expression" not in parts:
            raise InputError("<predicate> has no <expression>")
        # The other notations may stand beside the functional one, and then say the same.
        notations = _named_children(parts["expression"], "functional", "infix", "postfix", "math")
        if "functional" not in notations:
            raise UnsupportedError("an <expression> without <functional> is not supported")
        with located(notations["functional"]):
            text = text_of(notations["functional"])
            template = parse_expression(text, lambda word: [formal.get(word) or _literal(word, "parameter")])
        self.references[_new_name(element, found, self.references)] = template, len(formal)

    def add_constraint(self, element: Node, found: dict[str, str]) -> None:
        reference = needed(element, found, "reference")
        try:
            scope = [self.variables[name] for name in found.get("scope", "").split()]
        except KeyError as error:
            raise InputError(f"the variable {shown(error.args[0])} is not declared") from None
        parameters = _named_children(element, "parameters").get("parameters")
        target = self.references.get(reference)
        constraint: Stated
        if isinstance(target, Relation):
            if parameters is not None and text_of(parameters).split() not in (
                [],
                found.get("scope", "").split(),
            ):
                raise UnsupportedError("<parameters> that differ from the scope of a table are not supported")
            if not len(target.tuples):
                target = Relation(np.zeros((0, len(scope)), np.int64), target.supports)
            if (width := target.tuples.shape[1]) != len(scope):
                raise InputError(
                    f"{shown(reference)} has tuples of {width} values for {len(scope)} variables"
                )
            constraint = Table(scope, target)
        elif target is not None:
            words = found.get("scope", "") if parameters is None else text_of(parameters)
            arguments = [self.term(word, scope) for word in words.split()]
            if len(arguments) != target[1]:
                raise InputError(f"{shown(reference)} takes {target[1]} parameters, not {len(arguments)}")
            constraint = Intension(target[0], arguments)
        elif reference.lower().startswith("global:"):
            from pmp_cli.formats.xcsp.version2.global_constraints import read_global

            constraint = read_global(
                reference[7:].strip(), parameters, scope, lambda word: self.term(word, scope)
            )
        else:
            raise InputError(f"the relation or predicate {shown(reference)} is not declared")
        constraint.line, constraint.label = line_of(element), found.get("name") or None
        self.constraints.append(constraint)

    def term(self, word: str, scope: Container[int]) -> Expression:
        if INTEGER.fullmatch(word) and word in self.variables and self.variables[word] not in scope:
            raise InputError(f"{shown(word)} may be an integer, or a variable that the scope leaves out")
        if word not in self._terms:
            self._terms[word] = _literal(word, "variable")
        return self._terms[word]


def _literal(word: str, otherwise: str) -> Expression:
    if INTEGER.fullmatch(word):
        return constant(integer(word))
    if word.lower() in BOOLEANS:
        return constant(BOOLEANS[word.lower()])
    raise InputError(f"the {otherwise} {shown(word)} is not declared")


def _new_name(element: Node, found: dict[str, str], taken: Container[str]) -> str:
    if (name := needed(element, found, "name")) in taken:
        raise InputError(f"the name {shown(name)} is declared twice")
    return name


def _named_children(element: Node, *tags: str) -> dict[str, Node]:
    named = {}
    for child in children(element):
        if (tag := tag_of(child)) not in tags:
            raise document.unsupported(child)
        if tag in named:
            raise InputError(f"{document.name_of(child)} stands twice", line=line_of(child))
        document.attributes(child)
        named[tag] = child
    return named
