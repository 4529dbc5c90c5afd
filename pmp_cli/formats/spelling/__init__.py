"""How each kind of problem spells a solution on its `v` lines."""

from pmp_cli.formats.spelling.interface import Mismatch, Spelling

__all__ = ["Mismatch", "Spelling"]
