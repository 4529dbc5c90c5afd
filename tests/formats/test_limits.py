"""A few bytes that declare something huge are refused within a cap on memory and processor time."""

import bz2
import gzip
import lzma
import os
import re
import resource

import pytest
import zstandard

from pmp_cli import limits
from pmp_cli.errors import UnsupportedError
from pmp_cli.formats import read
from tests.cli.processes import ROOT, pmp

MEMORY_CAP = 300 << 20
SECONDS_CAP = 20
XCSP3 = '<instance format="XCSP3" type="CSP"><variables>{}</variables><constraints/></instance>'


def capped():
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS_CAP, SECONDS_CAP))
    if "asan" not in os.environ.get("LD_PRELOAD", ""):  # The sanitizer reserves terabytes.
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))


def refusal(tmp_path, data, **env):
    (tmp_path / "input").write_bytes(data)
    run = pmp("solve", tmp_path / "input", env=env, preexec_fn=capped)
    assert run.returncode == 2
    (line,) = run.stderr.splitlines()
    return line


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p cnf 1000000000000 1\n1 0\n", "PMP_MAX_VARIABLES"),
        (f"p cnf 1 1\n-{'9' * 5000} 0\n", "PMP_MAX_VARIABLES"),
        ("p cnf 1 1000000000000\n1 0\n", "only 1"),
        ("p edge 2000000000 0\n", "PMP_MAX_VARIABLES"),
        ("e 1 2000000000\n", "PMP_MAX_VARIABLES"),
        ("p edge 1 0\nf 1 1000000000000\n", "PMP_MAX_DOMAIN_SIZE"),
        ("18\np edge 40000000 1\n\0\x01", "cut short"),
        (XCSP3.format('<array id="x" size="[1000000][1000000]">0 1</array>'), "PMP_MAX_VARIABLES"),
    ],
    ids=lambda text: text[:24].encode("unicode_escape").decode(),
)
def test_huge_declarations(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text.encode())


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zstandard.compress])
def test_a_bomb_is_refused_in_less_memory_than_the_limit(tmp_path, pack):
    bomb = pack(b" " * (1 << 22)) * 100
    assert "PMP_MAX_INPUT_BYTES" in refusal(tmp_path, bomb, PMP_MAX_INPUT_BYTES=str(MEMORY_CAP))


def test_limits_can_be_moved(monkeypatch):
    monkeypatch.setenv("PMP_MAX_VARIABLES", "5")
    assert read(b"p cnf 5 0").variables == 5
    with pytest.raises(UnsupportedError, match="line 2: 6 variables is past the limit of 5"):
        read(b"p cnf 5 1\n6 0")
    monkeypatch.setenv("PMP_MAX_VARIABLES", "1e12")
    with pytest.raises(UnsupportedError, match="cannot number"):
        read(b"p cnf 2147483648 0")


def test_the_manual_lists_every_limit_with_its_default():
    rows = re.findall(r"^\| `(PMP_MAX_\w+)` \| ([\d,]+) \|", (ROOT / "docs" / "formats.md").read_text(), re.M)
    stated = {variable: int(default.replace(",", "")) for variable, default in rows}
    defined = [value for value in vars(limits).values() if isinstance(value, limits.Limit)]
    assert stated == {limit.variable: limit.default for limit in defined}
