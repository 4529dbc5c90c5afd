"""Flatten constraints to the primitives of the interval engine, at a cost that no width changes.

Every constraint is flattened to eight primitives, with auxiliary variables for the parts of expressions. One
without a rule of its own, such as `lex` or `regular`, goes by its definition as an expression.
The primitives, and what each propagates:

- Linear inequality, perhaps under a condition: Bounds. Made from: Sums, comparisons and logic.
- `b ⇔ x = v`: Values. Made from: Equality, `count`, `cardinality`.
- Element: Values of the index, and bounds of the result. Made from: `element`, tables, `channel`, `if`.
- Maximum: Bounds. Made from: `maximum`, `minimum`, `abs`, `dist`.
- Product: Bounds. Made from: `mul`, `div`, `mod`, `pow`.
- Distinct: Values that are taken, or that only one variable can take. Made from: `allDifferent`.
- Circuit: No subtours. Made from: `circuit`.
- Cumulative: The load at each time and over spans of time. At capacity 1 also edge finding, which sees that a
  task must follow a whole set of others. Made from: `cumulative`, `noOverlap`.

- An index, or a variable of up to 1024 values, can also lose single values. Any other moves only its bounds.
- Two tasks that cannot overlap get a Boolean variable for their order, unless there are thousands of such
  pairs. Sets of such tasks, gathered across all resources and precedences, become further resources, which
  gives most of the lower bounds on a makespan.
- Precedences that lead in a circle fail at once, as in the Bellman-Ford algorithm. If other bounds push each
  other up in tiny steps, propagation stops early and leaves them to the search.
- A product or a sum that could pass 2^62 is refused.
"""
