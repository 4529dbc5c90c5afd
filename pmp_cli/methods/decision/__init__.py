"""The subsolvers that look for any solution, or a refutation."""
