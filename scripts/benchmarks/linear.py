"""Generated linear models, as XCSP3 over variables of 0 and 1."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np


class Sum(NamedTuple):
    variables: Iterable[int]
    coefficients: Iterable[int]
    condition: str = ""  # Such as "(le,5)". The objective has none.


class Model(NamedTuple):
    variables: int
    rows: list[Sum]
    cost: Sum
    maximize: bool = False


def facility(size: int, random: np.random.Generator) -> Model:
    """Capacitated facility location, with six customers for each site and one source for each customer."""
    sites, customers = random.random((size, 2)), random.random((6 * size, 2))
    demands = random.integers(5, 35, len(customers))
    capacities = (random.uniform(0.5, 1.5, size) * 3 * demands.sum() / size).astype(int)
    distances = np.linalg.norm(customers[:, None] - sites, axis=2)
    serves = size + np.arange(distances.size).reshape(distances.shape)
    rows = [Sum(own, [1] * size, "(eq,1)") for own in serves]
    rows += [Sum([*serves[:, site], site], [*demands, -capacities[site]], "(le,0)") for site in range(size)]
    costs = [*random.integers(600, 1200, size), *(10 * demands[:, None] * distances).astype(int).ravel()]
    return Model(len(costs), rows, Sum(range(len(costs)), costs))


def assignment(size: int, random: np.random.Generator) -> Model:
    """Generalized assignment of ten jobs for each agent. A job costs less where it takes more."""
    takes = random.integers(1, 101, (size, 10 * size))
    costs, does = (
        111 - takes + random.integers(-10, 11, takes.shape),
        np.arange(takes.size).reshape(takes.shape),
    )
    rows = [Sum(job, [1] * size, "(eq,1)") for job in does.T]
    rows += [Sum(does[agent], own, f"(le,{int(0.8 * own.sum() / size)})") for agent, own in enumerate(takes)]
    return Model(takes.size, rows, Sum(does.ravel(), costs.ravel()))


def cover(size: int, random: np.random.Generator) -> Model:
    """Set cover, with ten sets for each item and each item in 2% of them."""
    sets, members = 10 * size, max(2, size // 5)
    rows = [Sum(random.choice(sets, members, replace=False), [1] * members, "(ge,1)") for _ in range(size)]
    return Model(sets, rows, Sum(range(sets), random.integers(1, 101, sets)))


def knapsack(size: int, random: np.random.Generator) -> Model:
    """Ten capacities, with profits that follow the weights."""
    weights = random.integers(1, 1001, (10, size))
    rows = [Sum(range(size), own, f"(le,{own.sum() // 4})") for own in weights]
    profits = weights.mean(axis=0).astype(int) + random.integers(0, 500, size)
    return Model(size, rows, Sum(range(size), profits), maximize=True)


FAMILIES: dict[str, Callable[[int, np.random.Generator], Model]] = {
    family.__name__: family for family in (facility, assignment, cover, knapsack)
}


def _terms(terms: Sum) -> str:
    names = " ".join(f"x[{variable}]" for variable in terms.variables)
    return f"<list>{names}</list><coeffs>{' '.join(map(str, terms.coefficients))}</coeffs>"


def write_linear(family: str, size: int, seed: int, path: Path) -> None:
    model = FAMILIES[family](size, np.random.default_rng(seed))
    rows = "".join(f"<sum>{_terms(row)}<condition>{row.condition}</condition></sum>\n" for row in model.rows)
    goal = "maximize" if model.maximize else "minimize"
    path.write_text(
        '<instance format="XCSP3" type="COP">\n'
        f'<variables><array id="x" size="[{model.variables}]">0 1</array></variables>\n'
        f"<constraints>\n{rows}</constraints>\n"
        f'<objectives><{goal} type="sum">{_terms(model.cost)}</{goal}></objectives>\n</instance>\n'
    )
