"""Counts, marginals and samples: exact from a circuit or a list, or else estimated by message passing."""
