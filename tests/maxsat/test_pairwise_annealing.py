import pytest

import pmp_cli
from pmp_cli.experiments import encodings, generators
from pmp_cli.pairwise import annealing


@pytest.mark.parametrize("family", [encodings.max_cut, encodings.independent_set])
def test_it_reaches_the_proved_optimum(family):
    graph = family(24, generators.regular_graph(24, 3, 1)).shuffled(1)
    least, costs = pmp_cli.solve(graph, "complete"), []
    assert least.optimal

    def improved(result):
        costs.append(result.cost)

    result = pmp_cli.solve(graph, only="pairwise-annealing", attempts=2, improved=improved)
    assert (result.cost, result.stage) == (least.cost, "pairwise-annealing") and costs[-1] == least.cost
    assert result.statistics.structure.startswith("pairwise factors on 24 variables")


def test_a_budget_that_is_soon_spent_goes_to_polishing(retune):
    retune(annealing, work_a_second=1)
    graph, costs = encodings.independent_set(500, generators.regular_graph(500, 3, 1)).shuffled(1), []
    options = {"only": "pairwise-annealing", "attempts": 2, "timeout": 600}
    pmp_cli.solve(graph, improved=lambda result: costs.append(result.cost), **options)
    assert costs[-1] < min(costs[0], 0.56 * 500)
