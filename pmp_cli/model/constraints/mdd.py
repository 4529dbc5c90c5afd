"""mdd: the values spell a path from the root of a decision diagram to its terminal."""

from __future__ import annotations

from pmp_cli.errors import InputError
from pmp_cli.model.constraints.base.parts import Parts
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.regular import Automaton, Regular, read_moves


class Mdd(Regular):
    kind = "mdd"


def read(parts: Parts) -> Stated:
    def automaton() -> Automaton:
        moves = read_moves(parts)
        entered = {target for arcs in moves.values() for targets in arcs.values() for target in targets}
        if len(roots := moves.keys() - entered) != 1:
            raise InputError(f"<mdd> must have one root, not {len(roots)}")
        return Automaton(moves, roots.pop(), frozenset(entered - moves.keys()))

    return Mdd(parts.terms("list"), parts.once(automaton))
