"""One search, from its input to its `Result`."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import closing, nullcontext
from functools import cached_property
from typing import TYPE_CHECKING

from pmp_cli.driver.inputs import Source, assuming, clauses_of, file_of, graph_of, with_objective
from pmp_cli.driver.kinds import decide_anew, prepare
from pmp_cli.driver.results import Fields, conclusion, counted
from pmp_cli.errors import GpuLost, LibraryLost, PmpError, Refuted, UnsupportedError
from pmp_cli.model.edges import Edges, edges_of
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.objective import Objective
from pmp_cli.model.problems import Problem
from pmp_cli.options import Options
from pmp_cli.passing import devices
from pmp_cli.passing.gpu import card
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.incumbent import Incumbent
from pmp_cli.portfolio.report import Report
from pmp_cli.process.sharing import using_threads
from pmp_cli.process.watchdog import Watchdog
from pmp_cli.result import Result, Status, Step
from pmp_cli.stopping import Cancel, Stopped, stop_when

if TYPE_CHECKING:
    from pmp_cli.cdcl.encoding import Encoding
    from pmp_cli.driver.proofs import ProofTarget

SEARCH_GRACE = 0.5  # Seconds for a search to stop by itself, and so keep its statistics.
NO_GPU_ENGINE = "messages were passed on the CPU, since the GPU has no engine for this problem or method"


class Driver:
    """Searches on one problem, which is read and lowered once."""

    def __init__(
        self,
        source: Source,
        options: Options,
        cancel: Cancel | None = None,
        proof: ProofTarget | None = None,
        improved: Callable[[Result], object] | None = None,
        counting: bool = False,
    ) -> None:
        """It is `counting` if a number of solutions is asked for."""
        self.source, self.options, self.cancel = source, options, cancel
        self.proof, self.improved, self.counting = proof, improved, counting
        self.file = file_of(source)
        self.graph: FactorGraph | None = None  # Once read. The assumptions are among its constraints.
        self.objective: Objective | None = None
        self.deadline = None if options.timeout is None else time.monotonic() + options.timeout
        self._given: FactorGraph | None = None
        self._problem: Problem | None = None

    def solve(self, context: Context, find: Callable[[Incumbent, Context], None] | None = None) -> Result:
        """Run the method, or `find` in its place."""
        began, read, best, monitor = time.perf_counter(), None, None, context.monitor
        ending: Fields = {"status": Status.UNSATISFIED, "reason": "out of attempts"}
        steps: list[Step] = []

        def changed(now: Incumbent, improved: bool) -> None:
            monitor.cost, monitor.bound = now.reported
            if now.graph.is_graph and now.cost is not None:
                monitor.colors = now.cost - 1
            if monitor.traces is not None:
                steps.append(Step(time.perf_counter() - began, now.stage, *now.reported))
            if improved and self.improved is not None:
                interim: Fields = conclusion(now, None) | {"reason": None}
                self.improved(Result(**interim, file=self.file))

        try:
            left = self.deadline and self.deadline - time.monotonic()
            watchdog = nullcontext() if left is None else Watchdog(SEARCH_GRACE)
            with stop_when(left, self.cancel), closing(context), using_threads(self.options.jobs), watchdog:
                graph = self.graph or self._read()
                read, best, monitor.colors = (
                    time.perf_counter(),
                    Incumbent(graph, self.objective, changed, self.options.target),
                    graph.colors,
                )
                try:
                    (find or self.run_method)(best, context)
                except Refuted as proof:
                    best.accept(Report("presolve", refuted=True, proof=str(proof)))
                if best.refutation and not find:
                    self._certify(best, context)
        except Stopped as stop:
            ending["reason"] = str(stop)
        except (UnsupportedError, LibraryLost, GpuLost) as fault:
            fault.file = fault.file or self.file
            status = Status.UNSUPPORTED if isinstance(fault, UnsupportedError) else Status.ERROR
            ending = {"status": status, "error": str(fault)}
        except MemoryError:
            if best is None or best.values is None:
                raise
            ending = {"status": Status.ERROR, "error": str(PmpError("out of memory", self.file))}
        if self.options.device == "gpu" and monitor.iterations and monitor.device == "cpu":
            monitor.warn(NO_GPU_ENGINE)
        ending |= {"file": self.file, "steps": tuple(steps)}
        if best is not None:
            ending |= conclusion(best, ending.get("reason"))
        return counted(ending, context, began, read or time.perf_counter(), best.check_seconds if best else 0)

    def lowered(self, graph: FactorGraph, context: Context) -> Problem:
        self._problem = self._problem or prepare(graph, context)
        return self._problem

    @cached_property
    def stated(self) -> Encoding | None:
        """The formula as given, where complete search must not start from what presolve leaves of it."""
        given = self._given
        if given is None or clauses_of(given) is None:
            return None
        if self.proof is None and not self.options.assumptions and len(given.constraints) == 1:
            return None
        from pmp_cli.sat.stated import StatedEncoding

        return StatedEncoding(given, self.options.assumptions, self.proof is not None)

    def _read(self) -> FactorGraph:
        if not isinstance(self.source, FactorGraph) and self.file is not None:
            devices.expect(self.options, self.file)
        graph = graph_of(self.source, self.options.colors, self.options.coloring, self.options.problem)
        if self.options.device == "gpu":
            card.require()
        self._given, self.objective = with_objective(graph, self.options, self.counting)
        if self.proof is not None:
            from pmp_cli.driver.proofs import require_provable

            require_provable(self._given, self.options)
        self.graph = assuming(self._given, self.options.assumptions)
        return self.graph

    def run_method(self, best: Incumbent, context: Context) -> None:
        if best.graph.is_graph and type(best.graph.constraints[0]) is not Edges:
            from pmp_cli.driver.groups import begin, can_search

            begin(best, context.method.simplifies)
            if best.settled or not can_search(best, context.monitor):
                return
        if self.objective is not None:
            from pmp_cli.driver.objectives import optimize

            optimize(best, context)
            return
        if context.method.simplifies and (ends := edges_of(best.graph)) is not None:
            from pmp_cli.coloring.greedy import greedy

            if report := greedy(best.graph, ends):
                best.accept(report)
                return
        decide_anew(best, context, self.lowered, self.stated)

    def _certify(self, best: Incumbent, context: Context) -> None:
        """Write the proof of a refutation, or find the assumptions to blame for it."""
        refutation = best.refutation
        assert refutation is not None
        if self.proof is not None:
            from pmp_cli.driver.proofs import write_proof

            best.refutation, cdcl = None, refutation.cdcl  # It stands once its proof is whole.
            if cdcl is None and (refutation.stage != "presolve" or self.options.parisi > 0):
                cdcl = self._refute_stated(context).cdcl  # Only unit propagation is its own proof.
            write_proof(cdcl.proof() if cdcl else (), self.proof)
            best.refutation = refutation
        elif refutation.core is None and self.options.assumptions:
            best.refutation = refutation._replace(core=self.options.assumptions)  # Until fewer are to blame.
            best.refutation = refutation._replace(core=self._refute_stated(context).core)

    def _refute_stated(self, context: Context) -> Report:
        """Have the library repeat, on the formula as given, a refutation that was found without it."""
        from pmp_cli.decision.clause_learning import ClauseLearning
        from pmp_cli.portfolio.portfolio import Portfolio

        assert self.stated is not None and self.graph is not None
        again = Incumbent(self.graph)
        Portfolio([ClauseLearning(self.stated, lambda report: report)], again, context).solve()
        if again.refutation is None:
            raise AssertionError("a formula that was refuted has a solution")
        return again.refutation
