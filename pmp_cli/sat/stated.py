"""A formula as its file states it. Proofs and cores must hold for that, whatever presolve did."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.cdcl.encoding import FULL_WEIGHT, Decoder, Encoding
from pmp_cli.model.clauses import Clauses
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.xors import Xors
from pmp_cli.sat.encoding import excluding, settings_for
from pmp_cli.sat.structure import Shape

if TYPE_CHECKING:
    from pmp_cli.cdcl.clauses import ClauseSink


class StatedEncoding(Encoding):
    stated = True

    def __init__(self, graph: FactorGraph, assumptions: tuple[int, ...] = (), proof: bool = False) -> None:
        clauses, *self.xors = graph.constraints
        assert isinstance(clauses, Clauses)
        self.clauses, self.variables = clauses, graph.variables
        self.assumptions, self.proof = assumptions, proof
        self.shape = Shape(clauses.starts, clauses.literals, graph.variables)
        self.settings = settings_for(self.literals)

    @property
    def literals(self) -> int:
        return len(self.clauses.literals)

    @property
    def cdcl_weight(self) -> float:
        return FULL_WEIGHT if self.xors else self.shape.cdcl_weight

    @property
    def favorite(self) -> bool:
        return bool(self.xors) or self.shape.favorite

    def load(self, cdcl: ClauseSink) -> Decoder:
        cdcl.fresh(self.variables)
        cdcl.add(self.clauses.starts, self.clauses.literals)
        for block in self.xors:
            assert isinstance(block, Xors)
            cdcl.add_xors(block.starts, block.literals)
        return self

    def sample(self, model: Bools) -> Int32s:
        return model[..., 1 : self.variables + 1].astype(np.int32)

    def determining(self, variables: Int64s) -> Int64s:
        return variables + 1

    def other_than(self, variables: Int64s, positions: Int32s) -> list[int]:
        return excluding(variables, positions)
