"""From any factor graph to the simplest lowered problem that has the same solutions."""

from pmp_cli.csp.presolve.pipeline import lower, lowering_of

__all__ = ["lower", "lowering_of"]
