"""Random job shops, project schedules and tours with time windows, as XCSP3, in any unit of time.

With a `scale`, each time is that many times as large, plus a random part of up to 1% of a unit. So the times
have no common divisor, and the best cost is about that many times as large too.
"""

import random
from collections.abc import Callable, Iterable
from pathlib import Path

FAMILIES = ("job-shop", "project", "tour")


def schedule(family: str, size: int, seed: int, scale: int = 1) -> str:
    """`size` is the number of jobs and of machines, of tasks, or of stops."""
    chance, jitter = random.Random(seed), random.Random(-seed)

    def fine(time: int) -> int:
        return time * scale + jitter.randint(0, scale // 100)

    make = {"job-shop": _job_shop, "project": _project, "tour": _tour}[family]
    variables, constraints, objective = make(size, chance, fine)
    return (
        f'<instance format="XCSP3" type="COP">\n<variables>\n{variables}\n</variables>\n<constraints>\n'
        + "\n".join(constraints)
        + f"\n</constraints>\n<objectives>\n{objective}\n</objectives>\n</instance>\n"
    )


def write_schedule(family: str, size: int, scale: int, seed: int, path: Path) -> None:
    path.write_text(schedule(family, size, seed, scale))


def _tag(name: str, *items: object) -> str:
    return f"<{name}> {' '.join(map(str, items))} </{name}>"


def _starts(lengths: list[int], arcs: Iterable[tuple[int, int]]) -> tuple[str, list[str], str]:
    ends = " ".join(f"add(s[{task}],{length})" for task, length in enumerate(lengths))
    return (
        f'<array id="s" size="[{len(lengths)}]"> 0..{sum(lengths)} </array>',
        [_tag("intension", f"le(add(s[{a}],{lengths[a]}),s[{b}])") for a, b in arcs],
        f'<minimize type="maximum"> {ends} </minimize>',
    )


def _job_shop(size: int, chance: random.Random, fine: Callable[[int], int]) -> tuple[str, list[str], str]:
    lengths = [fine(chance.randint(1, 99)) for _ in range(size * size)]
    machines = [machine for _ in range(size) for machine in chance.sample(range(size), size)]
    arcs = [(task, task + 1) for task in range(size * size) if (task + 1) % size]
    variables, constraints, objective = _starts(lengths, arcs)
    for machine in range(size):
        tasks = [task for task, own in enumerate(machines) if own == machine]
        origins = _tag("origins", *(f"s[{task}]" for task in tasks))
        constraints.append(_tag("noOverlap", origins, _tag("lengths", *(lengths[task] for task in tasks))))
    return variables, constraints, objective


def _project(size: int, chance: random.Random, fine: Callable[[int], int]) -> tuple[str, list[str], str]:
    lengths = [fine(chance.randint(1, 10)) for _ in range(size)]
    arcs = [
        (a, b) for b in range(size // 8, size) for a in chance.sample(range(b), min(b, chance.randint(1, 2)))
    ]
    variables, constraints, objective = _starts(lengths, arcs)
    for _ in range(4):
        heights = [chance.randint(1, 10) * (chance.random() < 0.75) for _ in lengths]
        parts = _tag("origins", "s[]"), _tag("lengths", *lengths), _tag("heights", *heights)
        constraints.append(_tag("cumulative", *parts, _tag("condition", f"(le,{chance.randint(18, 28)})")))
    return variables, constraints, objective


def _tour(size: int, chance: random.Random, fine: Callable[[int], int]) -> tuple[str, list[str], str]:
    """The windows lie around the times of a random tour, so there is a solution. Stop 0 is the depot."""
    places = [complex(chance.randint(0, 50), chance.randint(0, 50)) for _ in range(size)]
    distances = [[round(abs(a - b)) + 1 for b in places] for a in places]
    windows, time, last = {0: "0"}, 0, 0
    for stop in chance.sample(range(1, size), size - 1):
        time, last = time + distances[last][stop], stop
        windows[stop] = f"{fine(max(0, time - chance.randint(1, 80)))}..{fine(time + chance.randint(1, 80))}"
    travel = [list(map(fine, row)) for row in distances]
    variables = [f'<array id="next" size="[{size}]"> 0..{size - 1} </array>']
    variables += [f'<var id="t{stop}"> {windows[stop]} </var>' for stop in range(size)]
    variables.append(f'<array id="leg" size="[{size}]"> 0..{max(map(max, travel))} </array>')
    variables.append(f'<array id="then" size="[{size}]"> 0..{fine(time + 200)} </array>')
    variables.append(f'<var id="home"> 0..{fine(time + 200)} </var>')
    arrivals = _tag("list", "home", *(f"t{stop}" for stop in range(1, size)))
    constraints = [_tag("circuit", "next[]")]
    for stop, row in enumerate(travel):
        index = _tag("index", f"next[{stop}]")
        constraints += [
            _tag("intension", f"ne(next[{stop}],{stop})"),
            _tag("element", _tag("list", *row), index, _tag("value", f"leg[{stop}]")),
            _tag("element", arrivals, index, _tag("value", f"then[{stop}]")),
            _tag("intension", f"le(add(t{stop},leg[{stop}]),then[{stop}])"),
        ]
    return "\n".join(variables), constraints, '<minimize type="sum"> leg[] </minimize>'
