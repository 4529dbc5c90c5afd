"""Judging what a solver's process did. No claim of a solution or a cost is taken on trust."""

import subprocess
from collections.abc import Callable
from typing import NamedTuple

from pmp_cli.answers.reading import Claim, Mismatch, read_claims, values_of
from pmp_cli.errors import PmpError
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.objective import Objective
from scripts.benchmarks.measure import Measurement

ORDINARY_CODES = (0, 1, 2, 10, 20, 30)
CRASH_SIGNS = (b"Traceback (most recent call last)", b"internal error", b"Segmentation fault")
CHECKER_CANNOT_JUDGE = 2


class Problem(NamedTuple):
    graph: FactorGraph | None  # With its colors set. None if pmp cannot read the file.
    objective: Objective | None  # With one, an answer counts even if the limit ended the run.
    status: str  # SAT where that is known.

    def minimized(self, cost: float | None) -> str:
        """As a `Record` keeps a cost."""
        if cost is None or self.objective is None:
            return ""
        return str(-cost if self.objective.maximize else cost)


class Verdict(NamedTuple):
    outcome: str
    note: str = ""
    cost: float | None = None


Judge = Callable[[Measurement, Problem, list[str] | None], Verdict]  # The last is an outside checker.


def failure(run: Measurement, problem: Problem) -> Verdict | None:
    """The verdict on a process whose answer is not worth reading."""
    if any(sign in run.stderr for sign in CRASH_SIGNS):
        return Verdict("crash", _last_line(run.stderr))
    if run.timed_out and problem.objective is None:
        return Verdict("timeout")
    if not run.timed_out and run.code not in ORDINARY_CODES:
        return Verdict("crash", f"exit code {run.code}: {_last_line(run.stderr)}")
    return None


def judge(run: Measurement, problem: Problem, checker: list[str] | None) -> Verdict:
    if failed := failure(run, problem):
        return failed
    try:
        claim = (read_claims(run.stdout) or [Claim(0)])[-1]
        if claim.offers_solution:
            return _check(claim, run.stdout, problem, checker)
    except (Mismatch, PmpError) as error:
        return Verdict("wrong", str(error))
    if claim.status == "UNSATISFIABLE":
        denied = problem.status == "SAT"
        return Verdict("wrong", "UNSATISFIABLE on a file marked SAT") if denied else Verdict("unsatisfiable")
    if run.timed_out:
        return Verdict("timeout")
    if claim.status == "UNSUPPORTED" or (claim.status is None and run.code):
        return Verdict("refused", _last_line(run.stderr))
    return Verdict("gave up")


def _check(claim: Claim, answer: bytes, problem: Problem, checker: list[str] | None) -> Verdict:
    graph, objective, _ = problem
    cost = None
    if graph is not None:
        values = values_of(claim, graph)
        if violation := next(graph.violations(values), None):
            return Verdict("wrong", violation)
        if objective is not None:
            cost = objective.reported(objective.cost(values))
    outside = None if checker is None else subprocess.run(checker, input=answer, capture_output=True)
    if outside is not None and outside.returncode not in (0, CHECKER_CANNOT_JUDGE):
        return Verdict("wrong", f"outside checker: {_last_line(outside.stdout + outside.stderr)}")
    confirmed = outside is not None and outside.returncode == 0
    if graph is None and not confirmed:
        return Verdict("unchecked", "no checker can read the instance")
    note = "" if confirmed or outside is None else "the outside checker cannot judge it"
    proved = cost is not None and (claim.status or "").startswith("OPTIM")
    return Verdict("optimal" if proved else "solved", note, cost)


def _last_line(output: bytes) -> str:
    return "".join(output.decode(errors="replace").strip().splitlines()[-1:])[:300]
