"""Search on bounds, for variables with too many values to list."""
