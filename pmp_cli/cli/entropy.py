"""`pmp sweep --entropy`."""

from __future__ import annotations

import os
from contextlib import closing
from dataclasses import replace

from pmp_cli.answers.output import Output
from pmp_cli.batch import WorkerLost, run_tasks
from pmp_cli.cli.printing import complain, print_lines
from pmp_cli.errors import InputError
from pmp_cli.experiments.entropy import Point, measure
from pmp_cli.experiments.families import Family
from pmp_cli.experiments.plots import entropy_figure, image
from pmp_cli.options import Options


def sweep_entropy(
    family: Family,
    densities: list[float],
    instances: int,
    options: Options,
    scheduler: str | None,
    output: str | None,
    picture: Output | None,
) -> int:
    """Print the means at each density as soon as they are known."""
    if output is not None and os.path.isfile(output):
        raise InputError("it exists, and --entropy cannot resume; name a new file", output)
    for alpha in densities:
        family.check(alpha)
    means, lost = [], False
    print_lines(["".join(f"{name:>12}" for name in Point._fields)])
    for alpha in sorted(densities):
        tasks = [(family, alpha, replace(options, seed=options.seed + at, jobs=1)) for at in range(instances)]
        points = [Point(alpha, None, None, None)]
        for _, outcome in run_tasks(measure, tasks, options.jobs, scheduler):
            if isinstance(outcome, WorkerLost):
                complain(f"α {alpha:g}: {outcome}")
                lost = True
            else:
                points.append(outcome)
        means.append(mean := Point.mean(points))
        figures = ("-" if figure is None else f"{round(figure, 6) + 0.0:.6f}" for figure in mean[1:])
        print_lines(["".join(f"{cell:>12}" for cell in (f"{alpha:g}", *figures))])
    if output is not None:
        rows = (
            ",".join("" if cell is None else str(cell) for cell in row) for row in (Point._fields, *means)
        )
        with closing(Output(output)) as table:
            table.write("".join(f"{row}\n" for row in rows).encode())
            table.commit()
    if picture is not None:
        picture.write(image(entropy_figure(family, means), picture.name))
        picture.commit()
    return 2 if lost else 0
