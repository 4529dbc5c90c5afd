"""Traces and marginals as CSV."""

from collections.abc import Iterable

from pmp_cli.answers.escaping import csv_cell
from pmp_cli.result import Marginals, Trace

TRACE_HEADER = b"file,stage,attempt,sweep,gamma,polarization,violated\n"


def trace_rows(file: str, traces: Iterable[Trace]) -> bytes:
    rows = []
    for trace in traces:
        start = f"{csv_cell(file)},{csv_cell(trace.stage)},{trace.attempt}"
        sweeps = zip(trace.gamma.tolist(), trace.polarization.tolist(), trace.violated.tolist(), strict=True)
        for sweep, (gamma, polarization, violated) in enumerate(sweeps, 1):
            rows.append(f"{start},{sweep},{gamma:.6g},{polarization:.6g},{violated}\n")
    return "".join(rows).encode()


def marginals_csv(estimate: Marginals) -> bytes:
    rows = [
        f"{csv_cell(variable)},{csv_cell(value)},{probability!r}\n"
        for variable, distribution in estimate.marginals.items()
        for value, probability in distribution.items()
    ]
    return "".join(["variable,value,probability\n", *rows]).encode()
