"""Reading instances: from a file of any supported format and compression to a factor graph."""

from pmp_cli.formats.reader import FORMATS, read

__all__ = ["FORMATS", "read"]
