def retuned(values, **changes):
    """A module's `TUNING` with some values changed."""
    assert all(hasattr(values, name) for name in changes)
    return type("Retuned", (type(values),), changes)()
