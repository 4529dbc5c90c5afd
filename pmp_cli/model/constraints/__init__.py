"""One module for each kind of constraint: how XCSP3 states it, when it holds, and what it is lowered to.

A module with a `read` function serves the XCSP3 element of its name: all_different.py reads <allDifferent>.
"""
