"""All the solutions of a problem, held as a circuit or as a list."""

from __future__ import annotations

import math
from typing import Protocol

import numpy as np

from pmp_cli.arrays import Floats, Int64s, run_sums
from pmp_cli.cdcl.encoding import Encoding
from pmp_cli.counting.clauses import booleans_of
from pmp_cli.counting.junction_tree import eliminate, neighbors_in
from pmp_cli.errors import Refuted
from pmp_cli.kernels.counting.circuit import Circuit
from pmp_cli.kernels.counting.compiler import Compiler
from pmp_cli.model.problems import Choices, Problem
from pmp_cli.portfolio.run import Run
from pmp_cli.stopping import checkpoint
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Chosen on random formulas, grids, the corpus and the public graphs."""

    narrow_entries: float = 2e6  # A junction tree is used if its tables have at most these entries,
    narrow_entries_a_variable: float = 300  # and these for each variable.
    most_pairs: float = 3e7  # Of Booleans that share a clause. With more, no tree is sought.
    # Among components, the order of elimination outweighs the clauses where variables per width pass this.
    guiding_ratio: float = 4
    most_memory: float = 2e9  # Bytes.


TUNING = Tuning()


class Exact(Protocol):
    method: str

    def count(self) -> int: ...

    def beliefs(self) -> tuple[Choices, Floats]:
        """The probability of each choice."""

    def samples(self, count: int, seed: int) -> Int64s:
        """[sample, variable]: independent and uniform, but not yet checked."""


class Listed:
    method = "listing"

    def __init__(self, rows: Int64s) -> None:
        self.rows = rows

    def count(self) -> int:
        return len(self.rows)

    def beliefs(self) -> tuple[Choices, Floats]:
        values, counts = zip(*(np.unique(column, return_counts=True) for column in self.rows.T), strict=True)
        offsets = np.cumsum([0, *map(len, values)])
        choices = Choices(offsets, np.concatenate(values), np.ones(offsets[-1], bool))
        return choices, np.concatenate(counts) / len(self.rows)

    def samples(self, count: int, seed: int) -> Int64s:
        return self.rows[np.random.default_rng(seed).integers(len(self.rows), size=count)]


class Compiled:
    """Solutions count as one if they agree on the `shown` variables of the problem, or else on all."""

    def __init__(self, problem: Problem, encoding: Encoding, shown: Int64s | None, only_count: bool) -> None:
        """This finds what the circuit may cost, and `build` makes it."""
        self._choices, self._booleans = problem.choices, booleans_of(problem, encoding)
        starts, literals, owners = self._booleans[:3]
        variables, others = len(problem.choices), int((owners < 0).sum())

        # A vertex of the junction tree is a variable with its Booleans, or a Boolean that none owns.
        groups = np.where(owners < 0, variables + np.cumsum(owners < 0) - 1, owners)
        counted = np.arange(variables + others) < (variables if shown is None else 0)
        counted[[] if shown is None else shown] = True
        open_choices = run_sums(self._choices.allowed, self._choices.offsets)
        sizes = np.append(open_choices, np.full(others, 2.0))
        tree, priorities = None, np.zeros(len(groups), np.float32)
        few_pairs = (np.diff(starts).astype(float) ** 2).sum() <= TUNING.most_pairs
        if few_pairs and (neighbors := neighbors_in(starts, groups[np.abs(literals) - 1], len(sizes))):
            found = eliminate(neighbors, counted)
            if found.entries(sizes) <= TUNING.narrow_entries + TUNING.narrow_entries_a_variable * len(sizes):
                tree = found.tree(groups)
            elif not found.core:
                strength = math.exp(min(12, len(sizes) / max(1, found.width) - TUNING.guiding_ratio))
                priorities[:] = found.ranks()[groups] * strength / len(sizes) * found.width
        self.is_narrow = tree is not None
        self.method = "junction-tree" if self.is_narrow else "components"
        self.open_variables = int((open_choices > 1).sum())
        self._compiler = Compiler(
            starts, literals, counted[groups].view(np.uint8), priorities, tree, not only_count
        )

    def build(self, run: Run, work: float) -> bool:
        """Go on until so much is done in all. Return whether it is whole. Raises `Refuted`."""
        compiler = self._compiler
        while not compiler.advance(run.allowance):
            run.report(self.method)
            checkpoint()
            if compiler.memory > TUNING.most_memory or compiler.work > work:
                return False
        if (circuit := compiler.circuit()) is None:
            raise Refuted("every case has been ruled out")
        self._circuit = Circuit(*circuit, len(self._booleans.owners))
        del self._compiler
        return True

    def count(self) -> int:
        return self._circuit.count(checkpoint)

    def beliefs(self) -> tuple[Choices, Floats]:
        beliefs = self._booleans.beliefs(self._circuit.probabilities()) * self._choices.allowed
        sizes = np.diff(self._choices.offsets)
        return self._choices, beliefs / np.bincount(np.arange(len(sizes)).repeat(sizes), beliefs).repeat(
            sizes
        )

    def samples(self, count: int, seed: int) -> Int64s:
        models = np.zeros((count, len(self._booleans.owners) + 1), np.uint8)
        self._circuit.sample(models, seed)
        if not len(self._choices):
            return np.empty((count, 0), np.int64)
        return self._choices.values_of(self._booleans.decoder.sample(models.view(bool)))
