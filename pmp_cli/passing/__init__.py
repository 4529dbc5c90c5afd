"""The paper's methods, and what their engines share: annealing, fixing, layouts and the GPU."""
