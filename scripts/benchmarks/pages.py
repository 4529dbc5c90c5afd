"""The tables in the docs, which stand between `<!-- table: NAME -->` and `<!-- end of table -->`."""

import re
from pathlib import Path

from scripts.benchmarks import tables
from scripts.benchmarks.records import Record, flags, grouped, load, par2
from scripts.benchmarks.suites import SUITES, VARIANTS
from scripts.markdown_table import markdown_table

ROOT = Path(__file__).resolve().parents[2]
RESULTS = Path("docs", "results")
PAGES = ("README.md", "docs/results/README.md")
BLOCK = re.compile(r"(<!-- table: (\S+) -->\n).*?(<!-- end of table -->)", re.DOTALL)

# The rows that the README shows: a suite, the start of their labels, and what a cell says.
HEADLINE = (
    ("huge", "", tables.decided_cell),
    ("sp", "", tables.decided_cell),
    ("small", "3-COL", tables.decided_cell),
    ("colorings", "3-COL N=5000 α=4.6, pairwise", tables.decided_cell),
    ("random-maxsat", "MAX-3-SAT N=50000 α=4.5", tables.false_clauses_cell),
    ("cnf", "", tables.decided_cell),
    ("models", "", tables.best_known_cell),
)


def saved(root: Path, name: str) -> list[Record]:
    return load((root / RESULTS).glob(f"{name}.csv"))


def headline(root: Path) -> str:
    """The best peer has the lowest costs or, where there are none, the lowest PAR2."""
    rows = []
    for name, start, cell in HEADLINE:
        for (label, limit), runs in grouped(saved(root, name)).items():
            if label.startswith(start) and "pmp" in runs:
                peers = {peer: own for peer, own in runs.items() if peer not in VARIANTS}
                rank = {peer: (sum(run.value for run in own), par2(own)) for peer, own in peers.items()}
                best = min(rank, key=rank.__getitem__, default=None)
                theirs = "Not run" if best is None else f"{best}: {cell(peers[best])}"
                rows.append([tables.title(label), f"{limit:g}", cell(runs["pmp"]), theirs])
    return markdown_table(["Instances", "Limit (s)", "`pmp`", "Best peer"], rows) if rows else ""


def block(root: Path, name: str) -> str:
    if name == "headline":
        return headline(root)
    if not (records := saved(root, name)):
        return ""
    parts = [SUITES[name].table(records), "".join(f"- {line}\n" for line in flags(records))]
    if SUITES[name].plot:
        parts.append(f"![The same runs as a plot]({name}.png)\n")
    return "\n".join(filter(None, parts))


def rebuilt(root: Path, page: str) -> str:
    """The text of `page` with each table as the saved results give it."""

    def replacement(found: re.Match[str]) -> str:
        table = block(root, found[2]) or "This has not been measured.\n"
        return f"{found[1]}\n{table}\n{found[3]}"

    return BLOCK.sub(replacement, (root / page).read_text())


def rebuild(root: Path) -> None:
    for page in PAGES:
        (root / page).write_text(rebuilt(root, page))
    for name, suite in SUITES.items():
        if suite.plot and (records := saved(root, name)):
            suite.plot(records, root / RESULTS / f"{name}.png")
