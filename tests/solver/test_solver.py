import copy
import multiprocessing
import os
import pickle
import random
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pmp_cli
from pmp_cli.cdcl import pool
from pmp_cli.cdcl.solver import Cdcl
from pmp_cli.experiments.generators import random_ksat
from tests.cli.processes import environment
from tests.formulas import models, pigeons, random_clauses


def test_incremental_calls_against_brute_force(library):
    answers = set()
    for seed in range(4):
        rng, clauses = random.Random(seed), [[8, -8]]
        with pmp_cli.Solver(bootstrap_with=clauses) as solver:
            for clause in random_clauses(rng, 8, 45):
                clauses.append(clause)
                solver.add_clause(clause)
                assumed = random_clauses(rng, 8, 1)[0]
                expected = models(clauses + [[literal] for literal in assumed], 8)
                answers.add(bool(expected))
                assert solver.solve(assumed) is bool(expected)
                if expected:
                    assert tuple(solver.get_model()) in expected and solver.get_core() is None
                else:
                    core = solver.get_core() or []
                    assert set(core) <= set(assumed) and not models(clauses + [[x] for x in core], 8)
                    assert solver.get_model() is None
    assert answers == {True, False}


def test_every_model_is_listed_once():
    clauses = random_clauses(random.Random(1), 7, 15)
    with pmp_cli.Solver(clauses) as solver:
        assert sorted(map(tuple, solver.enum_models())) == sorted(models(clauses, 7))
    assert list(pmp_cli.Solver().enum_models()) == [[]]
    assert pmp_cli.Solver([[1], []]).solve() is False


def test_a_large_random_formula_goes_to_message_passing():
    solver = pmp_cli.Solver(random_ksat(3, 5000, 4.1, 1).constraints[0].literals.reshape(-1, 3))
    assert solver.solve([-7]) and solver.stage.startswith("psp") and solver.get_model()[6] == -7


def test_a_call_that_runs_out_of_time_leaves_a_usable_solver():
    with pmp_cli.Solver([[*clause, 500] for clause in pigeons(14)], timeout=1) as solver:
        assert solver.solve([-500]) is None
        assert solver.solve([500]) is True


@pytest.mark.parametrize("clause", [[1, 0], [1.5], 3, ["1"]])
def test_bad_literals_are_refused(clause):
    with pytest.raises(pmp_cli.InputError, match="literals"):
        pmp_cli.Solver().add_clause(clause)
    with pytest.raises(pmp_cli.InputError, match="literals"):
        pmp_cli.Solver([[1]] * 50 + [clause])


def test_every_kind_of_formula_gives_the_same_clauses():
    clauses = random_clauses(random.Random(4), 8, 25)
    cnf = pytest.importorskip("pysat.formula").CNF(from_clauses=clauses)
    for formula in clauses, iter(clauses), np.array(clauses), list(np.array(clauses)), cnf:
        solver = pmp_cli.Solver(formula)
        assert solver.nof_clauses() == 25 and set(map(tuple, solver.enum_models())) == models(clauses, 8)
    assert pmp_cli.Solver([*clauses, []]).solve() is False
    with pytest.raises(pmp_cli.UnsupportedError, match="PMP_MAX_VARIABLES"):
        pmp_cli.Solver([*clauses, [2**70]])


def test_a_boolean_formula_of_pysat_gives_all_its_clauses():
    formulas = pytest.importorskip("pysat.formula")
    x, y = formulas.Atom("x"), formulas.Atom("y")
    assert pmp_cli.Solver(bootstrap_with=(x | y) & ~x).solve() is True
    assert pmp_cli.Solver(bootstrap_with=(x | y) & ~x & ~y).solve() is False


def test_later_easy_calls_on_a_large_random_formula_go_to_the_library():
    solver = pmp_cli.Solver(random_ksat(3, 5000, 2.5, 1).constraints[0].literals.reshape(-1, 3))
    stages = [solver.solve([literal]) and solver.stage for literal in (1, 2, -2)]
    assert stages[0] != "cdcl" and stages[1:] == ["cdcl", "cdcl"]


def test_a_call_sends_only_what_is_new(monkeypatch):
    sent, add = [], Cdcl.add_ended
    monkeypatch.setattr(Cdcl, "add_ended", lambda cdcl, new: sent.append(new.tolist()) or add(cdcl, new))
    solver = pmp_cli.Solver([[1, 2], [3]])
    assert solver.solve() and solver.solve([1])
    solver.add_clause([-1])
    assert solver.solve()
    assert sent == [[1, 2, 0, 3, 0], [-1, 0]]


def test_assumptions_that_propagation_refutes_need_no_library(hosts):
    solver = pmp_cli.Solver([[-1, 2], [-2, -3, 4], [-4, -5, -6], [5]])
    assert solver.solve([7, 1, 5, 3, 8, 6]) is False and solver.get_core() == [1, 3, 6]
    assert solver.stage == "presolve" and not hosts
    assert solver.propagate([1, 3]) == (True, [1, 2, 3, 4, -6])
    assert solver.add_clause([1], no_return=False) is True
    assert solver.append_formula([[3], [6]], no_return=False) is False


def test_a_false_model_is_caught(monkeypatch):
    monkeypatch.setattr(Cdcl, "add_ended", lambda *_: None)
    solver = pmp_cli.Solver(pigeons(2))
    with pytest.raises(AssertionError, match="false solution"):
        solver.solve()


def test_enumeration_follows_projections_assumptions_and_clauses_added_on_the_way():
    clauses = random_clauses(random.Random(3), 8, 14)
    expected = {(model[4], model[1], model[2]) for model in models([*clauses, [3]], 8)}
    found = list(pmp_cli.Solver(clauses).enum_models([3], projection=[5, 2, 3]))
    assert sorted(map(tuple, found)) == sorted(expected)
    solver = pmp_cli.Solver(clauses)
    listing = solver.enum_models()
    first = next(listing)
    solver.add_clause([-first[0]])
    solver.add_clause([-first[1]])
    assert set(map(tuple, listing)) == models([*clauses, [-first[0]], [-first[1]]], 8)


def test_most_models_need_no_call_to_the_library():
    solver = pmp_cli.Solver([list(range(1, 9))])
    stages = [solver.stage for _ in solver.enum_models()]
    assert len(stages) == 255 and stages.count("backtracking") > 240 and solver.stage == "cdcl"


def test_the_arguments_of_pysat():
    for solver in (
        pmp_cli.Solver(name="g3", bootstrap_with=[[-1]], use_timer=True, incr=True),
        pmp_cli.Solver("g3", [[-1]], True),
        pmp_cli.Solver("cadical153", bootstrap_with=[[-1]], use_timer=True),
    ):
        assert solver.solve(assumptions=[]) and 0 < solver.time() == solver.time_accum()
        solver.get_model().clear()
        assert solver.get_model() == [-1] and solver.get_status() is True


def test_every_method_of_pysat_is_there_or_says_what_is_missing():
    theirs = pytest.importorskip("pysat.solvers").Solver
    if not hasattr(theirs, "apply_jw"):
        pytest.skip("early releases have experimental methods that are gone since")
    assert [name for name in vars(theirs) if name[0] != "_" and not hasattr(pmp_cli.Solver, name)] == []
    with pytest.raises(NotImplementedError, match="no add_atmost: encode"):
        pmp_cli.Solver().add_atmost([1, 2], 1)


def test_phases_are_followed_where_they_can_be():
    solver = pmp_cli.Solver([[1, 2], [-1, -2]])
    for phases in [1, -2, 3, -4], [-1, 2, -3, 4]:
        solver.set_phases(phases)
        assert solver.solve() and solver.get_model() == phases
    solver.set_phases([1, 2, 3, 4])
    assert solver.solve([-1]) and solver.get_model() == [-1, 2, 3, 4]


def test_budgets_and_interrupts_end_only_limited_calls(library):
    solver = pmp_cli.Solver([[*clause, 500] for clause in pigeons(14)])
    for budget in solver.conf_budget, solver.prop_budget:
        budget(200)
        assert solver.solve_limited([-500]) is None and solver.get_status() is None
        budget(-1)
    threading.Timer(0.1, solver.interrupt).start()
    assert solver.solve_limited([-500], expect_interrupt=True) is None
    assert solver.solve_limited([500]) is None and solver.solve([500])
    solver.clear_interrupt()
    assert solver.solve_limited([500])


def test_an_outside_checker_accepts_its_proof():
    pytest.importorskip("pysat")
    from tests.driver.test_proofs import accepted

    solver = pmp_cli.Solver(bootstrap_with=pigeons(4), with_proof=True)
    assert solver.solve() is False and accepted(pigeons(4), "\n".join(solver.get_proof()).encode())
    assert pmp_cli.Solver().get_proof() is None


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))])
def test_a_copy_shares_nothing(duplicate):
    solver = pmp_cli.Solver([[1, 2]])
    assert solver.solve([1, -2])
    other = duplicate(solver)
    assert other.get_model() == [1, -2]
    other.add_clause([-1])
    assert other.solve([1]) is False and solver.solve([1]) is True


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_worker_shares_nothing():
    def work():
        solver.add_clause([-1])
        os._exit(solver.solve([1]) is not False)

    solver = pmp_cli.Solver([[1, 2]])
    assert solver.solve()
    worker = multiprocessing.get_context("fork").Process(target=work)
    worker.start()
    worker.join()
    assert worker.exitcode == 0 and solver.solve([1])


def test_solvers_in_threads_keep_their_own_clauses():
    solvers = [
        pmp_cli.Solver([[number], *random_clauses(random.Random(0), 9, 5)]) for number in range(10, 22)
    ]
    with ThreadPoolExecutor(3) as threads:
        for refuted in range(10, 22):
            calls = [threads.submit(solver.solve, [-refuted]) for solver in solvers]
            assert [call.result() for call in calls] == [number != refuted for number in range(10, 22)]


def test_many_live_solvers_need_few_descriptors():
    program = """if True:
        import resource, pmp_cli
        resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32))
        solvers = [pmp_cli.Solver([[number]]) for number in range(1, 300)]
        assert [solver.solve([-7]) for solver in solvers].count(False) == 1
    """
    subprocess.run([sys.executable, "-W", "error", "-c", program], env=environment(), check=True)


def test_a_lost_library_is_reported_and_replaced():
    solver = pmp_cli.Solver([[1, 2]])
    assert solver.solve()
    for process in list(pool._locks):
        if process.alive:
            os.kill(process.pid, signal.SIGKILL)
    with pytest.warns(RuntimeWarning, match="killed by signal 9"):
        assert solver.solve([-1])
    for process in list(pool._locks):
        process.close()
    assert solver.solve([-2]) and solver.stage == "cdcl"


@pytest.mark.parametrize("cause", ["no CDCL library", "PMP_MAX_ENCODING_SIZE"])
def test_without_the_library_it_answers_what_the_other_searches_can(monkeypatch, cause):
    if cause == "no CDCL library":
        monkeypatch.setattr("pmp_cli.cdcl.solver.installed", list)
    else:
        monkeypatch.setenv(cause, "3")
    monkeypatch.setattr("pmp_cli.decision.problem.Decision.sweep_work", 100)  # It gives up sooner.
    solver = pmp_cli.Solver([[1, 2, 3], [1, -2, 3], [-1, 2, 3], [-1, -2, 3]])
    with pytest.warns(RuntimeWarning, match=cause) as caught:
        assert solver.solve() and solver.solve([1]) and solver.stage != "cdcl"
    assert len(caught) == 1 and caught[0].filename == __file__
    with pytest.raises(pmp_cli.PmpError, match=cause):
        solver.solve([-3])
