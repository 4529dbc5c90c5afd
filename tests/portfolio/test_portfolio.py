"""The portfolio, on subsolvers that only pretend to work."""

import itertools
import math
import random
import threading
import time

import numpy as np
import pytest

from pmp_cli import Options, from_clauses
from pmp_cli.errors import LibraryLost
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.monitor import Monitor
from pmp_cli.portfolio.patience import Patience
from pmp_cli.portfolio.portfolio import Portfolio
from pmp_cli.portfolio.report import Report
from pmp_cli.portfolio.subsolver import Subsolver
from pmp_cli.stopping import Stopped, checkpoint, stop_when

SIZE = 40
GRAPH = from_clauses([], SIZE, soft=[[-v] for v in range(1, SIZE + 1)])  # The cost is the sum of the values.


class Fake(Subsolver):
    """Calls `act` after each slice of work, and yields what that returns."""

    def __init__(self, name, act=lambda self: None, **settings):
        self.name, self.act = name, act
        vars(self).update(settings)

    def steps(self):
        while True:
            self.run.work += self.run.allowance
            yield self.act(self)


def one_better(self):
    values = np.ones(SIZE, np.int64) if self.best.values is None else self.best.values.copy()
    if values.any():
        values[random.Random(self.run.next_seed()).choice(np.flatnonzero(values).tolist())] = 0
    return Report(self.name, values=values)


def solved(subsolvers, sweep_work=1e6, monitor=None, **options):
    best, context = Incumbent(GRAPH, GRAPH.objective), Context(Options(**options), monitor or Monitor())
    Portfolio(subsolvers, best, context).solve(sweep_work and Patience(sweep_work))
    return best, {name: row.share for name, row in context.monitor.efforts.items()}


@pytest.mark.parametrize("jobs", [1, 2, 8])
def test_work_follows_the_weights(jobs):
    _, work = solved([Fake("a", prior=3), Fake("b", prior=1)], attempts=6, jobs=jobs)
    assert work["a"] / work["b"] == pytest.approx(3, rel=0.2)
    assert work["a"] + work["b"] == pytest.approx(jobs * 630e6, rel=0.15)


def test_a_subsolver_starts_once_it_has_saved_for_its_set_up():
    def work(setup):
        return solved([Fake("a"), Fake("b", setup=setup)], attempts=4)[1]

    assert 20e6 < work(50e6)["b"] < 40e6
    assert "b" not in work(100e6)


def test_one_that_cannot_be_copied_leaves_its_cores_to_the_others():
    _, work = solved([Fake("a", prior=100, copies=1), Fake("b")], attempts=4, jobs=64)
    assert work["b"] / work["a"] == pytest.approx(63, rel=0.1)


def test_work_moves_to_the_one_that_gains():
    def rarely(self):
        return one_better(self) if self.run.work > 5e6 * (SIZE + 1 - (self.best.cost or SIZE)) else None

    best, work = solved([Fake("a", rarely, prior=1 / 64), Fake("b")], attempts=6)
    assert best.cost < 10 and work["a"] > work["b"] / 8


@pytest.mark.parametrize("jobs", [2, 5, 16])
def test_a_seed_repeats_however_fast_the_threads_are(jobs):
    def course(seed):
        seen = []

        def erratic(self):
            time.sleep(random.SystemRandom().random() / 500)
            self.run.work += self.run.next_seed() % 10**7
            return one_better(self) if self.run.next_seed() % 3 == 0 else None

        best = Incumbent(GRAPH, GRAPH.objective, lambda now, _: seen.append((now.stage, *now.values)))
        subsolvers = [
            Fake("a", erratic, prior=3),
            Fake("b", erratic, copies=1),
            Fake("c", erratic, setup=2e7),
        ]
        context = Context(Options(jobs=jobs, seed=seed))
        Portfolio(subsolvers, best, context).solve(until=lambda: (best.cost or SIZE) < 25)
        return seen

    assert course(1) == course(1) != course(2)
    assert len({stage for stage, *_ in course(1)}) > 1


def test_turns_run_side_by_side_and_on_no_more_cores_than_asked():
    meeting, arrivals, running, most = threading.Barrier(3), itertools.count(), [], []

    def meet(self):
        running.append(self)
        if next(arrivals) < 3:
            meeting.wait(30)
        most.append(len(running))
        running.pop()

    solved([Fake(name, meet) for name in "abcdef"], attempts=2, jobs=3)
    assert max(most) == 3


@pytest.mark.parametrize("jobs", [1, 4])
def test_solutions_and_bounds_are_shared(jobs):
    def bound(self):
        return Report("b", refuted=True) if self.best.cost == 30 else None

    def down_to_30(self):
        return one_better(self) if (self.best.cost or SIZE) > 30 else None

    best, _ = solved([Fake("a", down_to_30), Fake("b", bound)], jobs=jobs)
    assert (best.cost, best.optimal, best.stage) == (30, True, "a")


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_stop_keeps_what_a_turn_has_found_and_leaves_no_thread(jobs):
    cancel, threads = threading.Event(), threading.active_count()

    class Slow(Fake):
        def steps(self):
            yield one_better(self)
            cancel.set()
            checkpoint()

    best = Incumbent(GRAPH, GRAPH.objective)
    with pytest.raises(Stopped), stop_when(cancel=cancel):
        Portfolio([Slow("a", copies=1), Fake("b")], best, Context(Options(jobs=jobs))).solve()
    assert best.cost == SIZE - 1 and threading.active_count() == threads


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_fault_reaches_the_caller(jobs):
    with pytest.raises(ZeroDivisionError):
        solved([Fake("a"), Fake("b", lambda self: 1 / 0)], jobs=jobs)


def test_progress_is_shown_in_the_callers_thread():
    threads = set()
    monitor = Monitor(lambda _: threads.add(threading.get_ident()))
    solved([Fake("a", lambda self: self.run.report("a"))], monitor=monitor, attempts=3, jobs=4)
    assert threads == {threading.get_ident()}


def lost(self):
    raise LibraryLost("gone")


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_lost_library_is_reported_at_once_and_an_endless_run_then_ends(jobs):
    heard = []
    monitor = Monitor(warned=lambda text: heard.append((text, monitor.attempts)))
    subsolvers = [Fake("a"), Fake("b", lost, proves=True), Fake("c", lost, proves=True)]
    solved(subsolvers, 1e4, monitor, attempts=0, jobs=jobs)
    [(text, attempt)] = heard
    assert text == "gone; the other searches went on" and attempt < monitor.attempts == 11
    with pytest.raises(LibraryLost):
        solved(subsolvers[1:], jobs=jobs)


class Closing(Fake):
    """Raises the bound whenever its work has doubled, by a part of the gap."""

    part = 0

    def steps(self):
        yield Report(self.name, values=np.ones(SIZE, np.int64), bound=0)
        due = 1e9
        while True:
            self.run.work += 1e8
            if self.run.work < due:
                yield None
                continue
            due *= 2
            yield Report(self.name, bound=self.best.bound + math.ceil(self.part * (SIZE - self.best.bound)))


@pytest.mark.parametrize(("part", "proved"), [(0.5, True), (0.01, False)])
def test_a_default_run_goes_on_only_while_the_gap_closes_fast(part, proved):
    closing = Closing("a")
    closing.part = part
    assert solved([closing], sweep_work=1.5e5)[0].optimal is proved
    assert not solved([closing], sweep_work=1.5e5, attempts=11)[0].optimal
