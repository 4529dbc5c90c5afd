"""From a problem to its `Explanation`."""

from __future__ import annotations

import time
from contextlib import closing
from dataclasses import replace

from pmp_cli.driver.inputs import Source, clauses_of, file_of, graph_of
from pmp_cli.errors import InputError
from pmp_cli.explanation.deletion import Deletion
from pmp_cli.explanation.oracle import Oracle
from pmp_cli.explanation.parts import Parts
from pmp_cli.explanation.report import Explanation
from pmp_cli.model.graph import FactorGraph
from pmp_cli.options import Options
from pmp_cli.result import Status
from pmp_cli.stopping import Cancel, Stopped, checkpoint, stop_when


def explain(
    problem: Source,
    *,
    colors: int | None = None,
    timeout: float | None = None,
    seed: int = 0,
    jobs: int = 1,
    cancel: Cancel | None = None,
) -> Explanation:
    """Find constraints that cannot hold together, and from which none can be dropped.

    For a graph they are vertices, and `colors` is required. Objectives and soft clauses play no part. After
    `timeout` seconds, or once `cancel` is set, the answer is the smallest set so far.
    """
    options = Options(colors=colors, timeout=timeout, seed=seed, jobs=jobs)
    search = Explaining(problem, options)
    with stop_when(timeout, cancel):
        search.run()
    return search.explanation()


class Explaining:
    """The steps apart, so that a caller can have the first interrupted and the second not."""

    def __init__(self, problem: Source, options: Options) -> None:
        self.problem, self.options, self._began = problem, options, time.perf_counter()
        self._known = Explanation(Status.UNSATISFIED, file_of(problem))
        self._refuted: Oracle | None = None

    def run(self) -> None:
        try:
            self._search(graph_of(self.problem, self.options.colors))
        except Stopped as stop:
            self._known = replace(self._known, reason=str(stop))
        except MemoryError:
            if self._refuted is None:
                raise
            self._known = replace(self._known, reason="out of memory")

    def _search(self, graph: FactorGraph) -> None:
        parts, options = _parts_of(graph), self.options
        self._known = replace(self._known, total=parts.count, noun=parts.noun, colors=graph.colors)
        chosen = {"seed": options.seed, "jobs": options.jobs, "attempts": 0 if options.timeout else None}
        with closing(Oracle(parts, Deletion(parts.count), chosen)) as oracle:
            whole = oracle.search(graph if graph.is_graph else replace(graph, objective=None))
            self._known = replace(
                self._known,
                status=whole.status,
                reason=whole.reason,
                error=whole.error,
                warnings=whole.warnings,
            )
            if whole.status is Status.UNSATISFIABLE:
                self._refuted = oracle
                oracle.shrink()
                if not oracle.deletion.minimal:
                    checkpoint()
                    self._known = replace(self._known, reason="some subsets could not be decided")

    def explanation(self) -> Explanation:
        known, oracle = self._known, self._refuted
        if oracle is not None:
            minimal = oracle.deletion.minimal
            known = replace(
                known,
                constraints=tuple(map(oracle.parts.culprit, sorted(oracle.deletion.members.tolist()))),
                minimal=minimal,
                reason=None if minimal else known.reason,
                warnings=tuple(dict.fromkeys([*known.warnings, *oracle.warnings])),
            )
        return replace(known, seconds=time.perf_counter() - self._began)


def _parts_of(graph: FactorGraph) -> Parts:
    if graph.is_graph:
        from pmp_cli.explanation.vertices import VertexParts

        if graph.colors is None:
            raise InputError("a graph needs a number of colors (-k) to be explained", graph.file)
        return VertexParts(graph)
    if clauses_of(graph) is not None:
        from pmp_cli.explanation.clauses import ClauseParts

        return ClauseParts(graph)
    from pmp_cli.explanation.constraints import ConstraintParts

    return ConstraintParts(graph)
