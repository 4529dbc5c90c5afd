"""A flag that equals the `and`, `or` or `xor` of tests on one variable each, without a table."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from pmp_cli.arrays import Bools, Int32s
from pmp_cli.model.expressions.builder import BOOLEAN, Builder
from pmp_cli.model.expressions.grids import Grid
from pmp_cli.model.factors import ELSE, DiagramFactor

CONNECTIVES: dict[str, Any] = {"and": np.bitwise_and, "or": np.bitwise_or, "xor": np.bitwise_xor}
_FLAG_LAYER = np.array([(0, 0, 0), (1, 1, 0)], np.int32)


def gate(builder: Builder, operator: str, tests: Sequence[Grid]) -> int:
    """Return the flag. No two tests have one variable. A node of the diagram is the truth so far."""
    layers = []
    for place, test in enumerate(tests):
        key = ("gate", operator, place == 0, id(builder.share(test.values)))
        if key not in builder.memo:
            builder.memo[key] = builder.share(_layer(operator, test.values != 0, place == 0))
        layers.append(builder.memo[key])
    [flag] = builder.auxiliary(BOOLEAN).scope
    builder.emit(DiagramFactor((*(test.scope[0] for test in tests), flag), [*layers, _FLAG_LAYER]))
    return flag


def _layer(operator: str, truths: Bools, first: bool) -> Int32s:
    arcs = []
    for node, targets in enumerate([truths] if first else [CONNECTIVES[operator](n, truths) for n in (0, 1)]):
        common = int(2 * targets.sum() > len(targets))
        arcs += [(node, position, 1 - common) for position in np.flatnonzero(targets != common).tolist()]
        arcs.append((node, ELSE, common))
    return np.array(arcs, np.int32)
