"""Markdown tables of benchmark records. Each takes its limits and sample sizes from the records."""

import math
import re
from collections.abc import Callable
from statistics import fmean

from scripts.benchmarks.records import Record, Runs, grouped, median_seconds, met_by_all, par2
from scripts.markdown_table import markdown_table


def title(label: str) -> str:
    if "*" in label:
        return f"`{label}`"
    return re.sub(r"N=(\d+)", lambda size: f"N={int(size[1]):,}", label)


def heading(solver: str) -> str:
    return "`pmp`" if solver == "pmp" else solver


def _number(value: float) -> str:
    """To three digits."""
    return "–" if math.isinf(value) else f"{value:.3g}" if value < 100 else f"{value:.0f}"


def _count(runs: list[Record]) -> str:
    return f"{sum(run.decided for run in runs)}/{len(runs)}"


def decided_cell(runs: list[Record]) -> str:
    """With the median time if most were decided, and otherwise with how the rest ended."""
    if math.isfinite(middle := median_seconds(runs)):
        return f"{_count(runs)}, {_number(middle)} s"
    late = sum(run.outcome == "timeout" for run in runs)
    return f"{_count(runs)}, {late} out of time" if late else _count(runs)


def _mean(costs: list[float]) -> str:
    return "None" if math.inf in costs else f"{fmean(costs):,.1f}".removesuffix(".0")


def _cost(runs: list[Record]) -> str:
    return _mean([run.value for run in runs])


def false_clauses_cell(runs: list[Record]) -> str:
    return f"{_cost(runs)} clauses false ({'one instance' if len(runs) == 1 else f'mean of {len(runs)}'})"


def _wide(records: list[Record], headings: list[str], cells: Callable[[Runs], dict[str, object]]) -> str:
    """A row for each suite, and after `headings` a column for each solver."""
    columns = [*headings, *dict.fromkeys(record.solver for record in records)]
    rows = [
        [title(suite), f"{limit:g}", *(row.get(column, "") for column in columns)]
        for (suite, limit), runs in grouped(records).items()
        for row in [cells(runs)]
    ]
    return markdown_table(["Instances", "Limit (s)", *map(heading, columns)], rows)


def decided(records: list[Record], cell: Callable[[list[Record]], str] = decided_cell) -> str:
    return _wide(records, [], lambda runs: {solver: cell(own) for solver, own in runs.items()})


def mean_costs(records: list[Record]) -> str:
    def cells(runs: Runs) -> dict[str, object]:
        runs = met_by_all(runs)
        first = next(iter(runs.values()))
        facts = {"Sample": len(first), "Best known": _mean([run.target for run in first])}
        return {**facts, **{solver: _cost(own) for solver, own in runs.items()}}

    known = any(record.best_known for record in records)
    return _wide(records, ["Sample", "Best known"] if known else ["Sample"], cells)


def _long(records: list[Record], headings: list[str], cells: Callable[[Runs, str], list[object]]) -> str:
    """A row for each suite and solver."""
    rows = [
        [title(suite), f"{limit:g}", heading(solver), *cells(runs, solver)]
        for (suite, limit), runs in grouped(records).items()
        for solver in runs
    ]
    return markdown_table(["Instances", "Limit (s)", "Solver", *headings], rows)


def times(records: list[Record]) -> str:
    def cells(runs: Runs, solver: str) -> list[object]:
        own = runs[solver]
        late, memory = sum(run.outcome == "timeout" for run in own), max(run.peak_mb for run in own)
        return [_count(own), late, _number(median_seconds(own)), _number(par2(own)), f"{memory:.0f}"]

    return _long(records, ["Decided", "Out of time", "Median (s)", "PAR2", "Peak MB"], cells)


def best_known_cell(runs: list[Record]) -> str:
    proved = sum(run.outcome == "optimal" for run in runs)
    return f"{_reached(runs)}/{len(runs)} at the best known cost, {proved} proved"


def _reached(runs: list[Record]) -> int:
    return sum(bool(run.cost) and run.value <= run.target for run in runs)


def optima(records: list[Record]) -> str:
    """Any solution is better than none."""

    def cells(runs: Runs, solver: str) -> list[object]:
        runs = met_by_all(runs)
        own, first = runs[solver], next(iter(runs.values()))
        pairs = [(run.value, other.value) for run, other in zip(own, first, strict=True)]
        duel = f"{sum(a < b for a, b in pairs)} better, {sum(a > b for a, b in pairs)} worse"
        return [
            f"{sum(bool(run.cost) for run in own)}/{len(own)}",
            sum(run.outcome == "refused" for run in own),
            _reached(own),
            sum(run.outcome == "optimal" for run in own),
            "" if own is first else duel,
        ]

    headings = ["With a solution", "Not read", "Best known cost or better", "Proved", "Against the first"]
    return _long(records, headings, cells)
