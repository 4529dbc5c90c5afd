"""Random instances, density sweeps and plots."""
