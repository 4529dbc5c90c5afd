"""PyCSP3 patches the built-in types, so its models run in a process of their own."""

import subprocess
import sys
from importlib.util import find_spec

import pytest

from tests.cli.processes import PATIENCE, environment, write

MODEL = """
from pycsp3 import *
from pmp_cli import solve_pycsp3

x = VarArray(size=[2, 2], dom=lambda i, j: None if i == j == 1 else range(3))
y = Var(range(-5, 5))
dish = Var("soup", "pie")
satisfy(AllDifferent(x), y == x[0][0] - 4, (dish, x[1][0]) in {("pie", 0), ("pie", 1), ("soup", 2)})
print(solve_pycsp3(solutions=9) is SAT, n_solutions(), bound())
print(solve_pycsp3(sols=ALL) is SAT, n_solutions())
maximize(y)
print(solve_pycsp3(timeout=60, optima=5) is OPTIMUM, bound(), value(y), value(dish), x.values[1][1])
print(sorted([*values(x, sol=i)] for i in range(n_solutions())))
satisfy(y > 0)
print(solve_pycsp3() is UNSAT, status() is UNSAT, solution())
"""


@pytest.mark.skipif(not find_spec("pycsp3"), reason="needs pycsp3")
def test_values_and_the_bound_are_where_pycsp3_looks_and_no_file_is_left(tmp_path):
    command = [sys.executable, write(tmp_path / "model.py", MODEL)]
    run = subprocess.run(
        command, cwd=tmp_path, env=environment(), capture_output=True, text=True, timeout=PATIENCE
    )
    expected = ["True 6 None", "True 6", "True -2 -2 pie None", "[[2, 0, 1], [2, 1, 0]]", "True True None"]
    assert run.stdout.splitlines() == expected, run.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["model.py"]


RUNNER = """
import sys
from pycsp3 import *
from pycsp3.solvers.solver import SolverProcess

class Pmp(SolverProcess):
    def parse_general_options(self, *options):
        return "--format=competition"

x = VarArray(size=2, dom=range(5))
satisfy(x[0] < x[1])
maximize(x[0])
runner = Pmp(name="pmp", command=f"{sys.executable} -m pmp_cli solve", cp=None)
print(runner.solve(compile(), "[ace]") is OPTIMUM, runner.bound, values(x))
"""


@pytest.mark.skipif(not find_spec("pycsp3"), reason="needs pycsp3")
def test_the_runner_of_pycsp3_finds_the_cost(tmp_path):
    command = [sys.executable, write(tmp_path / "model.py", RUNNER)]
    run = subprocess.run(
        command, cwd=tmp_path, env=environment(), capture_output=True, text=True, timeout=PATIENCE
    )
    assert run.stdout.splitlines()[-1:] == ["True 3 [3, 4]"], run.stderr
