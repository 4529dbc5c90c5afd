"""Run solvers side by side, round by round, and add to a CSV file the runs that it lacks."""

import json
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import click

from pmp_cli.errors import InputError
from pmp_cli.experiments.run_log import RunLog, row_reader
from scripts.benchmarks.commands import fill, without_folders
from scripts.benchmarks.instances import Instance, Row, chosen
from scripts.benchmarks.measure import Measurement, measure
from scripts.benchmarks.records import Record
from scripts.benchmarks.verdicts import Judge, Problem, judge

# An optimizer that is told the limit keeps it itself. These are the further seconds until it is stopped.
PMP_START_SECONDS = 1
PEER_LOADING_SECONDS = 140
BATCH_START_SECONDS = 60
# On a virtual machine, memory that another process has just freed is quicker to touch. That would favor every
# solver but the first, so a run on a large file waits until the host has taken such memory back.
LARGE_FILE_BYTES, REST_SECONDS = 20_000_000, 3


class Plan(NamedTuple):
    rows: list[Row]  # Each with its solvers named.
    solvers: dict[str, str]  # Their templates.
    limit: float
    instances: int | None  # For each row. None is all of its files.
    optimize: bool = False
    batch: bool = False  # Whether one process of pmp takes all of a round's files that have the same colors.
    checker: str | None = None  # For the answers of pmp.
    judge: Judge = judge


def run_plan(plan: Plan, csv: Path) -> list[Record]:
    """Every row gets its first instance before any gets its second, and an instance is recorded whole."""
    with closing(RunLog(str(csv), Record._fields)) as log:
        done = {record.key: record for record in log.read(row_reader(Record))}
        for record in done.values():
            if without_folders(plan.solvers.get(record.solver, record.command)) != record.command:
                message = f"{record.solver} ran as {record.command!r} here; give it another name"
                raise InputError(message, str(csv))

        def missing(instance: Instance) -> tuple[str, ...]:
            place = instance.row.label, instance.name
            return tuple(name for name in instance.row.solvers if (*place, name, plan.limit) not in done)

        for turn in zip_longest(*chosen(plan.rows, plan.instances, [key[:2] for key in done])):
            groups: dict[object, list[Instance]] = {}
            for number, instance in enumerate(filter(missing, filter(None, turn))):
                key = (instance.row.colors, missing(instance)) if plan.batch else number
                groups.setdefault(key, []).append(instance)
            for group in groups.values():
                for record in list(_side_by_side(group, missing(group[0]), plan)):
                    log.append(record._asdict())
                    done[record.key] = record
    return list(done.values())


def _side_by_side(instances: list[Instance], solvers: tuple[str, ...], plan: Plan) -> Iterator[Record]:
    with tempfile.TemporaryDirectory(prefix="pmp-benchmark-") as folder:
        cases = [one.prepare(Path(folder, str(at)), plan.optimize) for at, one in enumerate(instances)]
        for solver in solvers:
            template = plan.solvers[solver]
            runs = _measure(template, cases, plan)
            for instance, (file, problem), run in zip(instances, cases, runs, strict=True):
                checker = plan.checker if "{pmp}" in template else None
                outside = fill(checker, file, _colors(problem), plan.limit) if checker else None
                outcome, note, cost = plan.judge(run, problem, outside)
                known = None if instance.entry is None else instance.entry.colors or instance.entry.cost
                place = instance.row.label, instance.name, solver, plan.limit
                figures = round(run.seconds, 4), round(run.peak_mb, 1)
                texts = without_folders(note), without_folders(template)
                shown = f"{outcome}{'' if cost is None else f' at {cost}'} {run.seconds:.2f} s {note}"
                click.echo(f"{instance.row.label}, {instance.name}: {solver} {shown}", err=True)
                yield Record(
                    *place, outcome, *figures, *texts, problem.minimized(cost), problem.minimized(known)
                )


def _colors(problem: Problem) -> int | None:
    return None if problem.graph is None else problem.graph.colors


def _measure(template: str, cases: list[tuple[Path, Problem]], plan: Plan) -> list[Measurement]:
    """In a batch, a file's time is that which pmp reports for it."""
    (file, problem), limit = cases[0], plan.limit
    command = fill(template, file, _colors(problem), limit)
    if file.stat().st_size >= LARGE_FILE_BYTES:
        time.sleep(REST_SECONDS)
    if not plan.batch:
        if plan.optimize and "{limit}" in template:
            limit += PMP_START_SECONDS if "{pmp}" in template else PEER_LOADING_SECONDS
        return [measure(command, limit, terminal=True)]
    files = [str(file) for file, _ in cases]
    seconds = len(files) * limit + BATCH_START_SECONDS
    run = measure([*command, *files[1:], "--format", "json"], seconds, terminal=True)
    answers = {
        result["file"]: run._replace(seconds=result["seconds"], code=0, timed_out=False, stdout=line)
        for line in run.stdout.splitlines()
        for result in [json.loads(line)]
    }
    return [answers.get(file, run._replace(stdout=b"")) for file in files]
