import re

import click

from pmp_cli.cli.group import COMMANDS
from pmp_cli.cli.group import pmp as group
from pmp_cli.version import __version__
from tests.cli.processes import ROOT, only_error, pmp


def test_the_version_names_the_kernel_build():
    assert re.fullmatch(rf"pmp {__version__} \(kernels: (avx2|portable)\)\n", pmp("--version").stdout)


def test_help_lists_every_command_and_gives_examples():
    text = pmp("--help").stdout
    assert all(f"\n  {name} " in text for name in COMMANDS)
    assert "Examples:" in text


def test_an_unknown_command_gets_one_line():
    assert "slove" in only_error(pmp("slove"))


def test_a_file_in_place_of_a_command_gets_a_suggestion(tiny):
    line = only_error(pmp(tiny, "--timeout", 5))
    assert f"`pmp solve {tiny}`" in line
    assert "`pmp-sat`" in line


def test_completion_offers_methods():
    request = {"_PMP_COMPLETE": "bash_complete", "COMP_WORDS": "pmp solve --method p", "COMP_CWORD": "3"}
    assert pmp(env=request).stdout.split() == ["plain,pbp", "plain,psp"]


def options_of(command):
    for subcommand in getattr(command, "commands", {}).values():
        yield from options_of(subcommand)
    for parameter in command.params:
        if isinstance(parameter, click.Option):
            yield from parameter.opts + parameter.secondary_opts


def test_the_manual_has_exactly_the_real_options():
    sections = (ROOT / "docs" / "cli.md").read_text().split("\n## ")
    for name in COMMANDS:
        (section,) = [text for text in sections if text.startswith(f"`pmp {name}`")]
        first_cells = " ".join(re.findall(r"^\| (`-.*?) \| ", section, re.MULTILINE))
        documented = set(re.findall(r"`(--?[\w-]+)", first_cells))
        assert documented == set(options_of(group.get_command(click.Context(group), name))), name


def test_the_help_of_solve_lists_every_option_once():
    command = group.get_command(context := click.Context(group), "solve")
    listed = re.findall(r"^  (?:-\w, )?(--[a-z-]+)", command.get_help(context), re.MULTILINE)
    options = [option for option in command.get_params(context) if isinstance(option, click.Option)]
    assert sorted(listed) == sorted(next(name for name in one.opts if name[1] == "-") for one in options)
    assert listed[0] == "--timeout"
