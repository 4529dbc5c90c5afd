"""Where the instances of a row come from: a generator and fresh seeds, or a collection of public files."""

import secrets
import subprocess
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pmp_cli import Options, read
from pmp_cli.driver.inputs import with_objective
from pmp_cli.errors import InputError, PmpError
from pmp_cli.experiments.families import Family
from pmp_cli.experiments.generators import random_graph, random_rows
from pmp_cli.formats.writers import to_dimacs
from pmp_cli.model.edges import Edges
from scripts import corpus
from scripts.benchmarks.measure import pmp_command
from scripts.benchmarks.verdicts import Problem

Writer = Callable[[int, Path], object]  # Writes the instance of a seed.


class Files(NamedTuple):
    collection: str | None  # A folder beside that of the corpus, or None for the corpus.
    patterns: str
    status: str = "any"  # Or SAT, UNSAT or unknown. Damaged files are left out.
    as_published: bool = False  # Otherwise DIMACS files are rewritten in the form that all solvers read.


class Row(NamedTuple):
    label: str  # Rows that agree up to the first comma are forms of one problem, and share their seeds.
    source: Writer | Files
    colors: int | None = None
    status: str = ""
    solvers: tuple[str, ...] = ()  # In place of those of its table.


class Instance(NamedTuple):
    row: Row
    name: str
    entry: corpus.Entry | None = None  # Without one, the name gives the seed.

    def prepare(self, stem: Path, optimize: bool) -> tuple[Path, Problem]:
        """The file for every solver, and the problem to check answers against."""
        source, colors, status = self.row.source, self.row.colors, self.row.status
        if isinstance(source, Files):
            assert self.entry is not None
            file, colors, status = self.entry.path, self.entry.colors, self.entry.status
        else:
            source(int(self.name.removeprefix("seed ")), file := stem)
        try:
            graph = read(file)
        except PmpError:
            return file, Problem(None, None, status)
        if optimize:
            return file, Problem(*with_objective(graph, Options(optimize=True)), status)
        if isinstance(source, Files) and not source.as_published and graph.format in ("cnf", "col"):
            _write(file := stem.with_suffix(f".{graph.format}"), to_dimacs(graph))
        return file, Problem(graph.with_colors(colors) if colors else graph, None, status)


def chosen(rows: list[Row], count: int | None, seen: list[tuple[str, str]]) -> list[list[Instance]]:
    """Up to `count` instances of each row. Those among the (label, name) pairs already `seen` come first."""
    names: dict[str, dict[str, None]] = {}
    for label, name in seen:
        names.setdefault(label.partition(",")[0], {})[name] = None
    lists = []
    for row in rows:
        if isinstance(row.source, Files):
            lists.append([Instance(row, entry.name, entry) for entry in _entries(row.source)][:count])
        else:
            seeds = names.setdefault(row.label.partition(",")[0], {})
            while len(seeds) < (count or 1):
                seeds[f"seed {secrets.randbelow(10**9)}"] = None
            lists.append([Instance(row, name) for name in seeds][:count])
    return lists


def _entries(files: Files) -> list[corpus.Entry]:
    """Shuffled, so that the first few are a fair sample. A graph needs its best known number of colors."""
    entries = [
        entry
        for entry in corpus.select(files.patterns.split(","), files.collection)
        if files.status in ("any", entry.status or "unknown")
        and entry.status != "damaged"
        and (entry.colors or not entry.name.startswith("col/"))
    ]
    if not entries:
        raise InputError(f"no file with status {files.status} matches {files.patterns!r}")
    return sorted(entries, key=lambda entry: zlib.crc32(entry.name.encode()))


def _write(path: Path, pieces: Iterable[bytes]) -> None:
    with open(path, "wb") as file:
        file.writelines(pieces)


def random_row(text: str) -> Row:
    try:
        kind, k, n, density = text.split(":")
        family, alpha = Family(kind, int(k), int(n)), float(density)
    except ValueError:
        raise InputError(f"a family is written KIND:K:N:ALPHA, as in ksat:3:5000:4.2, not {text!r}") from None
    family.check(alpha)
    return Row(
        f"{family.problem} N={family.n} α={alpha:g}",
        lambda seed, path: _write(path, to_dimacs(family.instance(alpha, seed))),
        family.colors,
    )


def generated(arguments: str) -> Writer:
    """By `pmp generate`."""
    command = pmp_command("generate", *arguments.split())
    return lambda seed, path: subprocess.run([*command, "--seed", str(seed), "-o", str(path)], check=True)


def random_maxsat(k: int, n: int, alpha: float, heaviest: int) -> Writer:
    """Weights are uniform from 1 to `heaviest`."""

    def write(seed: int, path: Path) -> None:
        clauses = random_rows(k, n, alpha, seed, None)
        weights = np.random.default_rng(seed).integers(1, heaviest + 1, len(clauses))
        header = f"p wcnf {n} {len(clauses)} {weights.sum() + 1}"
        np.savetxt(path, np.column_stack([weights, clauses, 0 * weights]), "%d", header=header, comments="")

    return write


def foreign_coloring(encoder: str, n: int, alpha: float, colors: int) -> Writer:
    """A random graph's coloring as CNFgen writes it, or with one of PySAT's cardinality encodings."""

    def write(seed: int, path: Path) -> None:
        import cnfgen  # type: ignore[import-untyped]
        from pysat.card import CardEnc, EncType
        from pysat.formula import CNF

        edges = random_graph(n, alpha, seed).constraints[0]
        assert isinstance(edges, Edges)
        if encoder == "CNFgen":
            graph = cnfgen.Graph(n)
            graph.add_edges_from((edges.ends + 1).tolist())
            path.write_text(cnfgen.GraphColoringFormula(graph, colors).to_dimacs())
            return
        palettes, formula = np.arange(1, n * colors + 1).reshape(n, colors), CNF()
        formula.extend((-palettes[edges.ends]).transpose(0, 2, 1).reshape(-1, 2).tolist())
        encoding = getattr(EncType, encoder.removeprefix("PySAT "))
        for palette in palettes.tolist():
            formula.extend(CardEnc.equals(palette, top_id=max(formula.nv, n * colors), encoding=encoding))
        formula.to_file(str(path))

    return write
