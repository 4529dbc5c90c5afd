"""The general engine: BP and SP(m) in float64, searches, and clauses for any `Network`."""

from pmp_cli.engines.general.backend import NetworkBackend

__all__ = ["NetworkBackend"]
