import subprocess
import sys

import pytest

from pmp_cli import from_clauses, read, solve
from scripts.benchmarks import pages, randcsp, tables
from scripts.benchmarks.commands import without_folders
from scripts.benchmarks.explanations import judge_explanation
from scripts.benchmarks.instances import chosen, foreign_coloring, random_row
from scripts.benchmarks.measure import Measurement
from scripts.benchmarks.records import Record, load
from scripts.benchmarks.runner import Plan, run_plan
from scripts.benchmarks.suites import SUITES
from scripts.benchmarks.verdicts import Problem
from tests.cli.processes import environment


def benchmark(folder, *arguments):
    command = [sys.executable, "-m", "scripts.benchmarks", *arguments]
    env = environment(PMP_CORPUS=str(folder))
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, timeout=120)


def outcomes(path):
    return [(record.solver, record.outcome) for record in load([path])]


def peer(name, script):
    return "--peer", f"{name}=sh -c '{script}' {{file}}"


@pytest.mark.parametrize("page", pages.PAGES)
def test_the_tables_of_the_docs_are_those_of_the_saved_results(page):
    assert (pages.ROOT / page).read_text() == pages.rebuilt(pages.ROOT, page)


def test_every_suite_has_a_table_and_saves_only_what_that_shows():
    text = "".join((pages.ROOT / page).read_text() for page in pages.PAGES)
    assert {found[2] for found in pages.BLOCK.finditer(text)} - {"headline"} == set(SUITES)
    for csv in (pages.ROOT / pages.RESULTS).glob("*.csv"):
        assert {record.solver for record in load([csv])} <= SUITES[csv.stem].published
        assert without_folders(csv.read_text()) == csv.read_text()


def test_folders_are_left_out():
    assert without_folders("/a/b/solver -x=/c/d ../e/f 3/4 {file}") == "solver -x=d f 3/4 {file}"


def test_every_kind_of_answer_is_judged(tmp_path):
    (tmp_path / "index.tsv").write_text("path\tstatus\tcolors\ncol/path.col\tSAT\t2\n")
    (tmp_path / "col").mkdir()
    (tmp_path / "col" / "path.col").write_text("p edge 3 2\ne 1 2\ne 2 3\n")
    scripts = {
        "right": ("echo v 1 2 1", "solved"),
        "clash": ("echo v 1 1 2", "wrong"),
        "extra-color": ("echo v 1 2 3", "wrong"),
        "no-values": ("echo s SATISFIABLE", "wrong"),
        "denier": ("echo s UNSATISFIABLE", "wrong"),
        "on-a-terminal": ("test -t 2 && echo s UNKNOWN", "gave up"),
        "misused": ("exit 1", "refused"),
        "crasher": ("kill -ABRT $$", "crash"),
        "late": ("echo v 1 2 1; sleep 60", "timeout"),
    }
    peers = [word for name, (script, _) in scripts.items() for word in peer(name, script)]
    run = benchmark(tmp_path, "run", "a.csv", "--corpus", "col/*", "--limit", "1", "--no-pmp", *peers)
    assert outcomes(tmp_path / "a.csv") == [(name, outcome) for name, (_, outcome) in scripts.items()]
    assert (run.returncode, run.stdout.count("- WRONG"), run.stdout.count("- CRASH")) == (1, 4, 1)

    run = benchmark(tmp_path, "run", "b.csv", "--corpus", "col/*", "--checker", "false")
    assert "outside checker" in run.stdout and outcomes(tmp_path / "b.csv") == [("pmp", "wrong")]


def test_costs_are_recomputed_and_a_false_optimum_is_flagged(tmp_path):
    (tmp_path / "index.tsv").write_text("path\tstatus\tcolors\tcost\na.wcnf\tSAT\t\t2\n")
    (tmp_path / "a.wcnf").write_text("h 1 2 0\n2 -1 0\n3 -2 0\n")
    liar = peer("liar", "echo o 2; echo s OPTIMUM FOUND; echo v 01")
    run = benchmark(tmp_path, "run", "a.csv", "--corpus", "*", "--optimize", *liar)
    assert [record.cost for record in load([tmp_path / "a.csv"])] == ["2", "3"]
    assert "| `pmp` | 1/1 | 0 | 1 | 1 |" in run.stdout and "| 0 better, 1 worse |" in run.stdout
    assert run.returncode == 1 and "WRONG: liar" in run.stdout


def test_a_table_is_measured_round_by_round_and_resumed(tmp_path):
    (tmp_path / "peers.toml").write_text('kissat = "/bin/sh -c true {file}"\nmore = "true {file}"\n')
    arguments = "measure", "algebra", "--peers", "peers.toml", "--results", ".", "--rows", "25*"
    arguments += "--without", "pmp", "--extra", "more", "--extra", "absent", "--instances"
    assert "skipping absent" in benchmark(tmp_path, *arguments, "2").stderr
    before = load([tmp_path / "algebra.csv"])
    assert "| 25 pigeonholes, ladder | 5 | 0/2 | 0/2 |" in benchmark(tmp_path, *arguments, "2").stdout
    assert load([tmp_path / "algebra.csv"]) == before and before[0].command == "sh -c true {file}"
    first, second = before[0].instance, before[-1].instance
    assert first != second and [record.instance for record in before] == [first] * 6 + [second] * 6

    (tmp_path / "peers.toml").write_text('kissat = "false {file}"\n')
    assert "another name" in benchmark(tmp_path, *arguments, "2").stderr


def test_more_instances_keep_the_recorded_seeds():
    row = random_row("ksat:3:50:2")
    (instances,) = chosen([row], 2, [("other", "seed 3"), (row.label, "seed 7")])
    assert instances[0].name == "seed 7" and instances[1].name not in ("seed 3", "seed 7")


def test_a_batch_has_a_checked_record_for_each_file(tmp_path):
    rows = [random_row(f"ksat:3:16:{alpha}")._replace(solvers=("pmp",)) for alpha in (1, 30)]
    records = run_plan(Plan(rows, SUITES["randcsp"].variants, 60, 1, batch=True), tmp_path / "a.csv")
    assert [record.outcome for record in records] == ["solved", "unsatisfiable"]
    assert "| 3-SAT | 60 | 2 | 1 | 1 | 73 | 100 |" in randcsp.scores(records)


@pytest.mark.parametrize("encoder", ["CNFgen", "PySAT seqcounter", "PySAT totalizer"])
def test_the_encoders_of_other_packages_write_the_same_problem(tmp_path, encoder):
    for colors in (4, 5):  # For the complete graph on five vertices.
        foreign_coloring(encoder, 5, 4, colors)(1, tmp_path / "a.cnf")
        assert solve(read(tmp_path / "a.cnf")).solved == (colors == 5)


@pytest.mark.parametrize(
    ("answer", "outcome"),
    [
        (b"v 1 3 0", "unsatisfiable"),
        (b"v 1 2 0", "wrong"),
        (b"v 1 2 3 0", "wrong"),
        (b'{"status": "unsatisfiable", "minimal": true, "constraints": [{"number": 1}]}', "wrong"),
        (b'{"status": "unsatisfiable", "minimal": false, "constraints": []}', "gave up"),
    ],
)
def test_an_explanation_must_be_unsatisfiable_and_minimal(answer, outcome):
    problem = Problem(from_clauses([[1], [2], [-1]]), None, "UNSAT")
    assert judge_explanation(Measurement(1, 1, 0, False, answer, b""), problem, None).outcome == outcome


def test_tables_and_plots_follow_the_saved_results(tmp_path):
    runs = [("pmp", "solved", 1), ("pmp", "solved", 4), ("pmp", "gave up", 0.5), ("slow", "timeout", 10)]
    runs += [("fast", "solved", 2)]
    records = [Record("N=5000", str(at), name, 10, end, time, 7) for at, (name, end, time) in enumerate(runs)]
    assert tables.decided(records).endswith("| 10 | 2/3, 4 s | 0/1, 1 out of time | 1/1, 2 s |\n")
    (tmp_path / pages.RESULTS).mkdir(parents=True)
    lines = (",".join(map(str, row)) + "\n" for row in (Record._fields, *records))
    (tmp_path / pages.RESULTS / "cnf.csv").write_text("".join(lines))
    for page, names in zip(pages.PAGES, (["headline"], ["cnf", "paper"]), strict=True):
        blocks = "".join(f"<!-- table: {name} -->\nStale\n<!-- end of table -->\n" for name in names)
        (tmp_path / page).write_text(f"Before\n{blocks}After\n")
    pages.rebuild(tmp_path)
    readme, benchmarks = ((tmp_path / page).read_text() for page in pages.PAGES)
    assert "| N=5,000 | 10 | 2/3, 4 s | fast: 1/1, 2 s |" in readme
    assert "| N=5,000 | 10 | `pmp` | 2/3 | 0 | 4 | 8.33 | 7 |" in benchmarks and "(cnf.png)" in benchmarks
    assert "Stale" not in benchmarks and "not been measured" in benchmarks and benchmarks.endswith("After\n")
    assert (tmp_path / pages.RESULTS / "cnf.png").read_bytes().startswith(b"\x89PNG")
