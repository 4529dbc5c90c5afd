"""A count as JSON, or as text in the lines of the Model Counting Competition."""

from __future__ import annotations

import json
from decimal import Decimal

from pmp_cli.answers.escaping import printable
from pmp_cli.result import Count

STATUSES = {True: "SATISFIABLE", False: "UNSATISFIABLE", None: "UNKNOWN"}


def render_count(
    file: str, count: Count, warnings: tuple[str, ...], projected: bool, error: str | None, answer_format: str
) -> bytes:
    digits = None if count.count is None else str(Decimal(count.count))  # `str` refuses a long integer.
    if answer_format == "json":
        record = {
            "exact": count.exact,
            "log10": None if count.count == 0 else count.log10,
            "method": count.method,
            "file": file,
            "satisfiable": count.satisfiable,
            "projected": projected,
            "reason": count.reason,
            "error": error,
            "warnings": warnings,
        }
        return f'{{"count": {digits or "null"}, {json.dumps(record)[1:]}\n'.encode()
    if error is not None:
        return b""
    comments = {"file": file, "method": count.method, "reason": count.reason}
    lines = [f"c o {key}: {printable(value)}" for key, value in comments.items() if value is not None]
    lines += [f"s {STATUSES[count.satisfiable]}", f"c s type {'pmc' if projected else 'mc'}"]
    if count.log10 is not None:
        lines.append(f"c s log10-estimate {count.log10:.12g}")
        exponent, rest = divmod(max(count.log10, -1e9), 1)
        estimate = f"approx double prec-sci {10**rest:.4f}e{int(exponent):+03}"
        lines.append(f"c s {estimate if digits is None else f'exact arb int {digits}'}")
    return "".join(f"{line}\n" for line in lines).encode()
