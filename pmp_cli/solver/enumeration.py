"""Models by backtracking, each of which spares `enum_models` a call to the library.

These are only proposals. Each is checked against the formula as it has grown since, the clauses that rule out
known models included, and it is the library that shows that there are no more.
"""

from __future__ import annotations

import numpy as np

from pmp_cli.kernels.sat.enumerator import Enumerator
from pmp_cli.model.notation import true_literals
from pmp_cli.solver.formula import GrowingFormula

# These keep what backtracking can waste to about the price of the library's calls.
FIRST_MODELS = 4  # They come from the library, since the set-up reads the whole formula.
STEPS, STEPS_A_VARIABLE = 50_000, 20  # For each proposal.
PROPOSALS = 8  # For each model.


def enumerator_at(model: bytes, formula: GrowingFormula, assumed: list[int], shown: list[int]) -> Enumerator:
    """It begins at `model`, and lists one model for each way to set the `shown` variables, or else all."""
    starts, literals = formula.arrays()
    starts = np.append(starts, starts[-1] + np.arange(1, len(assumed) + 1))
    literals = np.append(literals, np.array(assumed, np.int32))
    first = np.array(list(dict.fromkeys(shown)), np.int64)
    variables = np.append(first, np.setdiff1d(np.arange(1, formula.variables + 1), first))
    values = np.frombuffer(model.ljust(formula.variables + 1, b"\0"), np.uint8, offset=1)
    order = true_literals(values.astype(np.int64))[variables - 1].astype(np.int32)
    return Enumerator(starts, literals, order, len(first) or len(order))
