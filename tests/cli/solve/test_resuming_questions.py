"""`--resume` keeps an answer only for the same content and the same question."""

import os

from tests.cli.processes import CONTRADICTION, TINY, TRIANGLE, pmp, records, write


def statuses_after(journal, *arguments):
    pmp("solve", *arguments, "--format=json", "-o", journal, "--resume")
    return [record["status"] for record in records(journal.read_text())]


def test_an_edited_instance_is_solved_again_whatever_its_time(tmp_path):
    file, journal = write(tmp_path / "a.cnf", TINY), tmp_path / "results"
    assert statuses_after(journal, file) == ["satisfiable"]
    file.touch()
    assert statuses_after(journal, file) == ["satisfiable"]
    os.utime(write(file, CONTRADICTION), (1, 1))
    assert statuses_after(journal, file) == ["satisfiable", "unsatisfiable"]


def test_each_number_of_colors_is_a_question_of_its_own(tmp_path):
    file, journal = write(tmp_path / "a.col", TRIANGLE), tmp_path / "results"
    for options in (["-k3"], ["-k2"], [], ["-k3"], []):
        statuses = statuses_after(journal, file, *options)
    assert statuses == ["satisfiable", "unsatisfiable", "satisfiable"]
