"""Why a problem has no solution: a minimal set of its constraints that cannot hold together."""
