"""Readers for XCSP 2.0, XCSP 2.1 and XCSP3-core."""

from pmp_cli.formats.xcsp.reader import parse

__all__ = ["parse"]
