"""The number of solutions, exactly or as an estimate."""

from __future__ import annotations

import math

from pmp_cli.driver.inference import Inference
from pmp_cli.errors import NoEstimate, Refuted
from pmp_cli.result import Count
from pmp_cli.stopping import Stopped

METHODS = ("auto", "exact", "bp")
TOO_LARGE = "exact inference takes too much memory"


def count(inference: Inference, method: str) -> Count:
    try:
        if method != "bp" and (exact := inference.exact(insist=method == "exact")):
            number = exact.count()
            return Count(number, math.log10(number), exact.method, satisfiable=True)
        if method == "exact":
            raise NoEstimate(TOO_LARGE)
        return _estimated(inference, method)
    except Refuted as proof:
        return Count(0, -math.inf, "refutation", satisfiable=False, reason=str(proof))
    except (NoEstimate, Stopped) as end:
        reason = end.cause if isinstance(end, NoEstimate) else str(end)
        return Count(None, None, None, inference.known_satisfiable, reason)


def _estimated(inference: Inference, method: str) -> Count:
    from pmp_cli.counting.bethe import bethe

    estimate = inference.estimate(insist=method == "bp")
    if (found := bethe(estimate.engine)) is None:
        raise NoEstimate(
            "exact inference costs too much, and BP estimates counts only for clauses and colors"
        )
    least = 0 if inference.known_satisfiable else -math.inf
    return Count(None, max(least, found.entropy / math.log(10)), "bp", inference.known_satisfiable)
