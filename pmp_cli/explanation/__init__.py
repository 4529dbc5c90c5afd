"""Why a problem has no solution: a minimal set of its constraints that cannot hold together.

1. `auto` refutes the whole problem. The set starts as the clauses that unit propagation used, if that was
   enough, and for a graph as a clique with one vertex too many, if one is found.
2. Members are left out in turn. If the rest has no solution either, the set shrinks to the core of that
   refutation, and twice as many are left out next time.
3. If the rest has a solution, the one member that it breaks is needed. Changing a value often breaks just one
   other member, which is then needed too (model rotation).

A subset goes first to the CDCL library, with a selector for each member. What that does not decide within a
budget, or cannot encode, goes to `auto`, which gives no cores.
"""
