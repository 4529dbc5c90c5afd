"""The table of `--stats`."""

from __future__ import annotations

from collections.abc import Iterator

from pmp_cli.result import Statistics


def statistics_lines(file: str, statistics: Statistics) -> Iterator[str]:
    yield f"pmp: {file}:"
    yield f"  {'subsolver':<24} {'work':>6} {'seconds':>9} {'solutions':>10} {'bounds':>7}"
    for row in statistics.subsolvers:
        yield f"  {row.name:<24} {row.share:>6.1%} {row.seconds:>9.3f} {row.solutions:>10} {row.bounds:>7}"
    for step in "reading", "presolve", "check":
        yield f"  {step:<31} {getattr(statistics, f'{step}_seconds'):>9.3f}"
    yield f"  recovered structure: {statistics.structure or 'none'}"
