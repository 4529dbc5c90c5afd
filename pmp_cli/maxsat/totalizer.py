"""Counting true literals in unary (Bailleux and Boufkhad, 2003), as far as is needed so far."""

from __future__ import annotations

from collections.abc import Sequence

from pmp_cli.cdcl.solver import Cdcl
from pmp_cli.stopping import checkpoint


class Totalizer:
    """A count of k or more makes `outputs[k − 1]` true. Nothing makes an output false."""

    def __init__(self, outputs: Sequence[int] = (), parts: tuple[Totalizer, Totalizer] | None = None) -> None:
        """Either a count that is already in unary, or the sum of two."""
        self.outputs, self.parts = list(outputs), parts
        self.size: int = len(outputs) if parts is None else parts[0].size + parts[1].size

    @classmethod
    def over(cls, literals: Sequence[int]) -> Totalizer:
        if len(literals) < 2:
            return cls(literals)
        half = len(literals) // 2
        return cls(parts=(cls.over(literals[:half]), cls.over(literals[half:])))

    def count_to(self, cdcl: Cdcl, most: int) -> list[int]:
        """The first `most` outputs, or all if there are fewer. Adds the clauses that they still lack."""
        if self.parts is not None and len(self.outputs) < min(most, self.size):
            left, right = (part.count_to(cdcl, most) for part in self.parts)
            checkpoint()
            for total in range(len(self.outputs) + 1, min(most, self.size) + 1):
                self.outputs.append(output := cdcl.fresh())
                for side in left, right:
                    if total <= len(side):
                        cdcl.add_clause((-side[total - 1], output))
                for count in range(max(1, total - len(right)), min(total - 1, len(left)) + 1):
                    cdcl.add_clause((-left[count - 1], -right[total - count - 1], output))
        return self.outputs[:most]
