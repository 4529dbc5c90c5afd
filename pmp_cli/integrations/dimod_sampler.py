"""pmp as a sampler for dimod."""

from __future__ import annotations

from typing import Any

import dimod
import numpy as np

from pmp_cli.api import solve
from pmp_cli.errors import PmpError
from pmp_cli.formats.memory.quadratic import from_qubo

SEARCH_OPTIONS = ("timeout", "target", "jobs", "attempts")


class DimodSampler(dimod.Sampler):  # type: ignore[misc]
    """Each read is one search for the lowest energy, with a seed of its own and the whole `timeout`."""

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in ("num_reads", "seed", *SEARCH_OPTIONS)}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(self, bqm: Any, num_reads: int = 1, seed: int | None = None, **options: Any) -> Any:
        """The sample set has the further column `optimal`. Without a `seed`, the reads begin at seed 0."""
        options, graph = self.remove_unknown_kwargs(**options), from_qubo(bqm)
        results = [solve(graph, seed=(seed or 0) + read, **options) for read in range(num_reads)]
        if failed := [result for result in results if result.values is None]:
            raise PmpError(f"no sample was found: {failed[0].error or failed[0].reason}")
        rows = np.array([result.values for result in results], np.int8).reshape(num_reads, graph.variables)
        optimal = [result.optimal for result in results]
        return dimod.SampleSet.from_samples_bqm((rows, list(bqm.variables)), bqm, optimal=optimal)
