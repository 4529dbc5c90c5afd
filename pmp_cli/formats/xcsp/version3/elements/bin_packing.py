"""Reads <binPacking>."""

from pmp_cli.formats.xcsp.lists import same_length
from pmp_cli.formats.xcsp.version3.parts import Parts
from pmp_cli.model.constraints.base.condition import Condition
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.bin_packing import BinPacking, UsedBins

FEW_BINS = 64  # With more, and over twice as many as items, the bins are not listed.


def read(parts: Parts) -> Stated:
    terms, sizes = parts.terms("list"), parts.integers("sizes")
    same_length("<list> and <sizes>", terms, sizes)
    for tag, relation in (("limits", "le"), ("loads", "eq")):
        if parts.count(tag):
            conditions = {chosen: Condition(relation, [term]) for chosen, term in enumerate(parts.terms(tag))}
            return BinPacking(terms, sizes, conditions, only_used=False)
    if parts.count("conditions"):
        return BinPacking(
            terms, sizes, dict(enumerate(parts.conditions("conditions"), parts.start("conditions"))), False
        )
    most = max(FEW_BINS, 2 * len(terms))
    if len(bins := parts.least_values(terms, most + 1)) > most:
        return UsedBins(terms, sizes, parts.condition())
    return BinPacking(terms, sizes, dict.fromkeys(bins, parts.condition()), only_used=True)
