"""The search for any solution or a refutation, on a backend of any kind. See `solve.py`."""
