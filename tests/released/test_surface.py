"""A program written against a release keeps working. Each `surface.json` was printed by its release."""

import json
from pathlib import Path

import pytest

import pmp_cli
from tests.released.surface import surface

NEW_DEFAULTS = {("Options", "optimize"), ("marginals", "method")}  # The changelog has their upgrade steps.
RELEASES = {
    folder: json.loads((Path(__file__).parent / folder / "surface.json").read_text())
    for folder in ("stored", "stored_0_2", "stored_0_3")
}


@pytest.fixture(scope="module")
def today():
    return surface()


@pytest.mark.parametrize("release", RELEASES)
def test_every_option_accepts_what_it_did_and_no_new_one_is_required(today, release):
    options = {key: facts for key, facts in RELEASES[release].items() if key.startswith("pmp ")}
    for key, facts in options.items():
        assert set(facts["accepts"]) <= set(today[key]["accepts"]), key
    commands = {key.rpartition(" ")[0] for key in options}
    required = {
        key for key, facts in today.items() if facts.get("required") and key.rpartition(" ")[0] in commands
    }
    assert required <= {key for key, facts in options.items() if facts["required"]}


@pytest.mark.parametrize(
    ("release", "name"),
    [(release, key) for release, keys in RELEASES.items() for key in keys if not key.startswith("pmp ")],
)
def test_a_name_keeps_its_bases_members_and_parameters(today, release, name):
    then, now = RELEASES[release][name], today[name]
    for part in ("bases", "members"):
        assert set(then.get(part, [])) <= set(now.get(part, []))
    old, new = (
        {
            name: (place, kind, default)
            for place, (name, kind, default) in enumerate(facts.get("parameters", []))
        }
        for facts in (then, now)
    )
    if "source" in new and "source" not in old:  # The next test holds that `problem` still names it.
        new["problem"] = new.pop("source")
    for parameter, (place, kind, default) in old.items():
        assert new[parameter][1] == kind
        assert kind != "POSITIONAL_OR_KEYWORD" or new[parameter][0] == place
        assert default in (None, new[parameter][2]) or (name, parameter) in NEW_DEFAULTS
    assert all(new[added][2] is not None for added in new.keys() - old.keys())


def test_the_source_can_still_be_named_problem():
    assert pmp_cli.solve(problem=[[1]], method="pbp").solved
    assert len(list(pmp_cli.solutions(problem=[[1, 2]], count=5))) == 3
    assert pmp_cli.marginals(problem=[[1]], method="bp").converged
