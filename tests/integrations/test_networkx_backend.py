import subprocess
import sys
import tomllib

from tests.cli.processes import ROOT, environment

PROGRAM = """
import sys, networkx
assert "pmp_cli.api" not in sys.modules and "numpy" not in sys.modules
assert "pmp" in networkx.greedy_color.backends and "fewest colors" in networkx.greedy_color.__doc__
crown = networkx.Graph(((a, 0), (b, 1)) for a in range(4) for b in range(4) if a != b)
for _ in range(2):  # The second call meets NetworkX's cache.
    coloring = networkx.greedy_color(crown, backend="pmp", seed=1)
assert all(coloring[a] != coloring[b] for a, b in crown.edges)
print(sorted(set(coloring.values())))
networkx.config.backend_priority.algos = ["pmp"]
print(len(set(networkx.greedy_color(crown, lambda graph, _: sorted(graph)).values())))
sys.modules["pmp_cli.integrations.coloring"] = None  # A plain call must not come here.
networkx.greedy_color(crown)
"""


def test_networkx_lists_the_backend_and_loads_pmp_only_when_asked(tmp_path):
    groups = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]
    (folder := tmp_path / "pmp_cli-0.dist-info").mkdir()
    (folder / "METADATA").write_text("Name: pmp-cli\nVersion: 0\n")
    (folder / "entry_points.txt").write_text("".join(f"[{g}]\npmp = {groups[g]['pmp']}\n" for g in groups))
    run = subprocess.run(
        [sys.executable, "-c", PROGRAM], cwd=tmp_path, env=environment(), capture_output=True, text=True
    )
    assert (run.stdout, run.stderr) == ("[0, 1]\n4\n", "")
