import multiprocessing
from contextlib import closing

from pmp_cli.answers.questions import Question
from pmp_cli.batch import stream_tasks
from pmp_cli.batch.solving import solve_file, watcher
from pmp_cli.batch.solving.items import Interim
from pmp_cli.batch.solving.task import Settings, SolveTask
from pmp_cli.cli.solve.destinations import ResultStream
from pmp_cli.cli.solve.reporter import Reporter
from pmp_cli.options import Options
from tests.cli.processes import dense_graph, records


def test_the_best_solution_survives_the_death_of_its_worker(tmp_path, capfd, monkeypatch):
    monkeypatch.setattr(watcher, "INTERIM_SECONDS", 0)
    edges = dense_graph(tmp_path / "a.col")
    task = SolveTask(
        0, str(tmp_path / "a.col"), Settings(Question(Options(timeout=60)), "json", report_interims=True)
    )
    with closing(ResultStream(str(tmp_path / "answer"), [str(tmp_path / "a.col")])) as results:
        reporter = Reporter(results, None, None, files=1, several=True, quiet=False, show_progress=False)
        reporter.start(task)
        for _, item in stream_tasks(solve_file, [task]):
            if isinstance(item, Interim):
                for worker in multiprocessing.active_children():
                    worker.kill()
            reporter.receive(task, item)
        reporter.conclude()
    (record,) = records((tmp_path / "answer").read_text())
    assert all(record["assignment"][a - 1] != record["assignment"][b - 1] for a, b in edges)
    assert (record["cost"], record["reason"]) == (max(record["assignment"]), "canceled")
    assert "the worker was killed" in capfd.readouterr().err
