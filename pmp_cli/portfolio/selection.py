"""Which subsolvers of the catalog take part."""

from __future__ import annotations

from pmp_cli import limits
from pmp_cli.catalog import SUBSOLVERS, load_entry
from pmp_cli.errors import UnsupportedError
from pmp_cli.options import Options
from pmp_cli.portfolio.subsolver import Subsolver


def subsolvers_for(kind: str, problem: object, options: Options) -> list[Subsolver]:
    """Those of this kind that suit the problem, and that the method, `only` and `without` allow."""
    found: list[Subsolver] = []
    for row in SUBSOLVERS:
        if row.kind == kind and any(map(options.allows, row.names.split())):
            made = load_entry(row.entry)(problem)
            found += made if isinstance(made, list) else [made]
    return [subsolver for subsolver in found if subsolver.prior and options.allows(subsolver.name)]


def too_large() -> UnsupportedError:
    """Why `complete` has no subsolver."""
    limit = limits.ENCODING_SIZE
    return UnsupportedError(
        f"complete search needs over {limit.value:,} {limit.counts}; "
        f"use --method auto, or set {limit.variable} to raise the limit"
    )


def only_intervals(options: Options) -> bool:
    """Whether `only` asks for search on bounds, and for nothing that needs the values listed."""
    others = set(options.only) - {"cdcl"}
    return bool(others) and all(name.startswith("interval-") for name in others)
