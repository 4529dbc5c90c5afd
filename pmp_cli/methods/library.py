"""The CDCL library as subsolvers use it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from pmp_cli import limits
from pmp_cli.errors import UnsupportedError
from pmp_cli.methods.run import Run
from pmp_cli.stopping import checkpoint

if TYPE_CHECKING:
    from pmp_cli.engines.complete.cdcl import Cdcl

STAGE, CONTRADICTION = "cdcl", "clause learning reaches a contradiction"


def open_cdcl(run: Run, proof: bool = False, settings: Mapping[str, str] | None = None) -> Cdcl:
    """Start the library. It ends when it is closed or dropped, or with the run's context."""
    from pmp_cli.engines.complete.cdcl import Cdcl

    def waiting() -> None:
        checkpoint()
        run.report(STAGE)

    cdcl = Cdcl(run.next_seed(), waiting, proof, settings)
    run.context.libraries.add(cdcl)
    return cdcl


def consult(run: Run, cdcl: Cdcl, conflicts: float, assumptions: Iterable[int] = ()) -> bool | None:
    """`cdcl.solve`, with its work counted, loading included."""
    answer = cdcl.solve(conflicts, assumptions)
    run.work, cdcl.work = run.work + cdcl.work, 0
    return answer


def too_large() -> UnsupportedError:
    limit = limits.ENCODING_SIZE
    return UnsupportedError(
        f"complete search needs over {limit.value:,} {limit.counts}; "
        f"use --method auto, or set {limit.variable} to raise the limit"
    )
