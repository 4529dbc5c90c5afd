"""Arithmetic and logic on linear forms, which adds the variables and primitives that they need.

Every auxiliary variable is a function of earlier ones, and equal ones are made once. A truth is a form whose
value is 0 or 1.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence

from pmp_cli.errors import Refuted, UnsupportedError
from pmp_cli.model.expressions.evaluation import OVERFLOW
from pmp_cli.model.intervals import FALSE, LARGEST, ONE, TRUE, Kind, Linear, Primitive
from pmp_cli.stopping import checkpoint

NO_VALUE = "a constraint leaves a variable no value"
MOST_BITS = 10_000  # Bounds are tightened before they must fit 64 bits, but nested squares grow too fast.


def number(value: int) -> Linear:
    return {ONE: value}


def combined(*terms: tuple[int, Linear], plus: int = 0) -> Linear:
    """The sum of these forms, each times its factor."""
    form = {ONE: plus}
    for factor, term in terms:
        for variable, coefficient in term.items():
            form[variable] = form.get(variable, 0) + factor * coefficient
    return form


def summed(forms: Iterable[Linear], plus: int = 0) -> Linear:
    return combined(*((1, form) for form in forms), plus=plus)


def minus(first: Linear, second: Linear, plus: int = 0) -> Linear:
    return combined((1, first), (-1, second), plus=plus)


def negation(truth: Linear) -> Linear:
    """Also turns `form ≤ 0` into its opposite."""
    return combined((-1, truth), plus=1)


def truth_of(literal: int) -> Linear:
    return negation({literal >> 1: 1}) if literal & 1 else {literal >> 1: 1}


class TooLarge(Exception):
    """The model has outgrown the room that it was given."""


class IntervalBuilder:
    def __init__(self, low: Sequence[int], high: Sequence[int], room: float = math.inf) -> None:
        self.low, self.high, self.room = list(low), list(high), room
        self.primitives: list[Primitive] = []
        self.definitions: dict[int, Linear] = {}  # What each defined variable rises and falls with.
        self.comparisons: dict[int, Linear] = {}  # For a truth, the form that it says is at most 0.
        self._known: dict[Hashable, int] = {}
        self.line: int | None = None  # Of the constraint that is being added.
        # The variables and sums that were too large when they were made: their line, terms and constant.
        self._oversized: list[tuple[int | None, Linear, int]] = []

    def overflow(self) -> UnsupportedError | None:
        """The error, if a variable or a sum can still pass 64 bits under the present bounds."""
        for line, terms, limit in self._oversized:
            if self._overflows(terms, limit):
                return UnsupportedError(OVERFLOW, line=line)
        return None

    def _overflows(self, terms: Linear, limit: int) -> bool:
        sizes = (abs(c) * max(1, -self.low[v], self.high[v]) for v, c in terms.items())
        return abs(limit) + sum(sizes) >= 2 * LARGEST

    def new(self, low: int, high: int) -> int:
        if max(-low, high) >= LARGEST:
            if max(-low, high).bit_length() > MOST_BITS:
                raise UnsupportedError(OVERFLOW)
            self._oversized.append((self.line, {len(self.low): 2}, 0))
        if low > high:
            raise Refuted(NO_VALUE)
        self.low.append(low)
        self.high.append(high)
        return len(self.low) - 1

    def add(self, kind: Kind, scope: Sequence[int], value: int = 0, weights: Sequence[int] = ()) -> None:
        checkpoint()
        self.room -= len(scope)
        if self.room < 0:
            raise TooLarge
        if abs(value) >= 2 * LARGEST:
            self._oversized.append((self.line, {}, value))
        self.primitives.append(Primitive(kind, scope, value, weights))

    def bounds(self, form: Linear) -> tuple[int, int]:
        least = most = 0
        for variable, coefficient in form.items():
            a, b = coefficient * self.low[variable], coefficient * self.high[variable]
            least, most = (least + a, most + b) if a < b else (least + b, most + a)
        return least, most

    def split(self, form: Linear) -> tuple[Linear, int]:
        """The terms whose variables are open, in order, and the sum of the others."""
        terms, constant = {}, 0
        for variable, coefficient in sorted(form.items()):
            if self.low[variable] == self.high[variable]:
                constant += coefficient * self.low[variable]
            elif coefficient:
                terms[variable] = coefficient
        return terms, constant

    def variable(self, form: Linear) -> int:
        """A variable that equals the form."""
        if len(form) == 1 and ONE in form:  # Tables hold many of these.
            if (constant := form[ONE]) not in self._known:
                self._known[constant] = self.new(constant, constant)
            return self._known[constant]
        terms, constant = self.split(form)
        if not terms:
            return self.variable(number(constant))
        if not constant and list(terms.values()) == [1]:
            return next(iter(terms))
        key = (constant, *terms.items())
        if key not in self._known:
            self._known[key] = made = self.new(*self.bounds(form))
            self.definitions[made] = terms
            self.require_zero(minus(form, {made: 1}))
        return self._known[key]

    def view(self, form: Linear) -> int:
        terms, constant = self.split(form)
        if not constant and list(terms.values()) == [-1]:
            return 2 * next(iter(terms)) + 1
        return 2 * self.variable(form)

    def views(self, forms: Iterable[Linear]) -> list[int]:
        """None of them is a negative."""
        return [2 * self.variable(form) for form in forms]

    def require_at_most(self, form: Linear, guard: int = TRUE) -> None:
        """Require form ≤ 0 wherever the literal `guard` holds."""
        least, most = self.bounds(form)
        if most <= 0 or guard == FALSE:
            return
        if least > 0:
            if guard == TRUE:
                raise Refuted(NO_VALUE)
            self.require_at_most(truth_of(guard))
            return
        terms, limit = self._reduced(form)
        if len(terms) == 1 and guard == TRUE:
            [(variable, sign)] = terms.items()
            (self.high if sign > 0 else self.low)[variable] = sign * limit
            return
        if self._overflows(terms, limit):
            self._oversized.append((self.line, terms, limit))
        views = [2 * variable + (coefficient < 0) for variable, coefficient in terms.items()]
        self.add(Kind.LINEAR, [guard, *views], limit, list(map(abs, terms.values())))

    def require_zero(self, form: Linear, guard: int = TRUE) -> None:
        self.require_at_most(form, guard)
        self.require_at_most(combined((-1, form)), guard)

    def require_nonzero(self, form: Linear, guard: int = TRUE) -> None:
        terms, constant = self.split(form)
        if guard == TRUE and not constant and sorted(terms.values()) == [-1, 1]:
            self.add(Kind.DISTINCT, [2 * variable for variable in terms])
        else:
            self.require_at_most(self.is_zero(form), guard)

    def _reduced(self, form: Linear) -> tuple[Linear, int]:
        """Terms without a common divisor, and the limit on them that says form ≤ 0."""
        terms, constant = self.split(form)
        divisor = math.gcd(*terms.values())
        return {variable: c // divisor for variable, c in terms.items()}, -constant // divisor

    def at_most(self, form: Linear) -> int:
        """The literal that says form ≤ 0."""
        least, most = self.bounds(form)
        if most <= 0 or least > 0:
            return TRUE if most <= 0 else FALSE
        terms, limit = self._reduced(form)
        first = next(iter(terms))
        if terms[first] < 0:
            return self.at_most(negation(form)) ^ 1
        if len(terms) == 1 and (self.low[first], self.high[first]) == (0, 1):
            return 2 * first + 1
        key = ("at most", limit, *terms.items())
        if key not in self._known:
            self._known[key] = made = self.new(0, 1)
            self.comparisons[made], self.definitions[made] = terms, combined((-1, terms))
            self.require_at_most(form, 2 * made)
            self.require_at_most(negation(form), 2 * made + 1)
        return 2 * self._known[key]

    def is_at_most(self, form: Linear) -> Linear:
        return truth_of(self.at_most(form))

    def is_zero(self, form: Linear) -> Linear:
        least, most = self.bounds(form)
        if least >= 0 or most <= 0:
            return (
                number(0) if least > 0 or most < 0 else self.is_at_most(combined((1 if most else -1, form)))
            )
        terms, constant = self.split(form)
        divisor = math.gcd(*terms.values()) * (1 if next(iter(terms.values())) > 0 else -1)
        if constant % divisor:
            return number(0)
        subject = self.variable({variable: c // divisor for variable, c in terms.items()})
        key = ("equals", subject, value := -constant // divisor)
        if key not in self._known:
            self._known[key] = made = self.new(0, 1)
            self.add(Kind.EQUALS, [2 * made, 2 * subject], value)
        return {self._known[key]: 1}

    def literal(self, form: Linear) -> int:
        """The literal that says that the form is not 0."""
        return self.at_most(self.is_zero(form))

    def all_of(self, truths: Sequence[Linear]) -> Linear:
        return self.is_at_most(minus(number(len(truths)), summed(truths)))

    def any_of(self, truths: Sequence[Linear]) -> Linear:
        return self.is_at_most(negation(summed(truths)))

    def maximum(self, forms: Sequence[Linear], least: int | None = None) -> Linear:
        """`least` is a bound on the result that the caller knows."""
        bounds = [self.bounds(form) for form in forms]
        lows, highs = zip(*bounds, strict=True)
        leader = lows.index(max(lows))
        forms = [form for place, form in enumerate(forms) if highs[place] > lows[leader] or place == leader]
        if len(forms) == 1:
            return forms[0]
        operands = sorted(set(map(self.view, forms)))
        return self._result(
            Kind.MAXIMUM, operands, max(lows if least is None else (least, *lows)), max(highs), summed(forms)
        )

    def product(self, first: Linear, second: Linear) -> Linear:
        for one, other in (first, second), (second, first):
            if (bounds := self.bounds(one))[0] == bounds[1]:
                return combined((bounds[0], other))
        for one, other in (first, second), (second, first):
            if self.bounds(one) == (0, 1):
                both = self.bounds(other) == (0, 1)
                return self.all_of([one, other]) if both else self.element(one, [number(0), other])
        corners = [a * b for a in self.bounds(first) for b in self.bounds(second)]
        factors = sorted(self.views((first, second)))
        least = max(0, min(corners)) if factors[0] == factors[1] else min(corners)
        return self._result(Kind.PRODUCT, factors, least, max(corners), summed((first, second)))

    def _result(self, kind: Kind, operands: list[int], low: int, high: int, trend: Linear) -> Linear:
        key = (kind, *operands)
        if key not in self._known:
            self._known[key] = made = self.new(low, high)
            self.definitions[made] = trend
            self.add(kind, [2 * made, *operands])
        return {self._known[key]: 1}

    def element(self, index: Linear, entries: Sequence[Linear], result: Linear | None = None) -> Linear:
        """The entry at an index from 0, which is required to be in range. It is `result` if that is given."""
        self.require_at_most(combined((-1, index)))
        self.require_at_most(minus(index, number(len(entries) - 1)))
        terms, first = self.split(index)
        if not terms:
            if result is not None:
                self.require_zero(minus(result, entries[first]))
            return entries[first]
        if list(terms.values()) != [1]:
            return self.element({self.variable(index): 1}, entries, result)
        [chooser] = terms
        entries = entries[self.low[chooser] + first : self.high[chooser] + first + 1]
        views = self.views(entries)
        key = (Kind.ELEMENT, chooser, self.low[chooser], *views)
        if result is None and key in self._known:
            return {self._known[key]: 1}
        if result is None:
            lows, highs = zip(*map(self.bounds, entries), strict=True)
            result = {self.new(min(lows), max(highs)): 1}
        self._known[key] = made = self.variable(result)
        self.definitions.setdefault(made, {view >> 1: 1 for view in views})
        self.add(Kind.ELEMENT, [2 * chooser, 2 * made, *views], key[2])
        return result

    def division(self, dividend: Linear, divisor: Linear) -> tuple[Linear, Linear]:
        """The quotient, rounded toward zero, and the remainder. The divisor is required not to be 0."""
        self.require_nonzero(divisor)
        (least, most), size = self.bounds(dividend), self.maximum([divisor, combined((-1, divisor))], 1)
        key = ("quotient", *self.views((dividend, divisor)))
        if key not in self._known:
            smallest, largest = self.bounds(size)
            reach, signed = max(-least, most) // max(1, smallest), least < 0 or self.bounds(divisor)[0] < 0
            quotient = self._known[key] = self.new(-reach * signed, reach)
            rest = {self.new(max(min(least, 0), 1 - largest), min(max(most, 0), largest - 1)): 1}
            self.definitions[quotient] = dividend
            self.require_zero(minus(summed((self.product({quotient: 1}, divisor), rest)), dividend))
            negative = self.at_most(summed([dividend], 1))
            for sign, guard in (1, negative), (-1, negative ^ 1):
                self.require_at_most(combined((sign, rest), (-1, size), plus=1))
                self.require_at_most(combined((sign, rest)), guard)
        return {self._known[key]: 1}, {self._known[key] + 1: 1}
