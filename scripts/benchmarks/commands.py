"""The command lines of pmp and its peers, from templates."""

import re
import shlex
import tomllib
from pathlib import Path

from pmp_cli.errors import InputError
from scripts.benchmarks.measure import pmp_command

PMP_TEMPLATE = "{pmp} solve {file} --colors={colors}"


def fill(template: str, file: Path, colors: int | None, limit: float) -> list[str]:
    """The command that `template` stands for. Where there are no colors, words with `{colors}` drop out."""
    command = []
    for word in shlex.split(template):
        if word == "{pmp}":
            command += pmp_command()
        elif colors is not None or "{colors}" not in word:
            word = word.replace("{colors}", str(colors)).replace("{limit}", f"{limit:g}")
            command.append(word.replace("{file}", str(file)))
    return command


def templates(variants: tuple[str, ...], peers: tuple[str, ...]) -> dict[str, str]:
    solvers: dict[str, str] = {}
    for texts, start in ((variants, PMP_TEMPLATE), (peers, "")):
        for text in texts:
            name, _, rest = text.partition("=")
            template = f"{start} {rest}".strip()
            if not name[:1].isalnum() or name in solvers or "{file}" not in template:
                raise InputError(f"{text!r}: each solver needs its own NAME=, and a peer needs {{file}}")
            solvers[name] = template
    return solvers


def read_peers(path: Path) -> dict[str, str]:
    """A TOML file with a line `NAME = "COMMAND {file}"` for each peer."""
    try:
        entries = tomllib.loads(path.read_text())
    except tomllib.TOMLDecodeError as error:
        raise InputError(str(error), str(path)) from None
    return templates((), tuple(f"{name}={command}" for name, command in entries.items()))


def without_folders(text: str) -> str:
    """Results name no place on the machine that made them."""
    return re.sub(r"""(?<![^\s'"=(])[~.]*/\S*/""", "", text)
