"""Reads <lex>."""

from pmp_cli.formats.xcsp.lists import same_length
from pmp_cli.formats.xcsp.version3.parts import Parts
from pmp_cli.model.constraints.base.stated import Stated
from pmp_cli.model.constraints.lex import Lex


def read(parts: Parts) -> Stated:
    relation = parts.word("operator", ("lt", "le", "ge", "gt"))
    if parts.count("matrix"):
        rows = parts.rows("matrix")
        return Lex([rows, list(zip(*rows, strict=True))], relation)
    lists = [parts.terms("list", nth) for nth in range(max(1, parts.count("list")))]
    same_length("the lists", *lists)
    return Lex([lists], relation)
