"""XCSP3: the sections of an instance, and the blocks and groups that hold its constraints."""

from collections.abc import Hashable, Iterator
from typing import Any

from pmp_cli.errors import InputError
from pmp_cli.formats.xcsp import document
from pmp_cli.formats.xcsp.document import Node, children, label_of, located, tag_of, text_of
from pmp_cli.formats.xcsp.lines import line_of
from pmp_cli.formats.xcsp.version3.arguments import read_arguments
from pmp_cli.formats.xcsp.version3.template import SurplusError, Template
from pmp_cli.formats.xcsp.version3.variables import Variables
from pmp_cli.model.constraints.base.stated import Stated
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
    structure = _Structure(variables)
    constraints = [
        constraint for section in sections["constraints"] for constraint in structure.block(section)
    ]
    if structure.surplus:
        raise structure.surplus
    objective = None
    if sections["objectives"]:
        from pmp_cli.formats.xcsp.version3.objectives import read_objective

        objective = read_objective(sections["objectives"], variables)
    return FactorGraph(variables.domains, constraints, variables.notation, objective=objective)


class _Structure:
    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        self.shared: dict[Hashable, Any] = {}  # So that equal tables and automata are read and stored once.
        # Raised last: mending it would not help a file that also holds something unsupported.
        self.surplus: SurplusError | None = None

    def block(self, block: Node) -> Iterator[Stated]:
        document.attributes(block)
        open_blocks = [(children(block), label_of(block))]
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
                        yield from self._group(element, label)
                    case _:
                        yield from Template(element, self.variables, self.shared).constraints(label)

    def _group(self, group: Node, label: str | None) -> Iterator[Stated]:
        document.attributes(group)
        members = children(group)
        if (first := next(members, None)) is None or tag_of(first) == "args":
            raise InputError("<group> must begin with a constraint")
        template = Template(first, self.variables, self.shared)
        label = label_of(first) or label
        for member in members:
            if member.tag != "args" and tag_of(member) != "args":
                raise document.unsupported(member)
            if len(member.attrib):
                document.attributes(member)
            try:
                with located(member):
                    arguments = read_arguments(text_of(member), self.variables)
                    yield template.instantiate(arguments, line_of(member), label_of(member) or label)
            except SurplusError as error:
                self.surplus = self.surplus or error
