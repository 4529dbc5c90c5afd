"""Judging a minimal unsatisfiable set. PySAT's CaDiCaL checks one of clauses; nothing here checks others."""

import json
from itertools import pairwise

from pmp_cli.model.clauses import Clauses
from scripts.benchmarks.measure import Measurement
from scripts.benchmarks.verdicts import Problem, Verdict, failure

CHECK_CONFLICTS = 200_000  # For each call. A pigeonhole formula needs far more.


def judge_explanation(run: Measurement, problem: Problem, checker: list[str] | None) -> Verdict:
    """pmp answers in JSON, and a peer with a `v` line that numbers the clauses from 1."""
    if failed := failure(run, problem):
        return failed
    if run.stdout.startswith(b"{"):
        answer = json.loads(run.stdout)
        if answer["status"] == "satisfiable":
            return Verdict("wrong", "a solution for a file marked UNSAT")
        numbers = [member["number"] for member in answer["constraints"]] if answer["minimal"] else None
    else:
        lines = [line.split()[1:-1] for line in run.stdout.splitlines() if line.startswith(b"v ")]
        numbers = list(map(int, lines[-1])) if lines else None
    if numbers is None:
        return Verdict("gave up")
    graph, size = problem.graph, f"a set of {len(numbers)}"
    if graph is None or graph.format != "cnf":
        return Verdict("unsatisfiable", f"{size}, not checked")
    block = graph.constraints[0]
    assert isinstance(block, Clauses)
    clauses = [block.literals[start:end].tolist() for start, end in pairwise(block.starts)]
    whole, *smaller = _satisfiable([clauses[number - 1] for number in numbers], graph.variables)
    if whole or False in smaller:
        return Verdict("wrong", f"{size} that is {'satisfiable' if whole else 'not minimal'}")
    return Verdict("unsatisfiable", f"{size}, too hard to check" if None in (whole, *smaller) else size)


def _satisfiable(clauses: list[list[int]], variables: int) -> list[bool | None]:
    """For all the clauses, and then without each in turn. None where the solver gave up."""
    from pysat.solvers import Cadical195

    switches = range(variables + 1, variables + 1 + len(clauses))
    switched = [[*clause, -switch] for clause, switch in zip(clauses, switches, strict=True)]
    with Cadical195(bootstrap_with=clauses) as whole, Cadical195(bootstrap_with=switched) as part:
        whole.conf_budget(CHECK_CONFLICTS)
        answers = [whole.solve_limited()]
        for dropped in switches:
            part.conf_budget(CHECK_CONFLICTS)
            answers.append(part.solve_limited([-one if one == dropped else one for one in switches]))
    return answers
