"""Run the tests on the minimum versions in pyproject.toml: python -m scripts.oldest [PYTEST ARGUMENTS]."""

import os
import re
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / "build" / "oldest"
TOOLS = ("cython-lint", "import-linter", "lxml-stubs", "mypy", "ruff", "uv")  # No test needs these.


def requirements(project: dict[str, Any], extra: str) -> Iterator[str]:
    """Those of an extra, and of the extras that it names in turn."""
    for requirement in project["optional-dependencies"][extra]:
        if own := re.fullmatch(rf"{project['name']}\[(.*)\]", requirement):
            for other in own[1].split(","):
                yield from requirements(project, other.strip())
        else:
            yield requirement


def pins(project: dict[str, Any]) -> list[str]:
    """What the tests need, with each stated minimum made exact."""
    needed = [*project["dependencies"], *requirements(project, "dev")]
    return [re.sub("^([^;]*?)>=", r"\1==", requirement) for requirement in needed if requirement not in TOOLS]


def main() -> int:
    wanted = pins(tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"])
    python, stamp = ENVIRONMENT / "bin" / "python", ENVIRONMENT / "pins"
    if not stamp.exists() or stamp.read_text().splitlines() != wanted:
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
        if subprocess.call([python, "-m", "pip", "install", "--quiet", *wanted]):
            sys.exit("The minimum versions cannot be installed together: raise one in pyproject.toml.")
        stamp.write_text("\n".join(wanted))
    print("Testing with", *(pin for pin in wanted if "==" in pin), flush=True)
    # The kernels link to none of these libraries, so those built in the checkout serve.
    if not any((ROOT / "pmp_cli").rglob("*.so")):
        subprocess.run([python, "setup.py", "--quiet", "build_ext", "--inplace"], cwd=ROOT, check=True)
    path = f"{python.parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.call([python, "-m", "pytest", *sys.argv[1:]], cwd=ROOT, env=os.environ | {"PATH": path})


if __name__ == "__main__":
    sys.exit(main())
