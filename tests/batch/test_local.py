import multiprocessing
import time
from itertools import count, islice

import pytest

from pmp_cli.batch import WorkerLost, local, run_tasks
from pmp_cli.errors import InputError
from pmp_cli.stopping import Stopped, stop_when
from tests.batch.tasks import square


@pytest.mark.parametrize("fork", {local.FORK, False})
def test_a_death_costs_one_task(monkeypatch, fork):
    monkeypatch.setattr(local, "FORK", fork)
    values = dict(run_tasks(square, range(30), jobs=2))
    assert isinstance(values.pop(13), WorkerLost)
    assert values == {number: number**2 for number in range(30) if number != 13}


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_exception_reaches_the_caller(jobs):
    with pytest.raises(InputError, match="numbers:3: negative"):
        list(run_tasks(square, [1, -1, 2], jobs))
    assert multiprocessing.active_children() == []


def test_tasks_are_drawn_as_needed_and_closing_ends_the_workers():
    stream = run_tasks(square, count(100), jobs=2)
    assert all(value == task**2 for task, value in islice(stream, 5))
    stream.close()
    assert multiprocessing.active_children() == []


def test_a_deadline_ends_tasks_that_reach_no_checkpoint():
    with pytest.raises(Stopped), stop_when(0.05):
        list(run_tasks(time.sleep, [600, 600], jobs=2))
    assert multiprocessing.active_children() == []
