"""Message passing on a GPU. Only `card` touches CuPy, and the kernels are in `kernels/gpu`."""
