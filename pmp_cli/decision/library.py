"""The CDCL library as subsolvers use it.

CryptoMiniSat takes XOR lines as they are. It begins each call with a local search of its own, which `auto`
turns off on problems of up to 4000 literals, since it takes longer than most of their refutations. On
formulas of over 4000 literals its stable mode, which favors satisfiable formulas, is turned off. It then
refutes sooner, and the other searches cover the satisfiable ones.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from pmp_cli.cdcl.encoding import TRACTABLE_LITERALS, Encoding
from pmp_cli.cdcl.solver import NO_WALK, Cdcl
from pmp_cli.portfolio.run import Run
from pmp_cli.stopping import checkpoint

STAGE, CONTRADICTION = "cdcl", "clause learning reaches a contradiction"


def open_cdcl(
    run: Run, literals: float, proof: bool = False, settings: Mapping[str, str] | None = None
) -> Cdcl:
    """Start the library for about so many literals. It ends when closed or dropped, or with the context."""

    def waiting() -> None:
        checkpoint()
        run.report(STAGE)

    cdcl = Cdcl(run.next_seed(), waiting, proof, settings, small=literals <= TRACTABLE_LITERALS)
    run.context.libraries.add(cdcl)
    return cdcl


def cdcl_for(encoding: Encoding, run: Run) -> Cdcl:
    """A library with the settings that suit the encoding, which is yet to be loaded.

    Where our own walks run, the library's would only delay it: on a small problem, by 30 ms or more.
    """
    settings = dict(encoding.settings or {})
    if encoding.literals <= TRACTABLE_LITERALS and run.options.allows("focused-walk"):
        settings |= NO_WALK
    return open_cdcl(run, encoding.literals, encoding.proof, settings)


def consult(run: Run, cdcl: Cdcl, conflicts: float, assumptions: Iterable[int] = ()) -> bool | None:
    """`cdcl.solve`, with its work counted, loading included."""
    answer = cdcl.solve(conflicts, assumptions)
    run.work, cdcl.work = run.work + cdcl.work, 0
    return answer
