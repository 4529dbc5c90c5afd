"""The public benchmark files: a folder, named by `PMP_CORPUS`, that `index.tsv` describes."""

import csv
import os
from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

DEFAULT = Path(__file__).resolve().parents[2] / "shared" / "corpus"


class Entry(NamedTuple):
    name: str  # The path within the corpus.
    path: Path
    status: str  # SAT, UNSAT, damaged, or empty where unknown.
    colors: int | None  # For a graph, the best known number.
    cost: int | None = None  # The best known, where the index gives one.


def select(patterns: Iterable[str], collection: str | None = None) -> list[Entry]:
    """The files whose names match any of `patterns`, in which `*` crosses folders too.

    Another `collection` is a folder beside the corpus.
    """
    folder = Path(os.environ.get("PMP_CORPUS", DEFAULT))
    folder = folder if collection is None else folder.with_name(collection)
    if not (folder / "index.tsv").exists():
        raise SystemExit(f"skipped: {folder} has no index.tsv; set PMP_CORPUS to the corpus's folder")
    wanted = list(patterns)
    with open(folder / "index.tsv", newline="") as index:
        return [
            Entry(
                row["path"],
                folder / row["path"],
                row["status"],
                int(row["colors"] or 0) or None,
                int(row["cost"]) if row.get("cost") else None,
            )
            for row in csv.DictReader(index, delimiter="\t")
            if any(fnmatchcase(row["path"], pattern) for pattern in wanted)
        ]
