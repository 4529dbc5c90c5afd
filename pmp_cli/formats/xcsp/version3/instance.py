"""XCSP3: the sections of an instance, and the blocks and groups that hold its constraints."""

from collections.abc import Iterator

from pmp_cli.errors import InputError
from pmp_cli.formats.xcsp import document
from pmp_cli.formats.xcsp.document import Node, children, label_of, located, tag_of
from pmp_cli.formats.xcsp.lines import line_of
from pmp_cli.formats.xcsp.version3.groups import Groups
from pmp_cli.formats.xcsp.version3.template import Shared, Template
from pmp_cli.formats.xcsp.version3.variables import Variables
from pmp_cli.model.constraint import Constraint
from pmp_cli.model.graph import FactorGraph

SECTIONS = (
    "variables",
    "constraints",
    "objectives",
    "annotations",
)  # The last only advises on how to search.


def read(root: Node) -> FactorGraph:
    found = document.attributes(root, ("format", "type"))
    for attribute, known in (("format", ("XCSP3",)), ("type", ("CSP", "COP"))):
        if found.get(attribute, known[0]).upper() not in known:
            raise document.unsupported_attribute(root, attribute)
    sections: dict[str, list[Node]] = {tag: [] for tag in SECTIONS}
    for child in children(root):
        if tag_of(child) not in sections:
            raise document.unsupported(child)
        sections[tag_of(child)].append(child)
    if len(sections["variables"]) != 1:
        raise InputError(f"expected one <variables>, found {len(sections['variables'])}", line=line_of(root))
    variables = Variables(sections["variables"][0])
    shared: Shared = {}
    groups = Groups(variables, shared)
    constraints: list[Constraint] = []
    for section in sections["constraints"]:
        constraints += _constraints(section, variables, shared, groups)
    if groups.surplus:
        raise groups.surplus
    objective = None
    if sections["objectives"]:
        from pmp_cli.formats.xcsp.version3.objectives import read_objective

        objective = read_objective(sections["objectives"], variables)
    return FactorGraph(variables.domains, constraints, variables.notation, objective=objective)


def _constraints(section: Node, variables: Variables, shared: Shared, groups: Groups) -> Iterator[Constraint]:
    document.attributes(section)
    open_blocks = [(children(section), label_of(section))]
    while open_blocks:
        members, label = open_blocks[-1]
        if (element := next(members, None)) is None:
            open_blocks.pop()
            continue
        label = label_of(element) or label
        with located(element):
            match tag_of(element):
                case "block":
                    document.attributes(element)
                    open_blocks.append((children(element), label))
                case "group":
                    yield from groups.read(element, label)
                case _:
                    yield from Template(element, variables, shared).constraints(label)
