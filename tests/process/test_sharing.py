import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from pmp_cli.process.sharing import shared_loop, shared_map, using_threads
from pmp_cli.stopping import Stopped, stop_when

pytestmark = pytest.mark.usefixtures("short_spans")


@pytest.mark.parametrize("count", [0, 1, 2, 7, 1000])
def test_spans_cover_a_loop_once_and_in_order(count):
    with using_threads(3):
        spans = shared_loop(range, count, 1000)
    assert [step for span in spans for step in span] == list(range(count))
    assert len(spans) == max(1, min(count, 12))


def test_pieces_run_side_by_side_in_threads_that_end_with_the_block():
    before, meeting = threading.active_count(), threading.Barrier(3)
    with using_threads(3):
        for _ in range(20):
            assert sorted(shared_map(lambda _: meeting.wait(20), range(3))) == [0, 1, 2]
        assert threading.active_count() <= before + 3
    assert threading.active_count() <= before


def test_a_piece_may_share_its_own_work():
    def row(number):
        return sum(shared_map(lambda column: time.sleep(0.001) or number * column, range(5)))

    with using_threads(2):
        assert shared_map(row, range(8)) == [10 * number for number in range(8)]


@pytest.mark.parametrize("threads", [1, 4])
def test_faults_and_deadlines_reach_the_caller(threads):
    with using_threads(threads), pytest.raises(ZeroDivisionError):
        shared_map(lambda number: 1 / number, range(-20, 20))
    with using_threads(threads), stop_when(0), pytest.raises(Stopped):
        shared_map(abs, range(20))


def test_the_caller_works_alone_if_the_system_has_no_thread(monkeypatch):
    def refuse(*_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(ThreadPoolExecutor, "submit", refuse)
    with using_threads(4):
        assert shared_map(abs, [-1, 2, -3]) == [1, 2, 3]
