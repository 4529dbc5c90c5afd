"""How a format names its variables and values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from pmp_cli.arrays import Int64s

Format: TypeAlias = Literal["cnf", "col", "xcsp2", "xcsp3"]
Assignment: TypeAlias = list[int] | dict[str, int | str]


@dataclass(frozen=True)
class Notation:
    """Inside pmp, variables count from 0 and values are integers: 0 and 1 in CNF, colors from 1."""

    format: Format
    names: Sequence[str] = ()  # XCSP only: every variable, in declaration order.
    symbols: Mapping[int, Sequence[str]] = field(default_factory=dict)  # Value v of i is symbols[i][v].

    def variable(self, index: int) -> str:
        return self.names[index] if self.names else str(index + 1)

    def value(self, index: int, value: int) -> int | str:
        if self.format == "cnf":
            return "true" if value else "false"
        return self.symbols[index][value] if index in self.symbols else value

    def assignment(self, values: Int64s) -> Assignment:
        if self.format in ("xcsp2", "xcsp3"):
            return {self.variable(i): self.value(i, value) for i, value in enumerate(values.tolist())}
        listed = np.arange(1, len(values) + 1) * (2 * values - 1) if self.format == "cnf" else values
        return list(listed.tolist())
