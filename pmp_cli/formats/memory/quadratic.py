"""QUBO and Ising models from matrices, dicts and dimod, which is not imported."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from pmp_cli.errors import InputError
from pmp_cli.formats import dimacs, qubo
from pmp_cli.formats.memory.arguments import WrongType, is_frame, require_square, weights_of
from pmp_cli.model.graph import FactorGraph
from pmp_cli.model.notation import ListNotation


def from_qubo(model: Any, offset: float = 0) -> FactorGraph:
    """Minimize `offset` + Σ Q[i, j]·x[i]·x[j] over 0 and 1. Both triangles of Q count.

    Q is a square matrix, dense or sparse, or a dict by pairs of labels. A dimod model keeps its own offset
    and its kind of variable.
    """
    if not hasattr(model, "to_numpy_vectors"):
        return _model({}, model, offset, spins=False)
    labels = list(model.variables)
    biases, (rows, columns, couplings), own = model.to_numpy_vectors(labels)[:3]
    each = np.arange(len(labels))
    entries = np.stack([np.append(each, rows), np.append(each, columns)], axis=1).astype(np.int32)
    weights = weights_of(np.concatenate([biases, couplings, [own + offset]]), "the model")
    return qubo.model(ListNotation("qubo", labels), entries, weights, model.vartype.name == "SPIN")


def from_ising(fields: Any, couplings: Any, offset: float = 0) -> FactorGraph:
    """Minimize `offset` + Σ h[i]·s[i] + Σ J[i, j]·s[i]·s[j] over ±1. h is a list or dict, and J as Q."""
    return _model(fields if isinstance(fields, Mapping) else dict(enumerate(fields)), couplings, offset, True)


def _model(fields: Mapping[Any, Any], pairs: Any, offset: float, spins: bool) -> FactorGraph:
    labels, entries, weights = _of_dict(pairs, fields) if isinstance(pairs, Mapping) else _of_matrix(pairs)
    if spins and (squares := entries[entries[:, 0] == entries[:, 1], 0]).size:
        raise InputError(f"spin {labels[squares[0]]!r} is coupled to itself")
    index = {label: place for place, label in enumerate(labels)} if fields else {}
    if strays := [label for label in fields if label not in index]:
        raise InputError(f"the matrix has no row for the field {strays[0]!r}")
    own = np.array([index[label] for label in fields], np.int64).repeat(2).reshape(-1, 2)
    parts = (
        weights_of(weights, "the couplings"),
        weights_of([*fields.values(), offset], "the fields or offset"),
    )
    entries = np.vstack([entries, own]).astype(np.int32)
    return qubo.model(ListNotation("qubo", labels), entries, np.concatenate(parts), spins)


def _of_dict(pairs: Mapping[Any, Any], fields: Mapping[Any, Any]) -> tuple[Sequence[Hashable], Any, Any]:
    """Labels stand in the order in which they occur, or sorted if they are all integers."""
    if odd := [key for key in pairs if not isinstance(key, tuple) or len(key) != 2]:
        raise WrongType(f"each key must be a pair of variables, not {odd[0]!r}")
    labels = list(dict.fromkeys(chain(fields, chain.from_iterable(pairs))))
    if all(isinstance(label, int | np.integer) for label in labels):
        labels.sort()
    index = {label: place for place, label in enumerate(labels)}
    entries = np.fromiter(map(index.__getitem__, chain.from_iterable(pairs)), np.int32).reshape(-1, 2)
    return labels, entries, list(pairs.values())


def _of_matrix(matrix: Any) -> tuple[Sequence[Hashable], Any, Any]:
    labels = None
    if is_frame(matrix):
        if set(labels := list(matrix.columns)) != set(matrix.index):
            raise InputError("the data frame needs the same labels on both axes")
        matrix = matrix.loc[labels].to_numpy()
    sparse = hasattr(matrix, "tocoo")
    matrix = matrix.tocoo() if sparse else weights_of(matrix, "the matrix")
    require_square(matrix)
    dimacs.check_variables(matrix.shape[0])
    places = (matrix.row, matrix.col) if sparse else np.nonzero(matrix)
    return (
        labels or range(matrix.shape[0]),
        np.stack(places, axis=1),
        matrix.data if sparse else matrix[places],
    )
