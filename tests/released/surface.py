"""The public surface of whichever pmp is importable. Run as a script, it prints a `surface.json`."""

import dataclasses
import inspect
import json

import click

import pmp_cli
from pmp_cli.cli.group import pmp as group


def parameters(function):
    """Each as [name, kind, default]."""
    return [
        [name, given.kind.name, None if given.default is given.empty else repr(given.default)]
        for name, given in inspect.signature(function).parameters.items()
    ]


def describe_name(value):
    if not callable(value):
        return {}
    if not isinstance(value, type):
        return {"parameters": parameters(value)}
    facts = {
        "bases": [base.__name__ for base in value.__mro__[1:]],
        "members": sorted(name for name in vars(value) if not name.startswith("_")),
    }
    if dataclasses.is_dataclass(value) or issubclass(value, tuple):
        facts["parameters"] = parameters(value)
    return facts


def options(command, path):
    """By command and spelling: the choices of each option, or else its type."""
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from options(command.get_command(context, name), f"{path} {name}")
    for option in command.params:
        accepts = list(getattr(option.type, "choices", [option.type.name.removesuffix(" range")]))
        for spelling in option.opts:
            yield f"{path} {spelling}", {"accepts": accepts, "required": option.required}


def surface():
    names = {name: describe_name(getattr(pmp_cli, name)) for name in pmp_cli.__all__}
    return names | dict(options(group, "pmp"))


if __name__ == "__main__":
    lines = (f"{json.dumps(key)}: {json.dumps(facts)}" for key, facts in surface().items())
    print("{\n" + ",\n".join(lines) + "\n}")
