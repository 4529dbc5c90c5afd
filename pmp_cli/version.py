"""The version of pmp."""

__version__ = "0.3.0"
