"""The answers of `pmp explain`, as lines."""

import json

from pmp_cli.explanation.report import Culprit, Explanation
from pmp_cli.result import Status


def json_line(found: Explanation) -> str:
    members = [member._asdict() for member in found.constraints]
    return json.dumps(vars(found) | {"constraints": members, "seconds": round(found.seconds, 6)})


def text_lines(found: Explanation) -> list[str]:
    if found.status is Status.ERROR:
        return []
    head = [f"c file: {found.file}", *([f"c {_summary(found)}"] if found.error is None else [])]
    return [*head, f"s {found.status.upper()}", *map(_member, found.constraints)]


def _summary(found: Explanation) -> str:
    if found.status is Status.SATISFIABLE:
        return "there is a solution, so there is nothing to explain"
    if found.status is Status.UNSATISFIED:
        return f"neither a solution nor a refutation was found: {found.reason}"
    if not found.constraints:
        return "a variable has an empty domain, so no constraint is to blame"
    failure = "cannot hold together" if found.colors is None else f"need more colors than {found.colors}"
    claim = "none can be dropped" if found.minimal else f"the set is perhaps not minimal: {found.reason}"
    return f"{len(found.constraints)} of the {found.total} {found.noun} {failure}, and {claim}"


def _member(member: Culprit) -> str:
    if member.kind == "vertex":
        return f"vertex {member.text}"
    if member.literals is not None:
        return f"{'XOR' if member.kind == 'xor' else 'clause'} {member.number}: {member.text}"
    place = f"constraint {member.number}" if member.line is None else f"line {member.line}"
    return f"{place}{'' if member.label is None else f' ({member.label})'}: {member.text}"
