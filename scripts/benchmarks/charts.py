"""The cactus plot of benchmark records."""

import math
from pathlib import Path

from pmp_cli.experiments import plots
from scripts.benchmarks.records import Record, grouped

PLOT_COLUMNS = 3


def plot_cactus(records: list[Record], path: Path) -> None:
    """A panel for each suite: how many instances each solver decides within a given time each."""
    from matplotlib.ticker import MaxNLocator

    groups = grouped(records)
    solvers = list(dict.fromkeys(record.solver for record in records))
    columns = min(len(groups), PLOT_COLUMNS)
    figure, grid = plots.panels(math.ceil(len(groups) / columns), columns)
    panels = [axes for row in grid for axes in row]
    for axes in panels[len(groups) :]:
        axes.set_visible(False)
    for axes, ((suite, limit), runs) in zip(panels, groups.items(), strict=False):
        for solver, own in runs.items():
            times, number = sorted(run.seconds for run in own if run.decided), solvers.index(solver)
            axes.plot(
                range(1, len(times) + 1),
                times,
                color=plots.COLORS[number % len(plots.COLORS)],
                marker=plots.MARKERS[number % len(plots.MARKERS)],
                markersize=4 if len(own) <= 50 else 2,
                label=f"{solver} ({len(times)} of {len(own)})",
            )
        count = max(map(len, runs.values()))
        axes.axhline(limit, color="0.45", linestyle="--", linewidth=0.8)
        axes.set(xlim=(0, 1.04 * count), yscale="log", xlabel="instances decided", ylabel="seconds")
        axes.set_title(suite, loc="left", fontweight="bold", parse_math=False)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.legend(fontsize=8, frameon=False)
    figure.savefig(path)
