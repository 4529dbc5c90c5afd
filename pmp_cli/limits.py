"""Ceilings on the size of an input, checked before anything of that size is allocated."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from pmp_cli.errors import InputError, UnsupportedError

_lowered: ContextVar[tuple[str, int] | None] = ContextVar("lowered", default=None)


class Limit(NamedTuple):
    """A ceiling, and the environment variable that moves it."""

    variable: str
    default: int
    counts: str

    @property
    def value(self) -> int:
        text = os.environ.get(self.variable)
        try:
            value = self.default if text is None else int(float(text))
        except (ValueError, OverflowError):
            raise InputError(f"{self.variable} must be a number, not {text!r}") from None
        lowered = _lowered.get()
        return min(value, lowered[1]) if lowered and lowered[0] == self.variable else value

    @contextmanager
    def at_most(self, value: int) -> Iterator[None]:
        """Lower it in this thread, for work that is optional."""
        token = _lowered.set((self.variable, value))
        try:
            yield
        finally:
            _lowered.reset(token)

    def check(self, amount: float, line: int | None = None, advice: str = "") -> None:
        """Refuse an `amount` past the limit. `advice` is another way out, such as "use --method pbp"."""
        if amount > self.value:
            shown = f"{int(amount):,}" if amount < 10**18 else "over 10^18"
            ways = f"{advice}, or " if advice else ""
            raise UnsupportedError(
                f"{shown} {self.counts} is past the limit of {self.value:,}; "
                f"{ways}set {self.variable} to raise it",
                line=line,
            )


VARIABLES = Limit("PMP_MAX_VARIABLES", 50_000_000, "variables")
DOMAIN_WIDTH = Limit("PMP_MAX_DOMAIN_SIZE", 2**63, "values in one domain")  # As its bounds,
DOMAIN_SIZE = Limit("PMP_MAX_DOMAIN_SIZE", 10_000_000, "values in one domain")  # and value by value.
WIDE_VALUES = Limit("PMP_MAX_DOMAIN_SIZE", 10_000_000, "values in wide domains")
TABLE_SIZE = Limit("PMP_MAX_TABLE_SIZE", 200_000_000, "entries in one table")
EXPRESSION_DEPTH = Limit("PMP_MAX_EXPRESSION_DEPTH", 10_000, "levels in one expression")
INPUT_BYTES = Limit("PMP_MAX_INPUT_BYTES", 2**31, "bytes of decompressed input")
MESSAGE_SIZE = Limit("PMP_MAX_MESSAGE_SIZE", 500_000_000, "entries in the domains and messages")
SURVEY_COST = Limit("PMP_MAX_SURVEY_COST", 2_000_000_000, "operations in one sweep of survey propagation")
ENCODING_SIZE = Limit("PMP_MAX_ENCODING_SIZE", 200_000_000, "literals in the clauses for complete search")
CONFLICTS = Limit("PMP_MAX_CONFLICTS", 50_000_000, "pairs that must differ in color")
