"""The tuning values of recovery."""

from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """The shares trade missed structure against time lost on circuits.

    They were chosen on the generated families and on the formulas of the corpus and the applications.
    """

    binary_clauses: float = (
        0.6  # The least share of them. A ladder has about 3/4, and random 3-COL over 0.85.
    )
    value_variables: float = 0.15  # The least share that long clauses hold with one sign. Counters leave 1/4.
    gate_variables: float = 0.02  # The largest share that long clauses hold often and with both signs.
    long_uses: float = 7  # The most long clauses that such a variable is in, on average. Ladders double it.
    covered_variables: float = 0.8  # The least share that domains cover once the auxiliary ones are gone.
    grouped_twins: float = 0.2  # For groups, a clause has the variables of this many others on average,
    parity_twins: float = 1.5  # and for XORs of this many. Not-all-equal has 1, and an XOR of three has 3.
    longest_grouped: int = 8  # A group's truth table has an entry for each way to sign this many literals.
    # Pairs take the square of what a counter takes, so elimination is cut off to stay linear. This much lets
    # it finish counters over about 50 literals, and longer ones in small files.
    room_a_literal: int = 8
    spare_room: int = 2_000_000
    most_room: int = 60_000_000  # It reserves 24 bytes for each.
    steps_a_literal: int = 10  # For each literal of the formula and of that room.
    misfits: float = 0.1  # A coloring is narrowed to satisfy up to this many other clauses for each vertex.
    padding: int = 16  # How many times over a coloring may multiply the values, to give all lists one length.
    most_triangles: int = 50_000_000  # Looking for allDifferent tries each edge with each vertex, up to this.
    other_clauses: float = 0.2  # Tables are built with up to this many other clauses for each conflict.
    largest_table: int = 4096  # Past this many entries, each clause stays a factor of its own.
    most_factors: int = 100_000  # The general engine takes tens of microseconds to set up each.


TUNING = Tuning()
