"""Turns that are taken before a portfolio is built.

To set up a portfolio takes about a millisecond, and most small problems are settled sooner by one of its
subsolvers. So those get a short turn each beforehand. The portfolio begins anew if that settles nothing.
"""

from __future__ import annotations

import time
from contextlib import closing

from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.run import Run
from pmp_cli.portfolio.subsolver import Subsolver
from pmp_cli.portfolio.task import Task

MOST_LITERALS = 1500  # As clauses. Up to here, CDCL decides a random formula in its first call.


def has_opening(literals: int, context: Context) -> bool:
    options = context.options
    return literals <= MOST_LITERALS and options.method == "auto" and not (options.only or options.without)


def take_turn(subsolver: Subsolver, work: float, best: Incumbent, context: Context) -> None:
    """A library that is lost is left for the portfolio to report."""
    monitor = context.monitor
    monitor.searching_since = monitor.searching_since or time.perf_counter()
    task = Task(0, subsolver, Run(context), best)
    with closing(task.steps):
        while task.run.work < work and not (best.settled or task.ended):
            task.begin_turn(work - task.run.work)
            try:
                task.advance()
            finally:
                task.end_turn(best)
    if best.settled:
        monitor.attempts += 1
