"""The top-level command, which loads only the subcommand in use and turns any failure into one line."""

from __future__ import annotations

import gc
import os
import signal
import sys
from importlib import import_module
from typing import Any

import click

from pmp_cli.answers.failures import explain
from pmp_cli.cli.printing import complain
from pmp_cli.cli.signals import interruption
from pmp_cli.stopping import Stopped
from pmp_cli.version import __version__

COMMANDS = ("solve", "verify", "explain", "info", "count", "sample", "marginals", "generate", "sweep")

EXAMPLES = """\b
Examples:
  pmp solve problem.cnf
  pmp solve graph.col --colors 4 --timeout 60
  pmp solve problem.xml | pmp verify problem.xml
  pmp explain impossible.cnf
  pmp generate ksat -k 3 -n 5000 --alpha 4.2 | pmp solve

\b
Shell completion (zsh_source and fish_source work likewise):
  eval "$(_PMP_COMPLETE=bash_source pmp)"
"""
CONTEXT_SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}


class QuietCommand(click.Command):
    def invoke(self, ctx: click.Context) -> Any:
        # Left to click, these would print a blank line and exit with 1, which means "not solved".
        try:
            code = super().invoke(ctx)
            if sys.stdout is not None:
                sys.stdout.flush()
            return code
        except BrokenPipeError:
            interruption.note(signal.SIGPIPE)
        except KeyboardInterrupt:
            interruption.note(signal.SIGINT)
        return 1


class LazyGroup(QuietCommand, click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            command: click.Command = import_module(f"pmp_cli.cli.{cmd_name}").command
            return command
        if not ctx.resilient_parsing and (
            os.path.exists(cmd_name) or set(cmd_name) & {".", "/"} or cmd_name == "-"
        ):
            ctx.fail(
                f"No such command {cmd_name!r}. To solve a file, run `pmp solve {cmd_name}`; "
                "a tool that takes the path of a SAT solver can be given `pmp-sat`"
            )
        return None


def _print_version(context: click.Context, parameter: click.Parameter, wanted: bool) -> None:
    if wanted and not context.resilient_parsing:
        from pmp_cli.kernels.builds import instruction_set

        click.echo(f"pmp {__version__} (kernels: {instruction_set()})")
        context.exit()


version_option = click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the version and the kernel build in use.",
)


def resume_collecting() -> None:
    """`main` turns the garbage collector off for the imports."""
    gc.freeze()
    gc.enable()


@click.group(cls=LazyGroup, epilog=EXAMPLES, context_settings=CONTEXT_SETTINGS)
@version_option
@click.pass_context
def pmp(context: click.Context) -> None:
    """Solve SAT, graph coloring and XCSP problems by perturbed message passing."""
    resume_collecting()
    if context.invoked_subcommand not in ("solve", "sample", "explain"):
        interruption.make_abrupt()


def run(command: click.Command, name: str, arguments: list[str]) -> int:
    """Run a command line and return its exit code."""
    try:
        code = command.main(arguments, prog_name=name, standalone_mode=False)
        return code if isinstance(code, int) else 0
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
    except click.ClickException as error:
        context = getattr(error, "ctx", None)
        hint = f" (see `{context.command_path} --help`)" if context else ""
        complain(" ".join(error.format_message().split()) + hint)
    except (click.Abort, KeyboardInterrupt, Stopped):
        interruption.note(signal.SIGINT)
    except Exception as error:
        complain(explain(error))
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Or output that failed would fail again at exit.
    return 2
