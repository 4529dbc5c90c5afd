"""A network as clauses. Each kind of factor has a module, which treats all factors of that kind at once.

A variable has a literal for each "at least this value", and one for "exactly this value" where a factor needs
it. Every solution has a model, so `--solutions` can show that there are no more.

- Matrix: A clause for each forbidden corner, such as "x ≥ 3 and y ≤ 2", which is all that x < y
  needs. For what else a value forbids: one that lists the values that it allows, or one for each gap among
  them.
- Diagram: A literal for each node, a clause for each arc or run of arcs, and the short clauses of supports.
- Linear: One clause if that says all. Else the terms are merged in the order encoding, as a tree or a chain,
  whichever is smaller. The sums that would take the most clauses use binary adders.
- Distinct: At most one variable for each value, and at least one where no value is to spare.
- Circuit: A binary number for each node, which rises by one along each arc.
- Cumulative: A sum for each time at which a task may start.
- Channel: An implication for each pair of items.

Factors are encoded in batches of about a million literals, which bounds the memory and lets a deadline
interrupt the work.
"""

from pmp_cli.csp.encoding.network import MOST_LITERALS, GoalEncoding, NetworkEncoding

__all__ = ["MOST_LITERALS", "GoalEncoding", "NetworkEncoding"]
