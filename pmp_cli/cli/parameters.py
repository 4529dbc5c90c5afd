"""Options that several commands share, and those built from the table in `pmp_cli.options`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, TypeVar

import click

from pmp_cli.errors import InputError
from pmp_cli.formats.table import FORMATS, Reading
from pmp_cli.options import SPECS

Function = TypeVar("Function", bound=Callable[..., Any])

PATH = click.Path(readable=False, allow_dash=True)  # For completion only: a bad file must not stop a batch.

OTHER_SPELLINGS = {"colors": ("-k", "--colours"), "iterations": ("-T",), "jobs": ("-j",)}
PLACEHOLDERS = {"colors": "Q", "parisi": "M", "timeout": "SECONDS", "target": "COST"}


def cost(word: str) -> float:
    """A whole number keeps all of its digits."""
    return int(word) if word.strip().lstrip("+-").isdigit() else float(word)


def _validate(context: click.Context, parameter: click.Parameter, value: object) -> object:
    name = str(parameter.name)
    try:
        return None if value is None else SPECS[name].validate(f"--{name}", value)
    except InputError as error:
        raise click.UsageError(str(error), context) from None


def search_options(*names: str, **help_texts: str) -> Callable[[Function], Function]:
    """Add these fields of `Options` to a command. Each arrives as `None` unless it was given."""

    def decorate(function: Function) -> Function:
        for name in reversed(names):
            spec = SPECS[name]
            number = PLACEHOLDERS.get(name, "N" if spec.kind is int else "F")
            kind = cost if name == "target" else spec.kind
            function = click.option(
                f"--{name}",
                *OTHER_SPELLINGS.get(name, ()),
                name,
                type=click.Choice(spec.choices, case_sensitive=False) if spec.choices else kind,
                metavar=None if spec.choices else number,
                callback=_validate,
                help=help_texts.get(name, spec.help),
            )(function)
        return function

    return decorate


def given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def input_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options that say how to read a file. They arrive as one `reading`."""

    @click.option(
        "--input-format",
        type=click.Choice(list(FORMATS), case_sensitive=False),
        help="The format of the input (default: detected from its content).",
    )
    @click.option(
        "--relaxed", is_flag=True, help="Read a file as it stands, though it seems cut short or damaged."
    )
    @click.option("--header/--no-header", default=None, help="Whether an edge list begins with headings.")
    @click.option("--delimiter", metavar="CHAR", help="What parts its columns: a mark, tab or space.")
    @click.option("--ends", metavar="A,B", help="The columns of its two ends, by heading or counted from 1.")
    @wraps(function)
    def command(
        input_format: str | None,
        relaxed: bool,
        header: bool | None,
        delimiter: str | None,
        ends: str | None,
        **others: Any,
    ) -> Any:
        return function(reading=Reading.of(input_format, relaxed, header, delimiter, ends or ()), **others)

    return command


def format_option(*formats: str, **settings: Any) -> Callable[[Function], Function]:
    return click.option(
        "--format",
        "answer_format",
        type=click.Choice(formats, case_sensitive=False),
        default=formats[0],
        help=f"The format of the output (default {formats[0]}).",
        **settings,
    )


def piped_input(what: str) -> str:
    """The path that stands for standard input, unless that would wait for someone to type."""
    if os.isatty(0):
        raise click.UsageError(f"give {what}, or pipe one in")
    return "-"


def refuse_overwriting(
    output: str | None, inputs: Iterable[str] = (), outputs: Iterable[str | None] = ()
) -> None:
    """Refuse to write over a file that the same command reads or writes, under any of its names."""
    if output is None or output == "-" or (os.path.exists(output) and not os.path.isfile(output)):
        return
    others = [
        *(0 if path == "-" else path for path in inputs),
        *(path for path in outputs if path not in (None, "-")),
    ]
    target = _identity(output)
    if any(other is not None and _identity(other) == target for other in others):
        raise InputError("cannot write here: the command already uses this file", output)


def _identity(file: str | int) -> object:
    try:
        status = os.stat(file)
    except OSError:
        return os.path.realpath(str(file))
    return status.st_dev, status.st_ino
