"""Building problems from Python objects: clause lists, edge lists or NetworkX graphs, and tables."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from numbers import Integral
from typing import Any

import numpy as np

from pmp_cli import limits
from pmp_cli.arrays import Int64s, offsets_of
from pmp_cli.errors import InputError
from pmp_cli.formats import assembly, dimacs
from pmp_cli.model.domains import Domains
from pmp_cli.model.factors import ANY, Relation
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import Notation
from pmp_cli.stopping import checkpoint

LARGEST = 2**62 - 1


def from_clauses(clauses: Iterable[Iterable[int]], variables: int | None = None) -> FactorGraph:
    """A formula from lists of DIMACS literals without the final 0, a 2-D array of them, or a PySAT `CNF`.

    `variables` defaults to the highest variable that occurs.
    """
    if getattr(clauses, "atmosts", None):
        raise InputError("cardinality constraints (atmosts) must be encoded as clauses first")
    starts, literals = _rows(clauses, "clauses")
    if not literals.all():
        place = _row_of(starts, int(np.argmin(literals != 0)))
        raise InputError(f"clauses[{place}] holds 0, which is not a literal; leave the final 0 out")
    highest = int(np.abs(literals).max(initial=0))
    if variables is None:
        variables = max(highest, getattr(clauses, "nv", 0))
    elif highest > _count(variables, "variables"):
        place = _row_of(starts, int(np.argmax(np.abs(literals))))
        raise InputError(f"clauses[{place}] names variable {highest}, but there are only {variables}")
    dimacs.check_variables(variables)
    return assembly.formula(int(variables), starts, literals.astype(np.int32))


def from_edges(
    edges: Any,
    vertices: int | Iterable[Hashable] | None = None,
    lists: Mapping[Any, Iterable[int]] | None = None,
) -> FactorGraph:
    """A graph to color, from pairs of vertices or from a NetworkX graph.

    Vertices are the integers from 0 to the highest that occurs, unless `vertices` gives their number or their
    labels; those of a NetworkX graph are its nodes. A solution lists their colors in that order. `lists` maps
    some vertices to the colors, from 1, that they may take.
    """
    if hasattr(edges, "nodes") and hasattr(edges, "edges"):
        edges, vertices = edges.edges(), list(edges.nodes) if vertices is None else vertices
    if not isinstance(lists, Mapping | None):
        raise InputError("lists must map vertices to their colors")
    listed: Any = list(lists or ())
    labels = None
    if isinstance(vertices, Iterable):
        labels = _list(vertices, "vertices")
        index = _index(labels, "vertices")
        edges = [_look_up(edge, index, f"edges[{place}]") for place, edge in enumerate(_list(edges, "edges"))]
        listed, vertices = _look_up(listed, index, "lists"), len(labels)
    starts, ends = _rows(edges, "edges")
    if (odd := np.flatnonzero(np.diff(starts) != 2)).size:
        raise InputError(f"edges[{odd[0]}] is not a pair of vertices")
    named = np.concatenate([ends, _integers(listed, "lists")])
    count = int(named.max(initial=-1)) + 1 if vertices is None else _count(vertices, "vertices")
    dimacs.check_variables(count)
    if (outside := np.flatnonzero((named < 0) | (named >= count))).size:
        where = f"edges[{outside[0] // 2}]" if outside[0] < len(ends) else "lists"
        raise InputError(f"{where} names vertex {named[outside[0]]}, outside 0 to {count - 1}")

    allowed = {
        int(vertex): _colors(colors, f"lists[{label!r}]")
        for vertex, (label, colors) in zip(listed, (lists or {}).items(), strict=True)
    }
    simple, loops = assembly.simple_edges(ends.astype(np.int32).reshape(-1, 2))
    names = _Names(range(count) if labels is None else labels)
    warnings = [assembly.loop_warning(names[int(loops[0])], len(loops))] if len(loops) else []
    return replace(assembly.graph(count, simple, allowed, warnings), notation=Notation("col", names))


def from_tables(
    domains: Mapping[str, Iterable[int] | Iterable[str]],
    supports: Iterable[tuple[Sequence[str], Iterable[Sequence[int | str | None]]]] = (),
    conflicts: Iterable[tuple[Sequence[str], Iterable[Sequence[int | str | None]]]] = (),
) -> FactorGraph:
    """A constraint network from each variable's values, integers or strings, and from tables.

    A table is a pair of a scope and its tuples: the allowed ones in `supports` and the forbidden ones in
    `conflicts`. `None` in a tuple matches any value. Tables given the same tuples object share its storage.
    """
    from pmp_cli.model.constraints.table import Table

    if not isinstance(domains, Mapping) or not all(isinstance(name, str) and name for name in domains):
        raise InputError("domains must map each variable's name, a string, to its values")
    dimacs.check_variables(len(domains))
    index = _index(list(domains), "domains")
    codes: dict[str, int] = {}  # One numbering for all strings, so that tables can be shared.
    numbered, symbolic = _domains(domains, codes)
    constraints = []
    kept: dict[int, tuple[object, list[Any]]] = {}  # By identity, since an iterator can be read only once.
    for kind, tables in (("supports", supports), ("conflicts", conflicts)):
        relations: dict[tuple[int, tuple[bool, ...]], Relation] = {}
        pairs = [_list(table, f"{kind}[{place}]") for place, table in enumerate(_list(tables, kind))]
        for place, pair in enumerate(pairs):
            checkpoint()
            where = f"{kind}[{place}]"
            if len(pair) != 2 or not (scope := _look_up(pair[0], index, f"the scope of {where}")):
                raise InputError(f"{where} must be a pair of a scope, not empty, and its tuples")
            key = (id(pair[1]), tuple(variable in symbolic for variable in scope))
            if key not in relations:
                if id(pair[1]) not in kept:
                    kept[id(pair[1])] = pair[1], _list(pair[1], f"the tuples of {where}")
                tuples = _tuples(kept[id(pair[1])][1], key[1], codes, where)
                relations[key] = Relation(tuples, kind == "supports")
            constraints.append(Table(scope, relations[key]))
    notation = Notation("xcsp3", list(domains), dict.fromkeys(symbolic, tuple(codes)))
    return FactorGraph(numbered, constraints, notation)


class _Names(Sequence[str]):
    """Labels as text, made on demand because a large graph needs hardly any."""

    def __init__(self, labels: Sequence[object]) -> None:
        self.labels = labels

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, index: Any) -> Any:
        return _Names(self.labels[index]) if isinstance(index, slice) else str(self.labels[index])


def _domains(domains: Mapping[str, Any], codes: dict[str, int]) -> tuple[Domains, set[int]]:
    """The domains, with strings numbered through `codes`, and the variables that have strings for values."""
    distinct: dict[bytes, int] = {}
    which, symbolic = np.empty(len(domains), np.int32), set()
    for variable, (name, values) in enumerate(domains.items()):
        checkpoint()
        if isinstance(values, range):
            limits.DOMAIN_SIZE.check((values.stop - values.start) // values.step)
        values = _list(values, f"domains[{name!r}]")
        limits.DOMAIN_SIZE.check(len(values))
        if values and all(isinstance(value, str) for value in values):
            symbolic.add(variable)
            values = [codes.setdefault(value, len(codes)) for value in values]
        numbers = np.unique(_integers(values, f"domains[{name!r}]"))
        which[variable] = distinct.setdefault(numbers.tobytes(), len(distinct))
    return Domains([np.frombuffer(values, np.int64).copy() for values in distinct], which), symbolic


def _tuples(tuples: list[Any], symbolic: tuple[bool, ...], codes: dict[str, int], where: str) -> Int64s:
    rows = [_list(row, f"each tuple of {where}") for row in tuples]
    if any(len(row) != len(symbolic) for row in rows):
        raise InputError(f"each tuple of {where} must have {len(symbolic)} values, as its scope does")
    limits.TABLE_SIZE.check(len(rows) * len(symbolic))
    table = np.full((len(rows), len(symbolic)), ANY, np.int64)
    for column, values in enumerate(zip(*rows, strict=True)):
        checkpoint()
        given = [value for value in values if value is not None]
        if symbolic[column]:
            given = _look_up(given, codes, where)
        table[[value is not None for value in values], column] = _integers(given, where)
    return table


def _colors(colors: Any, where: str) -> tuple[int, ...]:
    if isinstance(colors, range):
        limits.DOMAIN_SIZE.check((colors.stop - colors.start) // colors.step)
    numbers = np.unique(_integers(_list(colors, where), where))
    if not len(numbers) or numbers[0] < 1:
        raise InputError(f"{where} must hold at least one color, and colors count from 1")
    limits.DOMAIN_SIZE.check(int(numbers[-1]))
    return tuple(numbers.tolist())


def _rows(rows: Any, what: str) -> tuple[Int64s, Int64s]:
    """Rows of integers laid end to end, after the offsets at which they begin."""
    if isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.dtype.kind in "iu":
        _check_range(int(rows.min(initial=0)), int(rows.max(initial=0)), what)
        return offsets_of(np.full(len(rows), rows.shape[1])), rows.astype(np.int64, order="C").reshape(-1)
    listed = _list(rows, what)
    if not set(map(type, listed)) <= {list, tuple}:
        listed = [_list(row, f"{what}[{place}]") for place, row in enumerate(listed)]
    checkpoint()
    starts = offsets_of(np.fromiter(map(len, listed), np.int64, len(listed)))
    return starts, _integers(list(chain.from_iterable(listed)), what, starts)


def _integers(values: list[Any], where: str, starts: Int64s | None = None) -> Int64s:
    """NumPy alone would take 1.5, True or "1" for 1."""
    wrong = {kind for kind in set(map(type, values)) if kind is bool or not issubclass(kind, Integral)}
    if wrong:
        at = next(at for at, value in enumerate(values) if type(value) in wrong)
        row = "" if starts is None else f"[{_row_of(starts, at)}]"
        raise InputError(f"{where}{row} holds {values[at]!r}, which is not an integer")
    _check_range(int(min(values, default=0)), int(max(values, default=0)), where)
    return np.array(values, np.int64)


def _check_range(lowest: int, highest: int, where: str) -> None:
    if max(-lowest, highest) > LARGEST:
        raise InputError(f"{where} holds an integer of 2^62 or more in magnitude")


def _row_of(starts: Int64s, at: int) -> int:
    return int(np.searchsorted(starts, at, side="right")) - 1


def _count(value: Any, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise InputError(f"{what} must be an integer of at least 0, not {value!r}")
    return int(value)


def _list(items: Any, what: str) -> list[Any]:
    if isinstance(items, str | bytes) or not isinstance(items, Iterable) or getattr(items, "ndim", 1) == 0:
        raise InputError(f"{what} must be a list or another collection, not {type(items).__name__}")
    return list(items)


def _index(labels: list[Any], what: str) -> dict[Any, int]:
    try:
        index = {label: place for place, label in enumerate(labels)}
    except TypeError as error:
        raise InputError(f"{what} must be hashable: {error}") from None
    if len(index) < len(labels):
        repeated = next(label for place, label in enumerate(labels) if index[label] != place)
        raise InputError(f"{what} holds {repeated!r} twice")
    return index


def _look_up(labels: Any, index: Mapping[Any, int], where: str) -> list[int]:
    found = []
    for label in _list(labels, where):
        try:
            found.append(index[label])
        except (KeyError, TypeError):
            raise InputError(f"{where} names {label!r}, which is not declared") from None
    return found
