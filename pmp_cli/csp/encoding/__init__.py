"""A network as clauses. Each kind of factor has a module, which treats all factors of that kind at once."""

from pmp_cli.csp.encoding.network import MOST_LITERALS, GoalEncoding, NetworkEncoding

__all__ = ["MOST_LITERALS", "GoalEncoding", "NetworkEncoding"]
