import os
import pty
import re
import shlex
import signal
from contextlib import suppress

import pytest
from rich.cells import cell_len
from rich.console import Console

from pmp_cli.cli.solve.display import BatchLine, FileLine, layout
from pmp_cli.result import Progress
from tests.cli.processes import ENDLESS, PMP, environment, hopeless, pmp, running


@pytest.mark.parametrize("width", [20, 40, 60, 80, 160])
def test_each_search_takes_one_line_at_any_width(width):
    progress = Progress("psp", 7, 100, 640, 0.125, 42)
    searches = [FileLine("folder/" * 30 + "日本語.cnf", 61, progress), FileLine("[red]\n\x1b.cnf", 1, None)]
    console = Console(width=width, color_system=None)
    with console.capture() as capture:
        console.print(layout(searches, BatchLine(3, 9, "3 solved", 70), width))
    lines = capture.get().splitlines()
    assert len(lines) == 3
    assert max(map(cell_len, lines)) <= width
    assert "\x1b" not in capture.get()
    if width >= 60:
        assert all(part in lines[0] for part in ("7", "640", "γ=0.12", "42", ".cnf", "1:01"))
        assert "[red]" in lines[1]


@pytest.mark.parametrize(("colors", "words"), [(None, "cost 88 bound 15"), (87, "best 88 bound 15")])
def test_a_descent_shows_its_cost_and_bound(colors, words):
    progress = Progress("tabu", 7, 100, 640, 0.125, 42, colors, cost=88, bound=15)
    console = Console(width=80, color_system=None)
    with console.capture() as capture:
        console.print(layout([FileLine("a" * 50, 61, progress)], None, 77))
    assert words in capture.get()


def test_progress_and_a_summary_appear_on_a_terminal_only(tmp_path, tiny):
    arguments = ["solve", tiny, hopeless(tmp_path / "hard.cnf"), *ENDLESS]
    screen, terminal = pty.openpty()
    shown = b""
    with running([*PMP, *arguments], stderr=terminal, env=environment(TERM="xterm")) as process:
        os.close(terminal)
        while "γ=".encode() not in shown or b"1/2 files" not in shown:
            shown += os.read(screen, 4096)
        process.terminate()
        with suppress(OSError):  # How Linux reports that the other end has closed.
            while chunk := os.read(screen, 4096):
                shown += chunk
        assert "\x1b" not in process.stdout.read()
    os.close(screen)
    assert re.search(rb"2 of 2 files in [\d.]+ s: 1 solved, 1 given up\r\n$", shown)
    assert pmp(*arguments, "--timeout", 0.6, env={"FORCE_COLOR": "1"}).stderr == ""


def read_until(screen, wanted=None):
    """What a terminal has been sent up to `wanted`, or else until it is closed."""
    shown = b""
    with suppress(OSError):  # How Linux reports that the other end has closed.
        while (wanted is None or wanted not in shown) and (chunk := os.read(screen, 4096)):
            shown += chunk
    return shown


def test_the_display_is_erased_before_a_result_goes_down_a_pipe(tmp_path):
    screen, terminal = pty.openpty()
    os.mkfifo(
        tmp_path / "late.cnf"
    )  # Its answer is too long for the pipe, so `head` prints while pmp writes.
    script = f"{shlex.join(PMP)} solve late.cnf | head -2"
    streams = {"stdout": terminal, "stderr": terminal, "env": environment(TERM="xterm")}
    with running(["sh", "-c", script], cwd=tmp_path, **streams):
        os.close(terminal)
        shown = read_until(screen, b"starting")
        (tmp_path / "late.cnf").write_text("p cnf 200000 0\n")
        shown += read_until(screen)
    os.close(screen)
    display, answer = shown.split(b"c file: late.cnf")
    assert display.endswith(b"\x1b[2K")
    assert b"\x1b" not in answer


def test_a_terminal_that_hangs_up_costs_no_answer(tmp_path):
    screen, terminal = pty.openpty()
    command = [*PMP, "solve", hopeless(tmp_path / "a.cnf"), *ENDLESS]
    with running(command, stderr=terminal, env=environment(TERM="xterm")) as process:
        os.close(terminal)
        read_until(screen, b"a.cnf")
        os.close(screen)
        process.send_signal(signal.SIGHUP)
        assert "s UNSATISFIED" in process.stdout.read()
