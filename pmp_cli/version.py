"""The version of pmp."""

__version__ = "0.4.0"
