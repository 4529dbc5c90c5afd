"""The options of `pmp solve`, and the tasks that they make."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from typing import IO, Any, cast

import click

from pmp_cli.answers.output import Output
from pmp_cli.answers.questions import Question
from pmp_cli.answers.writing import FORMATS, exit_code
from pmp_cli.batch import Finished, stream_tasks
from pmp_cli.batch.messages import CLUSTER_PARTING_SECONDS
from pmp_cli.batch.solving import solve_file
from pmp_cli.batch.solving.task import Settings, SolveTask
from pmp_cli.cli import parameters
from pmp_cli.cli.signals import interruption
from pmp_cli.cli.solve.destinations import ResultStream, ResumedResults, TraceFile
from pmp_cli.cli.solve.help import GroupedCommand
from pmp_cli.cli.solve.reporter import Reporter
from pmp_cli.errors import PmpError
from pmp_cli.formats.paths import STDIN, copy_path
from pmp_cli.formats.table import Reading
from pmp_cli.options import SPECS, Options
from pmp_cli.process.watchdog import Watchdog
from pmp_cli.stopping import Stopped, checkpoint, stop_when

WIND_UP_SECONDS = 1.5  # After a signal, the longest wait for workers or a scheduler that do not answer.
OPEN_SECONDS = 0.7  # After a signal, the longest wait for the outputs to open.

EXAMPLES = """\b
Examples:
  pmp solve problem.cnf --method psp --timeout 60
  pmp solve graph.col -k 4
  pmp solve problem.cnf --proof proof.drat
  pmp solve problem.xml --timeout 60
  pmp solve problem.cnf --solutions 10 --format json
  pmp solve problem.wcnf --optima 10
  pmp solve jacobian.mtx --coloring columns
  pmp solve graph.edges --problem max-cut --timeout 10
  pmp solve *.cnf --jobs 8 --format json -o results.jsonl --resume

\b
Exit codes: 0 solved, 1 not solved, 2 bad or unsupported input.
With --format competition and one file: 10 solved, 20 no solution, 30 optimum found, 0 gave up.
"""


def _literals(context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> list[int]:
    literals = []
    for text in texts:
        words = text.replace(",", " ").split()
        for word in words[:-1] if words[-1:] == ["0"] else words:
            if not re.fullmatch(r"[-+]?[1-9][0-9]{0,17}", word):
                raise click.BadParameter(f"{word!r} is not a literal")
            literals.append(int(word))
    return literals


@click.command(
    "solve", cls=GroupedCommand, epilog=EXAMPLES, short_help="Solve CNF, MaxSAT, graph, QUBO or XCSP files."
)
@click.argument("files", nargs=-1, metavar="[FILE]...", type=parameters.PATH)
@parameters.search_options(
    *SPECS, jobs="Cores to use, or 0 for all (default 1): on different files if there are several."
)
@click.option(
    "--only", multiple=True, metavar="NAMES", help="Run auto with just these subsolvers, as in psp,cdcl."
)
@click.option("--without", multiple=True, metavar="NAMES", help="Run auto without these subsolvers.")
@click.option("--stats", is_flag=True, help="Show on standard error where the time went.")
@click.option("--solutions", type=click.IntRange(1), metavar="N", help="Find up to N distinct solutions.")
@click.option(
    "--optimize/--no-optimize",
    default=None,
    help="Take CNF as MaxSAT, or stop at any solution (default: follow the file's objective).",
)
@click.option(
    "--assume",
    "assumptions",
    multiple=True,
    callback=_literals,
    metavar="LITERALS",
    help='For CNF: these literals must hold, as in "1 -2".',
)
@click.option("--proof", type=parameters.PATH, help="For one CNF file: write a DRAT proof if it is refuted.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
@parameters.format_option(*FORMATS, envvar="PMP_FORMAT", show_envvar=True)
@parameters.input_options
@click.option("-o", "--output", type=parameters.PATH, help="Write the results there, whole or not at all.")
@click.option("--resume", is_flag=True, help="With --format json -o PATH: append, and skip answered files.")
@click.option("--trace", type=parameters.PATH, help="Record sweeps and costs: CSV, or .png, .svg or .pdf.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress and no warnings.")
@click.option("-v", "--verbose", is_flag=True, help="Print a line for each attempt.")
def command(**arguments: Any) -> int:
    """Solve each FILE: CNF, WCNF, a graph, a QUBO or XCSP, compressed or not.

    `-`, or no FILE with a pipe attached, reads standard input.
    """
    return solve_files(**arguments)


def solve_files(
    files: tuple[str, ...],
    answer_format: str,
    reading: Reading,
    output: str | None,
    quiet: bool,
    solutions: int | None = None,
    samples: int | None = None,
    proof: str | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    trace: str | None = None,
    verbose: bool = False,
    takes_cnf: bool = False,
    **search: Any,
) -> int:
    paths = list(files) or [parameters.piped_input("a FILE")]
    _check_paths(paths, output, trace, resume, answer_format)
    options = Options(**parameters.given(search))
    if solutions and options.optima:
        raise click.UsageError("give either --solutions or --optima")
    if proof is not None:
        _check_proof(proof, paths, [output, trace], options, scheduler)
    several = len(paths) > 1
    typing = STDIN in paths and os.isatty(0)
    show_progress = not quiet and not typing and os.isatty(2) and os.environ.get("TERM") != "dumb"
    if takes_cnf or proof is not None or options.assumptions:
        reading = reading._replace(prefer=reading.prefer or "cnf")
    reading = reading.for_colors(options.colors, options.coloring, options.problem)
    question = Question(replace(options, jobs=1) if several else options, reading, solutions, samples=samples)
    settings = Settings(
        question,
        answer_format,
        trace=trace is not None,
        report_attempts=verbose,
        report_sweeps=show_progress and scheduler is None,
        report_costs=answer_format == "competition" and not several,
        report_interims=several and scheduler is None,
    )
    wind_up = WIND_UP_SECONDS + (CLUSTER_PARTING_SECONDS if scheduler else 0)
    with ExitStack() as stack:
        with stop_when(options.timeout, interruption), Watchdog(OPEN_SECONDS, interruption.check):
            results: ResultStream | ResumedResults
            results = (
                ResumedResults(output, question, paths, quiet)
                if resume and output
                else ResultStream(output, paths)
            )
            stack.enter_context(closing(results))
            traces = stack.enter_context(closing(TraceFile(trace, several))) if trace else None
            proof_file = None if proof is None else stack.enter_context(closing(Output(proof)))
        settings = settings._replace(proof=cast("IO[bytes] | None", proof_file))
        tasks = [SolveTask(number, path, settings) for number, path in enumerate(results.unanswered)]
        reporter = Reporter(results, traces, proof_file, len(tasks), several, quiet, show_progress)
        with closing(reporter), stop_when(cancel=interruption):
            try:
                with Watchdog(wind_up, interruption.check, reporter.on_tick):
                    _run(tasks, reporter, options.jobs, scheduler, in_workers=several)
            except Stopped as stop:
                reporter.give_up(stop)
        with stop_when(options.timeout and 0, interruption):  # The time for waiting on a lock is over.
            reporter.conclude()
    if answer_format == "competition" and not several and results.statuses:
        interruption.dismiss()  # The MaxSAT Evaluation signals at its time limit, and reads the exit code.
    return exit_code(results.statuses, answer_format, len(paths), results.optimum)


def _check_paths(paths: list[str], output: str | None, trace: str | None, resume: bool, form: str) -> None:
    if paths.count(STDIN) > 1:
        raise click.UsageError("standard input can be read only once")
    if resume and (form != "json" or output in (None, "-")):
        raise click.UsageError("--resume needs --format json and -o PATH")
    if resume and STDIN in paths:
        raise click.UsageError("--resume knows files by name, so it cannot read standard input")
    parameters.refuse_overwriting(output, paths)
    parameters.refuse_overwriting(trace, paths, [output])


def _check_proof(
    proof: str, paths: list[str], outputs: list[str | None], options: Options, scheduler: str | None
) -> None:
    from pmp_cli.driver.proofs import require_prover

    if len(paths) > 1:
        raise click.UsageError("a proof is for one file")
    conflicts = {"--scheduler": scheduler, "--optimize": options.optimize, "--assume": options.assumptions}
    for name, given in conflicts.items():
        if given:
            raise click.UsageError(f"a proof cannot go with {name}")
    parameters.refuse_overwriting(proof, paths, outputs)
    require_prover()


def _run(
    tasks: list[SolveTask], reporter: Reporter, jobs: int, scheduler: str | None, in_workers: bool
) -> None:
    """Several files go to workers even with one job, so that a file that kills its process costs no other."""

    def started() -> Iterator[SolveTask]:
        for task in tasks:
            reporter.start(task)
            yield task

    if scheduler is None and not in_workers:
        for task in started():
            solve_file(task, partial(reporter.receive, task))
            reporter.receive(task, Finished())
    elif tasks:
        sent = started() if scheduler is None else _with_content(started(), reporter)
        timeout, notify = tasks[0].settings.options.timeout, partial(reporter.notify, str(scheduler))
        with closing(stream_tasks(solve_file, sent, jobs, scheduler, timeout, notify)) as stream:
            for task, item in stream:
                reporter.receive(task, item)


def _with_content(tasks: Iterator[SolveTask], reporter: Reporter) -> Iterator[SolveTask]:
    """Read each file here, since the workers of a cluster may not see this file system."""
    for task in tasks:
        try:
            with stop_when(task.settings.options.timeout), Watchdog(0):
                data = copy_path(task.path)
        except (PmpError, OSError, MemoryError, Stopped) as error:
            checkpoint()
            reporter.receive(task, error)
        else:
            yield task._replace(data=data)
