"""Flags for the connectives in a sum, and diagrams that like constraints share."""

import random

import pytest

import pmp_cli
from pmp_cli.model.expressions import terms
from pmp_cli.model.factors import DenseFactor, DiagramFactor
from tests.model.constraints.enumeration import checked_solutions, instance, lower, lowered_solutions


def random_sum(rng):
    def test(name):
        compared = f"{rng.choice(['eq', 'ne', 'lt', 'div'])}({rng.randrange(3)},{name})"
        return rng.choice([compared, compared, name, f"not({name})"])

    listed = " ".join(
        f"{rng.choice(['and', 'or', 'xor'])}({','.join(test(f'x{v}') for v in rng.sample(range(4), size))})"
        for size in rng.choices([2, 3], k=5)
    )
    condition = f"<condition> ({rng.choice(['le', 'eq', 'ge'])},2) </condition>"
    if rng.random() < 0.5:
        return f"<count> <list> {listed} </list> <values> {rng.randrange(2)} </values> {condition} </count>"
    return f"<sum> <list> {listed} </list> <coeffs> 1 2 -1 1 0 </coeffs> {condition} </sum>"


@pytest.mark.parametrize("seed", range(20))
def test_a_sum_of_connectives_keeps_its_solutions(seed, monkeypatch):
    monkeypatch.setattr(terms, "STRUCTURED_CELLS", 1)
    graph = instance(
        [(0, 1, 2), (0, 1, 2), (-1, 0, 2), (1, 2) if seed % 4 else (1,)], random_sum(random.Random(seed))
    )
    expected = checked_solutions(graph)
    assert lowered_solutions(graph) == expected
    found = pmp_cli.solutions(graph, 100, method="complete", jobs=1)
    assert sorted(tuple(each.assignment.values()) for each in found if each.assignment) == expected


def test_a_flag_on_wide_variables_takes_a_few_arcs():
    listed = " ".join(f"and(eq(x0,{v}),eq(x{v},7))" for v in range(1, 6))
    graph = instance(
        [range(100)] * 6, f"<sum> <list> {listed} </list> <condition> (eq,1) </condition> </sum>"
    )
    factors = lower(graph).factors
    assert [sum(map(len, each.layers)) for each in factors if isinstance(each, DiagramFactor)] == [7] * 5
    assert max(each.allowed.size for each in factors if isinstance(each, DenseFactor)) <= 2**5


@pytest.mark.parametrize(
    "form",
    [
        "<element> <list> x1 x2 </list> <index> x0 </index> <condition> {} </condition> </element>",
        "<maximum> <list> x0 x1 x2 </list> <condition> {} </condition> </maximum>",
        "<minimum> <list> x0 x1 x2 </list> <condition> {} </condition> </minimum>",
    ],
)
@pytest.mark.parametrize(
    "conditions",
    [("(ne,0)", "(ne,1)"), ("(ne,x3)", "(eq,x3)"), ("(in,1..2)", "(in,{1,3})"), ("(eq,1)", "(ne,1)")],
)
def test_diagrams_under_other_conditions_are_not_shared(form, conditions):
    graph = instance([range(4)] * 4, "".join(map(form.format, conditions)))
    assert lowered_solutions(graph) == checked_solutions(graph)
