from typing import Any

from pmp_cli.arrays import Int64s

def flattened(rows: list[Any], bits: int) -> tuple[Int64s, Int64s] | None: ...
