"""How long the finisher works on what an attempt has left violated."""

from __future__ import annotations

from collections.abc import Generator

from pmp_cli.portfolio.engines import LocalSearch
from pmp_cli.portfolio.run import Run

# Its work doubles, this often at most, while its later half leaves at most this part violated.
MOST_DOUBLINGS, GAIN = 6, 0.65


def finish(finisher: LocalSearch, run: Run, work: float) -> Generator[None, None, int]:
    """Return the fewest violated constraints that the started finisher reaches."""
    violated = yield from run.walk(finisher, work / 2)
    for doublings in range(MOST_DOUBLINGS + 1):
        if violated == 0:
            break
        before, violated = violated, (yield from run.walk(finisher, work / 2 * 2**doublings))
        if violated > GAIN * before:
            break
    return violated
