"""Compile the Cython kernels in place: `python scripts/build_kernels.py [KERNEL]...`.

Every `pmp_cli/kernels/*.pyx` becomes a module of the same name, except the vector sweeps, which are built
once for each instruction set and precision. A kernel newer than its sources is left alone. `CC`, `CFLAGS`
and `LDFLAGS` are honored.
"""

import os
import platform
import re
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

KERNELS = Path(__file__).resolve().parent.parent / "pmp_cli" / "kernels"
# Read before any thread starts: the first use of sysconfig is not thread-safe.
SUFFIX, PYTHON_HEADERS = sysconfig.get_config_var("EXT_SUFFIX"), sysconfig.get_path("include")
DIRECTIVES = (
    "language_level=3,boundscheck=False,wraparound=False,cdivision=True,initializedcheck=False,"
    "auto_pickle=False,binding=False"
)
FLAGS = ["-O3", "-g0", "-fPIC", "-fwrapv", "-fno-strict-aliasing", "-fno-math-errno", "-Wno-psabi"]


def modules(source: Path) -> dict[str, list[str]]:
    """Name each module built from `source`, with the compiler flags that set it apart."""
    if source.stem != "sweeps":
        return {source.stem: []}
    instruction_sets: dict[str, list[str]] = {"portable": []}
    if platform.machine().lower() in ("x86_64", "amd64"):
        instruction_sets["avx2"] = ["-mavx2", "-mfma", "-mprfchw"]
    # Forced inlining and full unrolling specialize a sweep for a constant number of colors.
    specialize = [
        "-DCYTHON_INLINE=inline __attribute__((always_inline))",
        "--param=max-completely-peeled-insns=2000",
        "--param=max-completely-peel-times=32",
    ]
    return {
        f"sweeps_{name}_{bits}": [*flags, *(specialize if bits == 32 else []), f"-DREAL_BITS={bits}"]
        for name, flags in instruction_sets.items()
        for bits in (32, 64)
    }


def last_change(source: Path) -> float:
    """The newest modification time of `source` and of the local files that it draws on."""
    found = re.findall(r'(?:include|extern from) "(.+?)"|from \S*?(\w+) cimport', source.read_text())
    parts = [KERNELS / (included or f"{cimported}.pxd") for included, cimported in found]
    return max([source.stat().st_mtime, *(last_change(p) for p in parts if p.exists() and p != source)])


def compile_module(source: Path, name: str, flags: list[str]) -> Path:
    target = KERNELS / f"{name}{SUFFIX}"
    if target.exists() and target.stat().st_mtime > last_change(source):
        return target
    compiler = shlex.split(os.environ.get("CC", "cc"))
    link = ["-bundle", "-undefined", "dynamic_lookup"] if sys.platform == "darwin" else ["-shared"]
    extra = shlex.split(f"{os.environ.get('CFLAGS', '')} {os.environ.get('LDFLAGS', '')}")
    includes = [f"-I{KERNELS}", f"-I{PYTHON_HEADERS}"]
    # Building aside and renaming keeps a process that has the old module loaded from crashing.
    with tempfile.TemporaryDirectory(dir=KERNELS, prefix=".build") as folder:
        code, library = Path(folder, f"{name}.c"), Path(folder, target.name)
        cython = [sys.executable, "-m", "cython", "-X", DIRECTIVES, "-I", str(KERNELS.parent.parent)]
        subprocess.run([*cython, "--module-name", f"pmp_cli.kernels.{name}", source, "-o", code], check=True)
        subprocess.run([*compiler, *FLAGS, *flags, *includes, *link, code, "-o", library, *extra], check=True)
        library.replace(target)
    return target


def build(only: list[str]) -> list[Path]:
    """Build the kernels or modules named in `only`, or all of them, and return the libraries."""
    jobs = [
        (source, name, flags)
        for source in sorted(KERNELS.glob("*.pyx"))
        for name, flags in modules(source).items()
        if not only or source.stem in only or name in only
    ]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(lambda job: compile_module(*job), jobs))


if __name__ == "__main__":
    try:
        build(sys.argv[1:])
    except subprocess.CalledProcessError:
        sys.exit("build_kernels: compilation failed")
