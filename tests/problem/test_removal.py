"""The lines that drop requirements, followed to the letter, give the problem without those requirements."""

import re
import tomllib

import pytest

from bridge.problem import problem_from_dict, problem_from_toml
from bridge.problem.removal import lines_without_requirements
from tests.paths import CASES, EXAMPLES

TYPED = (CASES / "paste-requirements.toml").read_text("utf-8")
FACTORY = (EXAMPLES / "factory.toml").read_text("utf-8")
WAREHOUSE = '[plant]\nfile = "models/warehouse.wmod"\nsecret = []\n[intruder]\nobserves = []\n'
CALM = '[plant.requirements.Calm]\ninitial = 0\ntransitions = [[0, "jam", 0]]\ncontrollable = ["jam"]\n'
RULES = ["OneInNorthAisle", "OneInSouthAisle", "CrossWhileOpen", "ColdChain", "OneTote"]


@pytest.mark.parametrize(
    ("text", "dropped"),
    [
        (TYPED, ["Never"]),
        (FACTORY, ["BUFFER"]),
        (WAREHOUSE, ["ColdChain"]),
        (WAREHOUSE + CALM, ["Calm"]),
        (WAREHOUSE + CALM, [*RULES, "Calm"]),
    ],
    ids=["typed", "no roles", "one of a module", "typed beside a module", "all of both"],
)
def test_following_the_lines_drops_the_requirements_and_nothing_else(text, dropped):
    problem = problem_from_toml(text, EXAMPLES)
    lines = "\n".join(lines_without_requirements(problem, dropped))
    tables = tomllib.loads(text)
    for name in re.findall(r"delete the table \[plant.requirements.(\w+)\]", lines):
        del tables["plant"]["requirements"][name]
    keys = tomllib.loads(lines).get("plant", {})
    assert not (
        "requirements" in keys and isinstance(left := tables["plant"].get("requirements"), dict) and left
    )
    after = problem_from_dict(tables | {"plant": tables["plant"] | keys}, EXAMPLES)
    assert [each.name for each in after.requirements] == [
        each.name for each in problem.requirements if each.name not in dropped
    ]
    assert (after.plant.size, after.controllable) == (problem.plant.size, problem.controllable)


def test_a_typed_requirement_is_dropped_by_deleting_its_table():
    lines = lines_without_requirements(problem_from_toml(TYPED), ["Never"])
    assert lines == ["# delete the table [plant.requirements.Never]"]


def test_no_lines_are_given_where_a_list_would_collide_with_a_table():
    assert lines_without_requirements(problem_from_toml(WAREHOUSE + CALM, EXAMPLES), ["ColdChain"]) is None
