"""Any sequence of calls, forks and copies gives what a PySAT solver gives."""

import copy
import os
import pickle

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

import pmp_cli

pysat = pytest.importorskip("pysat.solvers")

literals = st.builds(int.__mul__, st.integers(1, 7), st.sampled_from([-1, 1]))
clauses = st.lists(literals, min_size=1, max_size=5)
assumptions = st.lists(literals, max_size=3)
which = st.integers(0, 3)


class Pair:
    def __init__(self, ours, given):
        self.ours, self.given = ours, list(given)
        self.theirs = pysat.Solver(bootstrap_with=given)

    def add(self, clause):
        self.given.append(clause)
        self.ours.add_clause(clause)
        self.theirs.add_clause(clause)

    def solve(self, assumed, method="solve"):
        answer = getattr(self.ours, method)(assumed)
        assert answer is self.theirs.solve(assumed)
        model, core = self.ours.get_model(), self.ours.get_core()
        if answer:
            assert list(map(abs, model)) == list(range(1, self.ours.nof_vars() + 1)) and core is None
            assert set(assumed) <= set(model) and self.theirs.solve(model)
        else:
            assert model is None and set(core or ()) <= set(assumed) and not self.theirs.solve(core or [])


class Machine(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.pairs = [Pair(pmp_cli.Solver(name="m22"), [])]
        self.forks = 0

    def pick(self, index):
        return self.pairs[index % len(self.pairs)]

    @rule(index=which, formula=st.lists(clauses, min_size=1, max_size=4))
    def add(self, index, formula):
        for clause in formula:
            self.pick(index).add(clause)

    @rule(index=which, clause=clauses)
    def add_and_ask(self, index, clause):
        """A solver that has searched may know more than propagation does, but neither may be wrong."""
        pair = self.pick(index)
        pair.given.append(clause)
        pair.theirs.add_clause(clause)
        stands = pair.ours.add_clause(clause, no_return=False)
        assert stands is True or (stands is False and not pair.theirs.solve())
        assert stands <= pysat.Solver().append_formula(pair.given, no_return=False)

    @rule(index=which, assumed=assumptions, method=st.sampled_from(["solve", "solve_limited"]))
    def solve(self, index, assumed, method):
        self.pick(index).solve(assumed, method)

    @rule(index=which, assumed=assumptions)
    def propagate(self, index, assumed):
        pair = self.pick(index)
        stands, derived = pair.ours.propagate(assumed)
        if pair.theirs.solve():
            fresh = pysat.Solver(bootstrap_with=pair.given)
            expected, literals = fresh.propagate(assumed)
            assert stands == expected and (not stands or set(derived) == set(literals))

    @rule(index=which, phases=assumptions)
    def set_phases(self, index, phases):
        self.pick(index).ours.set_phases(phases)

    @rule(index=which, assumed=assumptions, most=st.sampled_from([1, 5, 200]))
    def enumerate(self, index, assumed, most):
        pair = self.pick(index)
        for count, model in enumerate(pair.ours.enum_models(assumed), 1):
            assert set(assumed) <= set(model) and pair.theirs.solve(model)
            pair.given.append([-literal for literal in model])
            pair.theirs.add_clause(pair.given[-1])
            if count == most:
                return
        assert not pair.theirs.solve(assumed)

    @rule(
        index=which, how=st.sampled_from([copy.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))])
    )
    def duplicate(self, index, how):
        pair = self.pick(index)
        self.pairs.append(Pair(how(pair.ours), pair.given))

    @rule(index=which)
    def delete(self, index):
        self.pick(index).ours.delete()

    @precondition(lambda self: self.forks < 1)  # Each starts a process.
    @rule(index=which, clause=clauses, assumed=assumptions)
    def fork(self, index, clause, assumed):
        self.forks += 1
        pair = self.pick(index)
        if not (child := os.fork()):
            try:
                pair.add(clause)
                pair.solve(assumed)
                pair.ours.delete()
                os._exit(0)
            finally:
                os._exit(1)
        pair.solve([-literal for literal in clause])
        assert os.waitpid(child, 0)[1] == 0
        pair.solve([-literal for literal in clause])

    @invariant()
    def no_clause_crosses_over(self):
        assert [pair.ours.nof_clauses() for pair in self.pairs] == [len(pair.given) for pair in self.pairs]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_it_agrees_with_pysat(library):
    quick = settings(max_examples=12, stateful_step_count=30, deadline=None, derandomize=True, database=None)
    run_state_machine_as_test(Machine, settings=quick)
