"""Resolve the dependencies, from wheels only, on every platform: python -m scripts.platforms.

It prints the CDCL library that each gets, and fails if one lacks a wheel or a library. It needs uv.
"""

import itertools
import os
import subprocess
import sys

from scripts.oldest import ROOT

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
SYSTEMS = ("manylinux_2_28", "manylinux_2_34", "apple-darwin")
PROCESSORS = ("x86_64", "aarch64")
EXTRAS = ("plot", "dask", "proof")
LIBRARIES = ("pycryptosat", "pindakaas")
WHEELS_ONLY = "--only-binary=:all:"
OLDEST_MACOS = "11.0"


def resolve(python: str, platform: str, *options: str) -> dict[str, str]:
    """The version of each package. Raises `LookupError` with uv's reasons if there is no resolution."""
    command = [sys.executable, "-m", "uv", "pip", "compile", str(ROOT / "pyproject.toml"), *options]
    command += [f"--python-version={python}", f"--python-platform={platform}"]
    command += ["--no-header", "--no-annotate", f"--python={sys.executable}"]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    run = subprocess.run(command, capture_output=True, text=True, env=environment)
    if run.returncode:
        raise LookupError(run.stderr.strip())
    return {name: version for name, _, version in (pin.partition("==") for pin in run.stdout.split())}


def library_of(python: str, platform: str) -> str:
    """That of a plain install. One with every extra must resolve too."""
    resolve(python, platform, WHEELS_ONLY, *(f"--extra={extra}" for extra in EXTRAS))
    versions = resolve(python, platform, WHEELS_ONLY)
    if newer := resolve(python, platform).items() - versions.items():
        raise LookupError(f"pip would prefer to compile {dict(newer)}")
    for name in LIBRARIES:
        if name in versions:
            return f"{name} {versions[name]}"
    raise LookupError("there is no CDCL library")


def main() -> int:
    faults = []
    print("| Platform |", " | ".join(f"Python {python}" for python in PYTHONS), "|")
    print("|---" * (len(PYTHONS) + 1) + "|")
    for system, processor in itertools.product(SYSTEMS, PROCESSORS):
        cells = [platform := f"{processor}-{system}"]
        for python in PYTHONS:
            try:
                cells.append(library_of(python, platform))
            except LookupError as fault:
                cells.append("fails")
                faults.append(f"{platform}, Python {python}: {fault}")
        print("|", " | ".join(cells), "|", flush=True)
    print(*faults, sep="\n", end="", file=sys.stderr)
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
