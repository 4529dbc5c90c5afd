"""What PySAT writes or holds is read as the formula that it means, or it is refused."""

import io
from decimal import Decimal

import pytest

from pmp_cli import from_clauses, read, solve
from pmp_cli.errors import InputError, UnsupportedError
from tests.formats.contents import clauses_of, soft_clauses_of

formula = pytest.importorskip("pysat.formula")


def written(problem, **settings):
    problem.to_fp(file := io.StringIO(), **settings)
    return file.getvalue().encode()


def weighted(hard, soft):
    problem = formula.WCNF()
    problem.extend(hard)
    for weight, clause in soft:
        problem.append(clause, weight=weight)
    return problem


@pytest.mark.parametrize("layout", ["legacy", "mse22"])
@pytest.mark.parametrize("hard", [[], [[1, 2]]])
@pytest.mark.parametrize("weight", [2, 2.0, 2e15, Decimal("2.00"), Decimal("2E+1")])
def test_whole_weights_of_any_type(layout, hard, weight):
    problem = weighted(hard, soft := [(weight, [-1]), (3, [-2, 1])])
    for graph in (read(written(problem, format=layout), name="a.wcnf"), from_clauses(problem)):
        assert (clauses_of(graph), soft_clauses_of(graph), graph.warnings) == (hard, soft, ())


@pytest.mark.parametrize("layout", ["legacy", "mse22"])
def test_a_fraction_is_refused_by_name(layout):
    with pytest.raises(InputError, match=r"a weight, which is a whole number.*\.5'"):
        read(written(weighted([], [(2.5, [-1])]), format=layout))


@pytest.mark.parametrize("clause", [[0, 1], [1, 0], [1, 0, 2], [0, -1], [0], [0, 1, 2]])
def test_a_variable_0_is_refused(clause):
    with pytest.raises(InputError, match=r"^line 2: a 0 stands inside"):
        read(written(formula.CNF(from_clauses=[clause, [1, 2]])))
    for problem in (weighted([clause, [1, 2]], []), weighted([[1, 2]], [(4, clause), (3, [1])])):
        with pytest.raises(InputError, match=r"^line 1: .*a 0 stands inside"):
            read(written(problem, format="mse22"))
        with pytest.raises(InputError, match=r"^line [23]: "):
            read(written(problem, format="legacy"))


def test_soft_clauses_alone_could_be_cnf():
    text = written(weighted([], [(3, [1]), (5, [-1])]), format="mse22")
    with pytest.raises(InputError, match="--input-format wcnf"):
        solve(text, optimize=True)
    assert solve(read(text, "wcnf")).cost == solve(read(text, name="a.wcnf")).cost == 3
    assert solve(read(text, "cnf"), optimize=True).cost == 0


def test_cardinality_constraints_are_named():
    problem = formula.WCNFPlus()
    problem.append([[1, 2, 3], 1], is_atmost=True)
    with pytest.raises(UnsupportedError, match=r"WCNF\+"):
        read(written(problem, format="legacy"))
    with pytest.raises(InputError, match="<= 1"):
        read(written(problem, format="mse22"))
