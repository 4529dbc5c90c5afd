"""Which subsolvers take part."""

from __future__ import annotations

from collections.abc import Iterable

from pmp_cli import limits
from pmp_cli.errors import UnsupportedError
from pmp_cli.options import Options
from pmp_cli.portfolio.subsolver import Subsolver


def chosen(subsolvers: Iterable[Subsolver], options: Options) -> list[Subsolver]:
    """Those that suit the problem, and that the method, `only` and `without` allow.

    They keep their order, since among equal claims the earlier goes first.
    """
    return [subsolver for subsolver in subsolvers if subsolver.prior and options.allows(subsolver.name)]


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
