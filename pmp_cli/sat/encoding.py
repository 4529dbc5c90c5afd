"""Formulas, which need no encoding."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pmp_cli.arrays import Bools, Int32s, Int64s
from pmp_cli.cdcl.encoding import TRACTABLE_LITERALS, Decoder, Encoding
from pmp_cli.model.problems import Formula
from pmp_cli.sat.structure import Shape

if TYPE_CHECKING:
    from pmp_cli.cdcl.clauses import ClauseSink


def settings_for(literals: int) -> dict[str, str]:
    """The library's stable phases serve satisfiable formulas, as the other searches do.

    Without them it refutes large formulas sooner, but takes far longer over small parity problems.
    """
    return {"stabilize": "0"} if literals > TRACTABLE_LITERALS else {}


class FormulaEncoding(Encoding):
    def __init__(self, formula: Formula, shape: Shape) -> None:
        self.formula, self.shape = formula, shape
        self.settings = settings_for(self.literals)

    @property
    def literals(self) -> int:
        return len(self.formula.literals)

    @property
    def cdcl_weight(self) -> float:
        return self.shape.cdcl_weight

    @property
    def favorite(self) -> bool:
        return self.shape.favorite

    def load(self, cdcl: ClauseSink) -> Decoder:
        cdcl.fresh(len(self.formula.choices))
        cdcl.add(self.formula.starts, self.formula.literals)
        closed = np.flatnonzero(~self.formula.choices.allowed)
        cdcl.add_rows(((closed // 2 + 1) * (1 - 2 * (closed % 2)))[:, None])
        return self

    def sample(self, model: Bools) -> Int32s:
        return model[..., 1 : len(self.formula.choices) + 1].astype(np.int32)

    def determining(self, variables: Int64s) -> Int64s:
        return variables + 1

    def other_than(self, variables: Int64s, positions: Int32s) -> list[int]:
        return excluding(variables, positions)


def excluding(variables: Int64s, truth: Int32s) -> list[int]:
    """The clause that is false where these variables have these truth values."""
    return list(((variables + 1) * (1 - 2 * truth)).tolist())
