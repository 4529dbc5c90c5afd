"""Search on bounds, for variables with too many values to list. It begins in `solve.py`."""
