"""Which of a backend's engines a search may use, and so whether it passes messages on a GPU."""

from __future__ import annotations

import os
from contextlib import suppress

from pmp_cli.options import Options
from pmp_cli.passing.gpu import card
from pmp_cli.portfolio.engines import Annealer, Backend, Candidate, Messages
from pmp_cli.portfolio.run import Run
from pmp_cli.tuning import tuning


@tuning
class Tuning:
    """Reckoned from the CPU's times, and half a second for opening a card. None was measured on one."""

    # `auto` takes a card if a sweep would cost a core this much, as on 3-SAT from 260,000 variables,
    least_sweep: float = 4e6
    least_gain: float = 4  # and the card is this many times as fast, which is more than threads gain.
    least_bytes: int = 20_000_000  # A file of this size will probably be such a problem.
    # The first T of `auto` on a card. The finisher's start, on the CPU, would dwarf a shorter attempt.
    first_sweeps: int = 200


TUNING = Tuning()


def expect(options: Options, file: str | bytes) -> None:
    """Open the card while this file is read, if it will probably be used."""
    size = len(file) if isinstance(file, bytes) else 0
    if isinstance(file, str):
        with suppress(OSError, ValueError):  # The reader will say what is wrong.
            size = os.path.getsize(file)
    wanted = options.device == "gpu" or (options.device == "auto" and size >= TUNING.least_bytes)
    if wanted and card.installed():
        card.open_soon()


def candidates(backend: Backend, messages: Messages, run: Run, favorite: bool = True) -> list[Candidate]:
    """The engines to try in turn. Unless it is asked for, only the `favorite` subsolver gets the card."""
    on_gpu = run.may_use_gpu
    if on_gpu and run.options.device == "auto":
        on_gpu = favorite and backend.cost(messages) >= TUNING.least_sweep and card.installed()
    return [candidate for candidate in backend.candidates(messages) if on_gpu or not candidate.on_gpu]


def build(candidate: Candidate, backend: Backend, messages: Messages, run: Run) -> Annealer | None:
    """None if its engine turns out not to suit the problem."""
    run.on_gpu = False
    if candidate.on_gpu:
        card.open_soon()  # The CPU's part of the building goes on meanwhile.
    engine = candidate.build(backend, messages)
    if engine is None or not candidate.on_gpu:
        return engine
    if run.options.device == "auto" and engine.cost * TUNING.least_gain > backend.cost(messages):
        return None
    run.on_gpu = True
    return engine


def first_engine(backend: Backend, messages: Messages, run: Run, favorite: bool = True) -> Annealer:
    engines = (build(one, backend, messages, run) for one in candidates(backend, messages, run, favorite))
    return next(engine for engine in engines if engine is not None)


def first_sweeps(run: Run) -> int:
    """The first T of `auto`, once its engine is built."""
    planned = run.options.iterations is not None or run.options.preset is not None
    return TUNING.first_sweeps if run.on_gpu and not planned else run.schedule.iterations
