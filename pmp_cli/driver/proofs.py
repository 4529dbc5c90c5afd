"""DRAT proofs: when one can be given, and writing it as text."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.util import find_spec
from typing import IO, TypeAlias

import numpy as np

from pmp_cli.driver.inputs import clauses_of
from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.model.graph import FactorGraph
from pmp_cli.options import Options

ProofTarget: TypeAlias = "str | os.PathLike[str] | IO[bytes]"

EMPTY_CLAUSE = b"0\n"
OLDEST_PROVER = "1.9.dev16"


def require_prover() -> None:
    if find_spec("pysolvers") is None:
        raise InputError("a proof needs the extra [proof] of pmp; install it with: pip install python-sat")
    try:
        import pysolvers
    except ImportError as fault:
        raise InputError(f"a proof needs python-sat, which does not load: {fault}") from None
    if not hasattr(pysolvers, "flushpr"):  # Without it, the end of a proof stays in a buffer.
        raise InputError(
            f"a proof needs python-sat {OLDEST_PROVER} or later; run: pip install --upgrade python-sat"
        )


def require_provable(graph: FactorGraph, options: Options) -> None:
    if clauses_of(graph) is None or graph.objective is not None:
        raise InputError("a proof can be written for CNF only, and not when optimizing", graph.file)
    if options.assumptions:
        raise InputError("a proof is for the file as given, so it cannot go with assumptions", graph.file)
    if len(graph.constraints) > 1:
        raise UnsupportedError("DRAT proofs cannot cover XOR lines")
    require_prover()


def write_proof(binary: Iterable[bytes], target: ProofTarget) -> None:
    """Write the lemmas and then the empty clause, which alone is a proof where propagation refutes."""
    if not isinstance(target, str | os.PathLike):
        for text in as_text(binary):
            target.write(text)
        target.write(EMPTY_CLAUSE)
        return
    with open(target, "wb") as file:
        try:
            write_proof(binary, file)
        except BaseException:
            with suppress(OSError):
                file.truncate(0)
            raise


def as_text(binary: Iterable[bytes]) -> Iterator[bytes]:
    """Binary DRAT is "a" or "d", then each literal as 2·variable + sign in groups of 7 bits, then 0."""
    rest = b""
    for piece in binary:
        whole, end, rest = (rest + piece).rpartition(b"\0")
        if end:
            yield _lines(np.frombuffer(whole + end, np.uint8))


def _lines(data: np.typing.NDArray[np.uint8]) -> bytes:
    firsts = np.flatnonzero(np.append(True, data[:-1] < 128))
    shifts = 7 * (np.arange(len(data)) - np.repeat(firsts, np.diff(firsts, append=len(data))))
    codes = np.add.reduceat((data & 127).astype(np.int64) << shifts, firsts)
    opens = np.append(True, codes[:-1] == 0)
    distinct, which = np.unique(np.where(opens, -codes, codes), return_inverse=True)
    special = {-ord("a"): b"", -ord("d"): b"d ", 0: EMPTY_CLAUSE}
    words = [
        special.get(code, b"%d " % (-(code >> 1) if code & 1 else code >> 1)) for code in distinct.tolist()
    ]
    return np.array(words)[which].tobytes().translate(None, b"\0")
