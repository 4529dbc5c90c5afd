"""One module for each kind of constraint: when it holds, and what it is lowered to.

- `extension`: A table. A hybrid one that is large or refers to columns becomes a disjunction of its rows.
- `allDifferent`: Distinct. For lists that must differ, each list is read as one number, or else each pair
  gets a disjunction.
- `allEqual`: A chain of equalities; with `except`, a diagram, or for lists a disjunction for each pair.
- `ordered`: An inequality for each pair of neighbors.
- `lex`: A diagram for each pair of neighboring lists. Where domains are large, it reads flags that compare
  the two, place by place.
- `precedence`: A diagram.
- `sum`, `knapsack`, `flow`: Linear, or dense when tiny.
- `count`: Linear, with weights of 0 and 1.
- `cardinality`: Linear for each value, and distinct for those that may occur at most once. Redundant sums
  over all the counts help propagation.
- `nValues`: Distinct if all must differ. A diagram if the values are few, or if the condition only asks for
  more than one. Otherwise a flag for each value says whether it occurs.
- `minimum`, `maximum`, `minimumArg`, `maximumArg`: A diagram. For large domains, no term may pass the extreme
  and one must reach it; with an index, that takes two linear factors for each term.
- `element`: A table on the index and the result if the entries are constants. Otherwise one diagram, or for a
  long list one for each entry.
- `channel`: A channel factor, or if it is small a linear one for each pair. A redundant distinct factor helps
  propagation.
- `regular`, `mdd`, `stretch`: A diagram.
- `noOverlap`: For each pair of tasks a table, or flags that say which comes first. Over 60 intervals make one
  cumulative factor.
- `cumulative`: One cumulative factor. If it is small, or its condition is not an upper bound, a linear factor
  for each time or each task.
- `binPacking`: Linear for each bin.
- `circuit`: Distinct, and a circuit factor. Up to 8 nodes, each gets a number that rises along the cycle
  instead.
- `clause`: A table of one conflict.
- `instantiation`, and PyCSP3's `refutation`: Values are taken out of the domains.
- Reification and logic: An expression for the truth of each constraint, lowered as an `intension`.

To add a constraint, add a module to `pmp_cli/model/constraints/` for the meaning, and one to
`pmp_cli/formats/xcsp/version3/elements/` for the syntax. The name of the second gives the XCSP3 element:
`bin_packing.py` serves `<binPacking>`. The two `count.py` are a short example.

- `read(parts)`, in `elements/`: It asks `Parts` for the element's children and attributes, and returns the
  constraint. Whatever it does not ask for is refused.
- `holds(values)` and `subjects()`, on a subclass of `Stated`: `holds` is the check, in plain integers, and
  shares no logic with the lowering. `subjects` gives the terms whose variables a violation shows.
- `build(builder)`: The lowering. Call `require` for an expression, `unroll` for an automaton, or
  `builder.linear` and `builder.distinct`.
- A case in `model/constraints/truths.py`: Its truth as an expression, for reification and for wide domains.
  Without one, those uses are UNSUPPORTED.
- A row in `COMPARED` of `version3/sorts.py`, if it takes symbols: The children that may hold them.

Then add a generator with a plain definition to `tests/model/constraints/kinds.py`. The tests compare both the
check and the factors with it by enumeration, plain and reified. If PyCSP3 can write the constraint, add a
form to `tests/formats/xcsp/written/forms.py` too: PyCSP3 then writes it alone, in groups, in slides and under
logic. `PMP_PYCSP3_SEEDS=20 pytest tests/formats/xcsp/written` tries some 3000 such models instead of a
sample.
"""
