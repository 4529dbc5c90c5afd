"""minimum: the mirror image of maximum."""

from __future__ import annotations

from pmp_cli.model.constraints import maximum
from pmp_cli.model.constraints.base.parts import Parts
from pmp_cli.model.constraints.base.stated import Stated


class Minimum(maximum.Maximum):
    kind = "minimum"
    greatest = False


def read(parts: Parts) -> Stated:
    return maximum.read(parts, Minimum)
