"""Telling the version of an XCSP document, and handing it to that version's reader."""

from pmp_cli.errors import InputError
from pmp_cli.formats.table import Reading
from pmp_cli.formats.xcsp.lines import line_of
from pmp_cli.model.graph import FactorGraph


def parse(data: bytes, reading: Reading | None = None) -> FactorGraph:
    """Read an instance of either version. Anything in it that is not understood is refused by name."""
    from pmp_cli.formats.xcsp import document

    root = document.parse(data)
    if document.tag_of(root) != "instance":
        raise InputError(f"expected <instance>, found {document.name_of(root)}", line=line_of(root))
    declared = {key.lower(): value for key, value in root.items()}.get("format", "").strip().upper()
    tags = {document.tag_of(child) for child in root}
    if declared == "XCSP3" or not tags & {"presentation", "domains"}:
        from pmp_cli.formats.xcsp.version3.instance import read as read_version3

        return read_version3(root)
    from pmp_cli.formats.xcsp.version2.instance import read as read_version2

    return read_version2(root)
