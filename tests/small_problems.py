"""Small random instances as the text of each format, with their solutions found without pmp."""

import itertools
import operator
import random


def _solutions(domains, tests):
    return {values for values in itertools.product(*domains) if all(test(values) for test in tests)}


def cnf(rng: random.Random):
    n = rng.randint(1, 7)
    clauses = [
        [rng.choice([-1, 1]) * rng.randint(1, n) for _ in range(rng.choice([1, 2, 2, 3, 3, 3, 3, 4]))]
        for _ in range(rng.randint(0, 3 * n))
    ]
    text = f"p cnf {n} {len(clauses)}\n" + "".join(" ".join(map(str, c)) + " 0\n" for c in clauses)
    tests = [lambda x, c=c: any(x[abs(lit) - 1] == (lit > 0) for lit in c) for c in clauses]
    return text, None, _solutions([(0, 1)] * n, tests)


def col(rng: random.Random):
    n, q = rng.randint(1, 7), rng.randint(1, 4)
    edges = [pair for pair in itertools.combinations(range(n), 2) if rng.random() < 0.5]
    listed = rng.sample(range(n), rng.choice([0, 0, n // 2]))
    lists = {v: rng.sample(range(1, 5), rng.randint(1, 3)) for v in listed}
    text = f"p edge {n} {len(edges)}\n" + "".join(f"e {a + 1} {b + 1}\n" for a, b in edges)
    text += "".join(f"f {v + 1} {' '.join(map(str, colors))}\n" for v, colors in lists.items())
    domains = [[c for c in range(1, q + 1) if c in lists.get(v, [c])] for v in range(n)]
    return text, q, _solutions(domains, [lambda x, a=a, b=b: x[a] != x[b] for a, b in edges])


def _network(rng):
    """Domains, and constraints as (kind, scope, detail, test)."""
    n = rng.randint(3, 5)
    domains = [sorted(rng.sample(range(-1, 4), rng.randint(1, 4))) for _ in range(n)]
    constraints = []
    for _ in range(rng.randint(1, 4)):
        scope = rng.sample(range(n), rng.randint(2, 3))
        pick, kind = (
            operator.itemgetter(*scope),
            rng.choice(["supports", "conflicts", "different", "sum", "lt"]),
        )
        if kind in ("supports", "conflicts"):
            detail = [t for t in itertools.product(range(-1, 4), repeat=len(scope)) if rng.random() < 0.5]
        else:
            detail = [rng.randint(-2, 3) or 1 for _ in scope], rng.randint(0, 5)
        test = {
            "supports": lambda x, pick=pick, rows=detail: pick(x) in rows,
            "conflicts": lambda x, pick=pick, rows=detail: pick(x) not in rows,
            "different": lambda x, pick=pick: len(set(pick(x))) == len(pick(x)),
            "sum": lambda x, pick=pick, d=detail: sum(map(operator.mul, d[0], pick(x))) <= d[1],
            "lt": lambda x, pick=pick: pick(x)[0] * pick(x)[0] < pick(x)[1] + 2,
        }[kind]
        constraints.append((kind, [f"x{v}" for v in scope], detail, test))
    return domains, constraints


def _words(values, between=" "):
    return between.join(map(str, values))


def xcsp3(rng: random.Random):
    domains, constraints = _network(rng)
    text = '<instance format="XCSP3" type="CSP"><variables>'
    text += "".join(f'<var id="x{v}">{_words(domain)}</var>' for v, domain in enumerate(domains))
    text += "</variables><constraints>"
    for kind, names, detail, _ in constraints:
        if kind == "different":
            text += f"<allDifferent>{_words(names)}</allDifferent>"
        elif kind == "lt":
            text += f"<intension>lt(mul({names[0]},{names[0]}),add({names[1]},2))</intension>"
        elif kind == "sum":
            text += f"<sum><list>{_words(names)}</list><coeffs>{_words(detail[0])}</coeffs>"
            text += f"<condition>(le,{detail[1]})</condition></sum>"
        else:
            rows = "".join(f"({_words(row, ',')})" for row in detail)
            text += f"<extension><list>{_words(names)}</list><{kind}>{rows}</{kind}></extension>"
    return text + "</constraints></instance>", None, _solutions(domains, [c[3] for c in constraints])


def xcsp2(rng: random.Random):
    domains, constraints = _network(rng)
    relations = listed = ""
    for i, (kind, names, detail, _) in enumerate(constraints):
        if kind == "different":
            reference, parameters = "global:allDifferent", f"<parameters>[ {_words(names)} ]</parameters>"
        elif kind == "lt":
            reference, parameters = "P", f"<parameters>{_words(names[:2])}</parameters>"
        elif kind == "sum":
            terms = _words(f"{{ {a} {name} }}" for a, name in zip(detail[0], names, strict=True))
            reference, parameters = (
                "global:weightedSum",
                f"<parameters>[ {terms} ] <le/> {detail[1]}</parameters>",
            )
        else:
            reference, parameters = f"R{i}", ""
            relations += f'<relation name="R{i}" arity="{len(names)}" semantics="{kind}">'
            relations += _words(map(_words, detail), "|") + "</relation>"
        listed += f'<constraint name="C{i}" scope="{_words(names)}" reference="{reference}">{parameters}'
        listed += "</constraint>"
    text = '<instance><presentation format="XCSP 2.1"/><domains>'
    text += "".join(f'<domain name="D{v}">{_words(domain)}</domain>' for v, domain in enumerate(domains))
    text += "</domains><variables>"
    text += "".join(f'<variable name="x{v}" domain="D{v}"/>' for v in range(len(domains)))
    text += f'</variables><relations>{relations}</relations><predicates><predicate name="P">'
    text += "<parameters>int A int B</parameters><expression><functional>lt(mul(A,A),add(B,2))</functional>"
    text += f"</expression></predicate></predicates><constraints>{listed}</constraints></instance>"
    return text, None, _solutions(domains, [c[3] for c in constraints])
