"""What the kinds of constraint have in common."""
