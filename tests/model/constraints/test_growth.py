"""Large global constraints take factors in proportion to their domains, and are solved."""

import numpy as np
import pytest

import pmp_cli
from pmp_cli.csp.presolve import lower
from tests.model.constraints.enumeration import instance


def names(first, count):
    return " ".join(f"x{i}" for i in range(first, first + count))


def cycle(period, count):
    return " ".join(str(1 + i % period) for i in range(count))


def circuit(n):
    return instance([range(n)] * n, f"<circuit>{names(0, n)}</circuit>")


def channel(n):
    lists = f"<list>{names(0, n)}</list><list>{names(n, n)}</list>"
    return instance([range(n)] * 2 * n, f"<channel>{lists}</channel>")


def flags(n):
    body = f"<list>{names(1, 2 * n)}</list><value>x0</value>"
    return instance([range(2 * n), *[range(2)] * 2 * n], f"<channel>{body}</channel>")


def cumulative(n):
    body = f"<origins>{names(0, n)}</origins><lengths>{cycle(7, n)}</lengths><heights>{cycle(3, n)}</heights>"
    return instance([range(3 * n)] * n, f"<cumulative>{body}<condition>(le,4)</condition></cumulative>")


def no_overlap(n):
    body = f"<origins>{names(0, n)}</origins><lengths>{cycle(3, n)}</lengths>"
    return instance([range(3 * n)] * n, f"<noOverlap>{body}</noOverlap>")


@pytest.mark.parametrize("make", [circuit, channel, flags, cumulative, no_overlap])
def test_the_network_is_no_larger_than_a_few_times_the_domains(make):
    graph = make(80)
    network = lower(graph, specialize=False)
    entries = np.diff(network.choices.offsets)[network.scope].sum() + len(network.arcs) + len(network.runs)
    assert entries <= 3 * graph.domains.sizes.sum()
    assert pmp_cli.solve(graph, seed=0).status is pmp_cli.Status.SATISFIABLE


def test_a_knight_tours_the_board():
    def jumps(square):
        return [
            other for other in range(64) if abs((other // 8 - square // 8) * (other % 8 - square % 8)) == 2
        ]

    graph = instance(list(map(jumps, range(64))), f"<circuit>{names(0, 64)}</circuit>")
    successors, visited = pmp_cli.solve(graph, seed=0).values, [0]
    for _ in range(63):
        visited.append(int(successors[visited[-1]]))
    assert sorted(visited) == list(range(64))
