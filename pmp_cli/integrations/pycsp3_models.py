"""Solving the model that PyCSP3 holds, and leaving the answer where its own functions look for it.

The search runs in a process of its own, since PyCSP3 patches the built-in types.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import warnings
from dataclasses import fields
from types import SimpleNamespace
from typing import Any

from pmp_cli.errors import InputError, PmpError, UnsupportedError
from pmp_cli.options import Options


def solve_pycsp3(*, solutions: int | None = None, sols: int | str | None = None, **options: Any) -> Any:
    """In place of PyCSP3's `solve`: return SAT, OPTIMUM, UNSAT or UNKNOWN, and set `values` and `bound`.

    `options` are the fields of `Options`. With `solutions` or `optima`, `values(x, sol=i)` gives each.
    `sols` is PyCSP3's name for `solutions`, and may be its `ALL`.
    """
    import pycsp3
    from pycsp3.compiler import Compilation

    if unknown := options.keys() - {field.name for field in fields(Options)}:
        raise InputError(f"solve_pycsp3 has no option {min(unknown)!r}")
    Options(**options)
    wanted = sys.maxsize if sols == pycsp3.ALL else sols or solutions
    with tempfile.TemporaryDirectory(prefix="pmp-") as folder:
        place = Compilation.pathname, Compilation.filename
        path, has_objective = pycsp3.compile(os.path.join(folder, "model.xml"))
        Compilation.pathname, Compilation.filename = place
        _declare_holes(path)
        records = _answers(path, {"optimize": has_objective or None, "solutions": wanted} | options)
    first, statuses = records[0], pycsp3.TypeStatus
    for warning in first["warnings"]:
        warnings.warn(warning, RuntimeWarning, stacklevel=2)
    if (last := records[-1])["error"] is not None:
        raise (UnsupportedError if last["status"] == "unsupported" else InputError)(last["error"])
    found = [record["assignment"] for record in records if record["assignment"] is not None]
    solved = statuses.OPTIMUM if first["optimal"] else statuses.SAT
    status = solved if found else statuses.UNSAT if first["status"] == "unsatisfiable" else statuses.UNKNOWN
    pycsp3._solver = SimpleNamespace(
        status=status, bound=first["cost"], n_solutions=len(found), last_solution=_assign(found), core=None
    )
    return status


def _declare_holes(path: str) -> None:
    """Where an array has one domain, PyCSP3 writes its holes as variables, which would multiply solutions."""
    from lxml import etree
    from pycsp3.classes.entities import VarEntities

    tree, declared = (
        etree.parse(path, etree.XMLParser(huge_tree=True)),
        {item.id: item for item in VarEntities.items},
    )
    for element in tree.iterfind("variables/*"):
        if not len(element):
            item = declared[element.get("id")]
            variables = getattr(item, "flatVars", None) or [item.variable]
            element.attrib.pop("as", "")  # It may name an array that gets holes.
            element.text = domain = str(variables[0].dom)
            if len(variables) < math.prod(getattr(item, "size", ())):
                element.text, names = None, " ".join(variable.id for variable in variables)
                etree.SubElement(element, "domain", {"for": names}).text = domain
    tree.write(path)


def _answers(path: str, options: dict[str, Any]) -> list[dict[str, Any]]:
    command = [sys.executable, "-P", "-m", "pmp_cli", "solve", path, "--format=json"]
    for name, value in options.items():
        if value is True:
            command.append(f"--{name}")
        elif value is False and name == "optimize":
            command.append("--no-optimize")
        elif value is not None and value is not False:
            command += [
                f"--{name}={each}" for each in (value if isinstance(value, list | tuple | set) else [value])
            ]
    run = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if not run.stdout:
        raise PmpError(
            run.stderr.strip().removeprefix("pmp: error: ") or f"pmp ended with code {run.returncode}"
        )
    return [json.loads(line) for line in run.stdout.splitlines()]


def _assign(solutions: list[dict[str, Any]]) -> Any:
    """Give each variable and array its values, and return what `solution()` is to."""
    from pycsp3.classes.entities import VarEntities
    from pycsp3.classes.main.variables import Variable
    from pycsp3.solvers.solver import Instantiation

    if not solutions:
        return None
    last = solutions[-1]
    variables = [getattr(item, "variable", item) for item in map(VarEntities.get_item_with_name, last)]
    for name, variable in zip(last, variables, strict=True):
        variable.value, variable.values = last[name], [solution[name] for solution in solutions]

    def gather(array: Any) -> Any:
        if array is None or isinstance(array, Variable):
            return None if array is None else array.value
        array.values = [gather(each) for each in array]
        return array.values

    for array in Variable.arrays:
        gather(array)
    text = f"<list> {' '.join(last)} </list> <values> {' '.join(map(str, last.values()))} </values>"
    return Instantiation(None, variables, list(last.values()), f"<instantiation> {text} </instantiation>")
