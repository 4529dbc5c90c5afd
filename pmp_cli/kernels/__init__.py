"""Compiled inner loops. They know nothing of files, terminals or schedules.

A kernel is `NAME.pyx` with `NAME.pyi`, and may include the files of `shared/`. Comments at its top set how
`setup.py` builds it:

- `# builds: portable avx2`: once for each instruction set. `builds.load("folder.NAME")` imports the best.
- `# builds: 32 64`: each of those in float32 and float64, for `shared/vector.h`.
- `# distutils: extra_compile_args = ...`: flags of its own.

Kernels use Python's stable ABI, and share Cython's support code in `_cython`. A line that handles Python
objects takes far longer to compile than one of arithmetic. The `.cu` files ship as source, for CuPy.

After a change to the sweeps or their flags, compare their speed with that of another built checkout by
`python -m scripts.benchmarks.compare_sweeps OTHER`, also with `PMP_KERNELS=portable`.
"""
