import re

from click.testing import CliRunner

from scripts.benchmarks.encoded import main


def test_a_row_has_seconds_for_a_verdict_and_none_without():
    arguments = ["algebra", "--match", "pigeonhole*ladder*", "--limit", "60", "--peer", "idle=true {file}"]
    run = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert run.exit_code == 0
    assert re.search(r"^\| pigeonhole -n 25, ladder, 60 s \| \d+\.\d\d \| no \|$", run.stdout, re.MULTILINE)
