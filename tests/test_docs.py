"""Run every `sh` and `python` example of the README and the manual.

An `output` block right after an `sh` block is what that must print.
"""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.cli.processes import PMP, ROOT, environment, running

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *)```(sh|python)\n(.*?)^\1```(?:\s*```output\n(.*?)^```)?", re.MULTILINE | re.DOTALL)
SET_UP = re.compile(r"^(\w+=\S* +)*((python3? +)?(\./|-m )?scripts[/.]|pip install)(.*\\\n)*.*", re.MULTILINE)
PAGE_SECONDS = 180


def examples(text):
    """Each block as (language, code, what it prints if the page shows that), less the commands that set up,
    test or benchmark the project. `scripts/pmp` is `pmp` without its set-up."""
    for indent, language, block, shown in BLOCK.findall(text):
        code = re.sub(f"^{indent}", "", block, flags=re.MULTILINE)
        if language == "sh":
            code = SET_UP.sub("", re.sub("^scripts/pmp ", "pmp ", code, flags=re.MULTILINE))
        if code.strip():
            yield language, code, shown


def test_only_set_up_commands_are_skipped():
    page = "```sh\npip install .\nA=1 python -m scripts.a \\\n  --b\nscripts/pmp info scripts/c\n```\n"
    [(language, code, shown)] = examples(page + "\n```output\nyes\n```\n```text\nno\n```\n")
    assert (language, code.strip(), shown) == ("sh", "pmp info scripts/c", "yes\n")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(examples(page.read_text()))], ids=lambda p: p.name
)
def test_examples_run(page, tmp_path, instances):
    """A page's examples share a folder, and its Python examples are one program."""
    folder, tools = tmp_path / "work", tmp_path / "bin"
    shutil.copytree(instances, folder / "instances")
    tools.mkdir()
    for name, command in {"pmp": PMP, "python": [sys.executable], "python3": [sys.executable]}.items():
        (tools / name).write_text(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n')
        (tools / name).chmod(0o755)
    env = environment(PATH=f"{tools}:{environment()['PATH']}")
    blocks = list(examples(page.read_text()))
    commands = [(["bash", "-ec", code], shown) for language, code, shown in blocks if language == "sh"]
    if program := "\n".join(code for language, code, _ in blocks if language == "python"):
        commands.append(([sys.executable, "-c", program], ""))
    for command, shown in commands:
        with running(command, cwd=folder, env=env, stdin=subprocess.DEVNULL) as process:
            printed, errors = process.communicate(timeout=PAGE_SECONDS)
        # A failure early in a pipeline shows only in what it prints.
        failed = process.returncode != 0 or re.search("pmp: error|Traceback|command not found", errors)
        assert not failed, f"{command[-1]}\n{errors}"
        assert printed == shown or not shown, command[-1]
