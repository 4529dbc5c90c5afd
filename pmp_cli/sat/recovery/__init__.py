"""Recovering the factor graph behind a formula.

1. A sample of the clauses is examined, 16·√m out of m. Unless most are binary, or many have the same
   variables as another, nothing more is done. So a formula with nothing to recover loses little time.
2. Auxiliary variables are eliminated by resolution. That turns an at-most-one constraint into its pairwise
   form, whether it was a sequential counter, a ladder, a bitwise encoding, a totalizer or a sorting network.
   The new clauses may have 8 times as many literals as the formula and 2 million more, up to 60 million. So
   very long counters in a large file stay as they are.
3. Long clauses with no variable in common become the choices, with a value for each literal. If the file does
   not say that at most one of them is true, that is added.
4. A binary clause between the values of two choices is a conflict. In a coloring, the values that are
   connected by conflicts stand for the same color.

Apart from sorting, the time is linear in the size of the file. Only the direct encoding is recognized, in
which each value has its own Boolean variable. The log, order and support encodings are not.

A coloring can absorb one stray clause for every ten vertices: each is satisfied by forbidding a vertex some
color. If an edge lacks the conflicts of some colors, they are added. With more such clauses, the problem goes
to the general engine, which takes any clause as a constraint.

Forbidden colors and added conflicts can lose solutions, and so can adding at-most-one where two values of a
choice occur in other clauses too. The recovered problem then serves only to find a solution. A refutation
counts only where it is equisatisfiable with the file, and never with `--proof` or assumptions, where the
proof and the core come from CDCL on the file's own clauses.
"""
