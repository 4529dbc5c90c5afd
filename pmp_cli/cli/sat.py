"""`pmp-sat`, for tools that take the path of a SAT solver."""

from __future__ import annotations

from typing import Any

import click

from pmp_cli.cli import group, parameters, solve

DEFAULTS = ["--format", "competition", "--attempts", "0"]  # What the caller gives comes later, and so wins.

EXAMPLES = """\b
Examples:
  pmp-sat problem.cnf
  pmp-sat problem.cnf proof.drat --timeout 600

Exit codes: 10 solved, 20 no solution, 30 optimum found, 0 gave up, 2 bad input.
"""


@click.command(
    cls=group.QuietCommand,
    epilog=EXAMPLES,
    context_settings=group.CONTEXT_SETTINGS,
    params=[option for option in solve.command.params if isinstance(option, click.Option)],
)
@click.argument("file", type=parameters.PATH, required=False)
@click.argument("proof_file", metavar="[PROOF]", type=parameters.PATH, required=False)
@group.version_option
@click.pass_context
def command(context: click.Context, /, file: str | None, proof_file: str | None, **options: Any) -> Any:
    """Run `pmp solve --format competition --attempts 0` on FILE, or on standard input.

    If the formula has no solution, a DRAT proof is written to PROOF.
    """
    group.resume_collecting()
    if proof_file is not None:
        if options["proof"] is not None:
            raise click.UsageError("give either PROOF or --proof")
        options["proof"] = proof_file
    return context.invoke(solve.command, files=() if file is None else (file,), takes_cnf=True, **options)
