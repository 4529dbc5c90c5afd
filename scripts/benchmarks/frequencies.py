"""Write an easy random frequency assignment, whose size is all that makes it hard.

\b
  python -m scripts.benchmarks.frequencies large.xml --variables 500000

Each transmitter takes one of 30 channels. There are three times as many random pairs as transmitters, and the
channels of each pair lie further apart than its gap, which is 0 to 3. The other forms state like constraints
on the same pairs in other ways.
"""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import click
import numpy as np

CHANNELS, GAPS, PAIRS_EACH = 30, 4, 3
TEMPLATES = {
    "distance": "<intension> gt(dist(%0,%1),%2) </intension>",
    "different": "<intension> ne(%0,%1) </intension>",
    "sum": "<sum> <list> %0 %1 </list> <condition> (gt,%2) </condition> </sum>",
}
FORMS = (*TEMPLATES, "table", "predicate", "relation")  # The last two are XCSP 2.

Pairs = list[list[int]]  # Two transmitters and their gap.


def write_frequencies(path: Path, variables: int = 50_000, seed: int = 0, form: str = "distance") -> None:
    random, count = np.random.default_rng(seed), PAIRS_EACH * variables
    first = random.integers(variables, size=count)
    second = (first + random.integers(1, variables, size=count)) % variables
    pairs = np.column_stack([first, second, random.integers(GAPS, size=count)]).tolist()
    lines = _version2 if form in ("predicate", "relation") else _version3
    with path.open("w") as file:
        file.writelines(f"{line}\n" for line in lines(variables, pairs, form))


def _too_near(gap: int) -> list[tuple[int, ...]]:
    return [pair for pair in product(range(CHANNELS), repeat=2) if abs(pair[0] - pair[1]) <= gap]


def _version3(variables: int, pairs: Pairs, form: str) -> Iterator[str]:
    yield '<instance format="XCSP3" type="CSP">'
    yield f'<variables> <array id="f" size="[{variables}]"> 0..{CHANNELS - 1} </array> </variables>'
    yield "<constraints>"
    if form == "table":
        for gap in range(GAPS):
            conflicts = "".join(f"({a},{b})" for a, b in _too_near(gap))
            yield "<group> <extension> <list> %0 %1 </list>"
            yield f"  <conflicts> {conflicts} </conflicts> </extension>"
            yield from (f"  <args> f[{a}] f[{b}] </args>" for a, b, own in pairs if own == gap)
            yield "</group>"
    else:
        yield f"<group> {TEMPLATES[form]}"
        for a, b, gap in pairs:
            yield f"  <args> f[{a}] f[{b}]{'' if form == 'different' else f' {gap}'} </args>"
        yield "</group>"
    yield "</constraints> </instance>"


def _version2(variables: int, pairs: Pairs, form: str) -> Iterator[str]:
    yield '<instance> <presentation format="XCSP 2.1"/>'
    yield f'<domains> <domain name="D"> 0..{CHANNELS - 1} </domain> </domains> <variables>'
    yield from (f'  <variable name="f{index}" domain="D"/>' for index in range(variables))
    yield "</variables> <relations>"
    for gap in range(GAPS):
        conflicts = "|".join(f"{a} {b}" for a, b in _too_near(gap))
        yield f'  <relation name="R{gap}" arity="2" semantics="conflicts">{conflicts}</relation>'
    yield '</relations> <predicates> <predicate name="P"> <parameters> int a int b int gap </parameters>'
    yield "  <expression> <functional> gt(abs(sub(a,b)),gap) </functional> </expression>"
    yield "</predicate> </predicates> <constraints>"
    for number, (a, b, gap) in enumerate(pairs):
        opening = f'  <constraint name="C{number}" arity="2" scope="f{a} f{b}"'
        if form == "relation":
            yield f'{opening} reference="R{gap}"/>'
        else:
            yield f'{opening} reference="P"> <parameters> f{a} f{b} {gap} </parameters> </constraint>'
    yield "</constraints> </instance>"


@click.command(help=__doc__)
@click.argument("path", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--variables", type=click.IntRange(2), default=50_000, show_default=True)
@click.option("--seed", default=0, show_default=True)
@click.option("--form", type=click.Choice(FORMS), default="distance", show_default=True)
def main(path: Path, variables: int, seed: int, form: str) -> None:
    write_frequencies(path, variables, seed, form)


if __name__ == "__main__":
    main()
