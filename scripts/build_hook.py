"""The Hatch hook that compiles the kernels into a wheel."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class KernelHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        libraries = runpy.run_path(str(Path(self.root, "scripts", "build_kernels.py")))["build"]([])
        build_data["artifacts"] += [
            f"/{library.relative_to(Path(self.root).resolve())}" for library in libraries
        ]
        build_data["pure_python"] = False
        build_data["infer_tag"] = True
