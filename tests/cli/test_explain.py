import json
import signal
import time
from itertools import combinations
from pathlib import Path

from tests.cli.processes import DAMAGED, PMP, TINY, TRIANGLE, needs_proc, pmp, running, write


def test_a_set_in_text_and_json():
    formula = "p cnf 3 4\n1 0\n2 3 0\n-1 2 0\nx 1 2 0\n"
    run = pmp("explain", input=formula)
    assert run.returncode == 0 and run.stdout.splitlines() == [
        "c file: <stdin>",
        "c 3 of the 4 constraints cannot hold together, and none can be dropped",
        "s UNSATISFIABLE",
        "clause 1: 1 0",
        "clause 3: -1 2 0",
        "XOR 1: x 1 2 0",
    ]
    record = json.loads(pmp("explain", "-k", 2, "--format", "json", input=TRIANGLE).stdout)
    assert (record["status"], record["minimal"], record["colors"]) == ("unsatisfiable", True, 2)
    assert [(member["kind"], member["number"]) for member in record["constraints"]] == [
        ("vertex", v) for v in (1, 2, 3)
    ]


def test_exit_codes_without_a_set():
    solved, damaged, uncounted = (pmp("explain", input=text) for text in (TINY, DAMAGED, TRIANGLE))
    assert solved.returncode == 1 and "s SATISFIABLE" in solved.stdout
    assert (damaged.returncode, damaged.stdout) == (2, "") and "<stdin>:2:" in damaged.stderr
    assert uncounted.returncode == 2 and "-k" in uncounted.stderr
    late = pmp("explain", "--timeout", 1e-9, input=TINY)
    assert late.returncode == 1 and "out of time" in late.stdout


@needs_proc
def test_a_signal_prints_the_set_so_far(tmp_path):
    """Presolve refutes the pigeons at once. Each clause is there three times, which is slow to sort out."""
    holes = 14
    pigeons = [[p * holes + h + 1 for h in range(holes)] for p in range(holes + 1)]
    clauses = pigeons + [[-a[h], -b[h]] for a, b in combinations(pigeons, 2) for h in range(holes)]
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses * 3]
    path = write(tmp_path / "pigeons.cnf", f"p cnf {holes * (holes + 1)} {len(lines)}\n" + "\n".join(lines))
    with running([*PMP, "explain", path]) as process:
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        while process.poll() is None and not children.read_text():  # The library starts after the refutation.
            time.sleep(0.01)
        process.send_signal(signal.SIGTERM)
        output, _ = process.communicate(timeout=60)
    assert process.returncode == -signal.SIGTERM
    assert "perhaps not minimal: canceled" in output and output.count("\nclause ") >= len(clauses)
