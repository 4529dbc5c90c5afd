"""A problem for which any solution will do, and what its shape suggests."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from pmp_cli import limits
from pmp_cli.model.problems import Problem
from pmp_cli.portfolio.context import Context
from pmp_cli.portfolio.engines import Backend, Messages
from pmp_cli.portfolio.subsolver import Translate
from pmp_cli.tuning import tuning

if TYPE_CHECKING:
    from pmp_cli.cdcl.encoding import Encoding


@tuning
class Tuning:
    """Message passing assumes few short loops, so it is the favorite on large problems that look random."""

    survey_premium: float = 6  # SP leads where its sweep costs at most this many of BP's: up to 6 colors.
    small_variables: int = 1000  # Up to this size, local search keeps its weight whatever it has reached.
    low_trust: float = 1 / 8  # With more, early gains take half of the first second on industrial files.
    setup_sweeps: float = 32  # What starting a rival is taken to cost. It spares easy problems the memory.
    # A sweep of the schedule stands for this many of a small problem, up to this work, and for no more than
    # the last where message passing is no favorite. They set how soon the default gives up.
    small_bonus: float = 100
    small_sweep_work: float = 250e3
    structured_sweep_work: float = 1e6


TUNING = Tuning()


class Decision:
    """`stated` is what complete search must load in place of the backend's encoding."""

    def __init__(
        self,
        problem: Problem,
        backend: Backend,
        context: Context,
        translate: Translate,
        stated: Encoding | None = None,
    ) -> None:
        self.problem, self.backend, self.context = problem, backend, context
        self.translate, self._stated = translate, stated
        # Whether anything but CDCL on the file may refute it. A proof or a core can come from nothing else.
        self.refutes = stated is None or not (stated.proof or stated.assumptions)
        # From 1 on a small problem toward 0 on a large one, where local search is left behind.
        shrunk = min(1, TUNING.small_variables / max(1, len(problem.choices))) ** 2
        self.size_factor = 1 if self.backend.structured else shrunk

    @cached_property
    def costs(self) -> list[float]:
        """Of a sweep of BP, and of SP."""
        return [self.backend.cost(Messages(survey, self.context.options.parisi)) for survey in (False, True)]

    @property
    def survey(self) -> bool:
        """Whether SP leads, rather than BP."""
        return bool(self.costs[1] <= min(TUNING.survey_premium * self.costs[0], limits.SURVEY_COST.value))

    @cached_property
    def encoding(self) -> Encoding | None:
        """What complete search would load; None if there is nothing within the limit."""
        encoding = self._stated or self.backend.encoding(self.context.keep_all)
        return encoding if encoding and encoding.literals <= limits.ENCODING_SIZE.value else None

    @property
    def encoded(self) -> bool:
        """Whether these are clauses that encode something else."""
        return not self.backend.structured and self.encoding is not None and self.encoding.favorite

    @property
    def trust(self) -> float:
        """What fewer violations count for."""
        return TUNING.low_trust if self.backend.misleading else 1

    @property
    def cdcl_weight(self) -> float:
        """The encoding's is a multiple of all the others', of which those with a trend weigh 1 together."""
        others = 1 + sum(search.priority for search in self.backend.searchers() if search.systematic)
        return 0 if self.encoding is None else self.encoding.cdcl_weight * others

    @property
    def refutable(self) -> bool:
        """Whether a complete search that suits the problem takes part."""
        allows = self.context.options.allows
        if any(search.systematic and allows(search.name) for search in self.backend.searchers()):
            return True
        return allows("cdcl") and self.cdcl_weight >= 1

    @property
    def rival_setup(self) -> float:
        return 0 if self.backend.structured else TUNING.setup_sweeps * self.costs[self.survey]

    @property
    def sweep_work(self) -> float:
        cost = self.costs[self.survey]
        work = max(cost, min(TUNING.small_bonus * cost, TUNING.small_sweep_work * self.size_factor**0.5))
        return min(work, TUNING.structured_sweep_work) if self.backend.structured else work
