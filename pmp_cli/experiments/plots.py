"""Plots of density sweeps and of traces. Matplotlib is optional, and loaded only to draw."""

from __future__ import annotations

import io
import os
from collections.abc import Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.catalog import METHODS
from pmp_cli.errors import InputError
from pmp_cli.result import Step, Trace

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from pmp_cli.experiments.entropy import Point
    from pmp_cli.experiments.families import Family
    from pmp_cli.experiments.summary import Summary

SUFFIXES = (".png", ".svg", ".pdf")
# Okabe and Ito's palette, which color-blind readers can tell apart.
COLORS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9")
MARKERS = "*os^vDP"
MOST_ATTEMPTS = 12
MOST_POINTS = 4000


def check_plot_path(path: str | os.PathLike[str]) -> None:
    """Refuse now what could not be drawn after a long run."""
    name = os.fspath(path)
    if not name.lower().endswith(SUFFIXES):
        raise InputError(f"a plot's name must end in one of {', '.join(SUFFIXES)}", name)
    if find_spec("matplotlib") is None:
        raise InputError("a plot needs Matplotlib: install pmp with its `plot` extra", name)


def panels(rows: int, columns: int) -> tuple[Figure, list[list[Axes]]]:
    """A figure in the house style. It bypasses pyplot, and so needs no display."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(4.4 * columns, 3.4 * rows), dpi=130, layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False)
    for axes in grid.flat:
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, grid.tolist()


def image(figure: Figure, name: str) -> bytes:
    """The content of a file of this name that shows `figure`."""
    content = io.BytesIO()
    figure.savefig(content, format=name.rpartition(".")[2].lower())
    return content.getvalue()


def plot_sweep(summaries: Sequence[Summary], path: str | os.PathLike[str]) -> None:
    check_plot_path(path)
    sweep_figure(summaries).savefig(path)


def sweep_figure(summaries: Sequence[Summary]) -> Figure:
    """A row for each family: success rate, iterations and time against density."""
    families = list(dict.fromkeys(summary.cell.family for summary in summaries))
    figure, grid = panels(max(len(families), 1), 3)
    legend: dict[str, Artist] = {}
    for family, row in zip(families, grid, strict=False):
        own = [summary for summary in summaries if summary.cell.family == family]
        _draw_family(row, family, own)
        handles, labels = row[0].get_legend_handles_labels()
        legend.update(zip(labels, handles, strict=True))
    if legend:
        figure.legend(handles=legend.values(), loc="outside upper center", ncols=len(legend), frameon=False)
    return figure


def _draw_family(row: list[Axes], family: Family, summaries: list[Summary]) -> None:
    rates, iterations, seconds = row
    densities = [summary.cell.alpha for summary in summaries]
    low, high = _density_range(densities, family)
    methods = [method for method in METHODS if any(s.cell.method == method for s in summaries)]
    for place, method in enumerate(methods):
        points = [s for s in summaries if s.cell.method == method and not s.refused]
        if not points:
            continue
        points.sort(key=lambda summary: summary.cell.alpha)
        rank = list(METHODS).index(method)
        color, marker = COLORS[rank % len(COLORS)], MARKERS[rank % len(MARKERS)]
        alpha = np.array([summary.cell.alpha for summary in points])
        rate = 100 * np.array([summary.rate for summary in points])
        bounds = 100 * np.array([summary.interval for summary in points]).T
        beside = alpha + (place - (len(methods) - 1) / 2) * 0.007 * (high - low)  # Keeps the bars apart.
        rates.vlines(beside, bounds[0], bounds[1], color=color, alpha=0.45, linewidth=1)
        rates.plot(beside, rate, color=color, marker=marker, markersize=4, label=method)
        for axes, costs in (
            (iterations, [s.iterations for s in points]),
            (seconds, [s.seconds for s in points]),
        ):
            axes.plot(alpha, [cost or np.nan for cost in costs], color=color, marker=marker, markersize=4)
    rates.set(ylim=(-3, 103), ylabel="solved (%), with 95% interval")
    rates.set_title(family.title, loc="left", fontweight="bold")
    iterations.set(ylabel="mean sweeps, last attempt")
    seconds.set(ylabel="median seconds, solved runs")
    for axes in row:
        axes.set(
            xlim=(low, high), xlabel="clauses per variable α" if family.kind == "ksat" else "mean degree α"
        )
        axes.locator_params(axis="x", nbins=6)
        if axes is not rates:
            _scale_costs(axes)
        _mark_thresholds(axes, {name: at for name, at in family.thresholds.items() if low <= at <= high})


def entropy_figure(family: Family, points: Sequence[Point]) -> Figure:
    figure, (row,) = panels(1, 3)
    densities, *columns = np.array(points, float).T
    low, high = _density_range(densities.tolist(), family)
    labels = "entropy for each variable (BP)", "complexity for each variable (SP)", "frozen share (SP)"
    for axes, column, label in zip(row, columns, labels, strict=True):
        axes.axhline(0, color="0.45", linewidth=0.8)
        axes.plot(densities, column, color=COLORS[1], marker="o", markersize=4)
        axes.set(xlim=(low, high), xlabel="density α", ylabel=label)
        _mark_thresholds(axes, {name: at for name, at in family.thresholds.items() if low <= at <= high})
    row[0].set_title(family.title, loc="left", fontweight="bold")
    return figure


def _scale_costs(axes: Axes) -> None:
    """A log scale of at least a decade, so that small differences look small."""
    costs = np.array([cost for line in axes.lines for cost in np.asarray(line.get_ydata())], float)
    if np.isnan(costs).all():
        axes.set_yticks([])
    else:
        axes.set(yscale="log", ylim=(np.nanmin(costs) / 3.2, np.nanmax(costs) * 3.2))


def _density_range(densities: list[float], family: Family) -> tuple[float, float]:
    """The densities swept, and those thresholds that are near enough not to squeeze them into a corner."""
    low, high = min(densities), max(densities)
    reach = max(high - low, 0.05 * high) or 1
    shown = [low, high, *(at for at in family.thresholds.values() if low - reach <= at <= high + reach)]
    margin = 0.06 * (max(shown) - min(shown) or reach)
    return min(shown) - margin, max(shown) + margin


def _mark_thresholds(axes: Axes, thresholds: dict[str, float]) -> None:
    for name, alpha in thresholds.items():
        axes.axvline(alpha, color="0.45", linestyle="--", linewidth=0.8, zorder=0)
        axes.annotate(
            name,
            (alpha, 0.5),
            xycoords=("data", "axes fraction"),
            xytext=(2, 0),
            textcoords="offset points",
            rotation=90,
            va="center",
            color="0.35",
            fontsize=8,
        )


def trace_figure(traces: Sequence[Trace], steps: Sequence[Step] = ()) -> Figure:
    """The sweeps of a search, and the course of a descent, each if there was any."""
    swept = [trace for trace in traces if len(trace.gamma)]
    figure, (row,) = panels(1, 3 * bool(swept or not steps) + bool(steps))
    figure.set_figwidth(figure.get_figwidth() + 1.8)
    if steps:
        _draw_descent(row.pop(), steps)
    if row:
        _draw_sweeps(figure, row, swept)
    return figure


def _draw_descent(axes: Axes, steps: Sequence[Step]) -> None:
    for name, color in (("cost", COLORS[1]), ("bound", COLORS[2])):
        known = [step for step in steps if getattr(step, name) is not None]
        if known:
            seconds, values = [step.seconds for step in known], [float(getattr(step, name)) for step in known]
            axes.step(
                seconds, values, where="post", color=color, marker="." if len(known) < 100 else "", label=name
            )
    long = steps[-1].seconds > 100 * steps[0].seconds > 0
    axes.set(xlabel="seconds", ylabel="cost", xscale="log" if long else "linear")
    if axes.lines:
        axes.legend(frameon=False)


def _draw_sweeps(figure: Figure, row: list[Axes], swept: list[Trace]) -> None:
    """γ, polarization and violated constraints by sweep, a curve for each of the last attempts."""
    from matplotlib import colormaps

    gamma, polarization, violated = row
    shown = swept[-MOST_ATTEMPTS:]
    for trace, shade in zip(reversed(shown), np.linspace(0, 0.9, len(shown)), strict=True):
        length = len(trace.gamma)
        kept = np.linspace(0, length - 1, min(length, MOST_POINTS)).round().astype(int)
        label = f"{trace.stage} #{trace.attempt}: {length:,} sweeps"
        for axes, values in (
            (gamma, trace.gamma),
            (polarization, trace.polarization),
            (violated, trace.violated),
        ):
            color, marker = colormaps["viridis"](shade), "." if length < 30 else ""
            axes.plot(kept + 1, values[kept], color=color, marker=marker, label=label, zorder=3 - shade)
    gamma.set(ylabel="γ", ylim=(-0.02, 1.02))
    polarization.set(ylabel="polarization (mean Σ belief²)")
    violated.set(ylabel="violated constraints")
    violated.set_yscale("symlog", linthresh=1, linscale=0.3)
    violated.set_ylim(bottom=0)
    lengths = [len(trace.gamma) for trace in shown]
    for axes in (gamma, polarization, violated):
        axes.set(xlabel="sweep", xscale="log" if shown and max(lengths) > 20 * min(lengths) else "linear")
    if shown:
        title = f"last {len(shown)} of {len(swept)} attempts" if len(shown) < len(swept) else None
        figure.legend(handles=list(gamma.lines), loc="outside right center", title=title, frameon=False)
    else:
        figure.suptitle("No sweeps were run")
