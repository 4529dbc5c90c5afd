"""MaxSAT: satisfy the hard clauses, and leave the least weight of soft ones false. See `solve.py`."""
