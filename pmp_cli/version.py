"""The version of pmp."""

__version__ = "0.1.0"
