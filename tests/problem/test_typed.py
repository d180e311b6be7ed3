"""Components and requirements that are typed into the problem file."""

from dataclasses import replace

import pytest

from bridge.common.errors import InputError
from bridge.problem import problem_from_dict, problem_from_toml, read_problem, write_problem
from tests.problem.test_problem import campus_with, meaning

TEXT = """
[plant]
secret = ["Robot.vault"]
controllable = ["go", "open"]

[plant.components.Robot]
initial = "hall"
marked = ["hall"]
avoid = ["pit"]
unobservable = ["slip"]
transitions = [["hall", "go", "vault"], ["vault", "back", "hall"], ["vault", "slip", "pit"]]

[plant.components.Door]
initial = "shut"
transitions = [["shut", "open", "wide"], ["wide", "go", "shut"]]

[plant.requirements.OneAtATime]
initial = 0
transitions = [[0, "open", 1], [1, "back", 0]]

[keep]
always = ["vault", { Robot = ["hall", "vault"], Door = "wide" }]
near = [["Robot.vault", { Robot = "hall", Door = "shut" }]]

[intruder]
observes = ["go"]
"""


def test_the_plant_is_the_product_of_its_components():
    problem = problem_from_toml(TEXT)
    found = meaning(problem)
    assert problem.notes == ()
    assert [each.name for each in (*problem.parts, *problem.requirements)] == ["Robot", "Door", "OneAtATime"]
    assert (found["initial"], found["marked"]) == ({"hall.shut"}, {"hall.shut", "hall.wide"})
    assert (found["secret"], found["avoid"]) == ({"vault.shut", "vault.wide"}, {"pit.shut", "pit.wide"})
    assert (found["controllable"], found["unobservable"]) == ({"go", "open"}, {"slip"})
    assert {each for each in found["transitions"] if each[1] == "go"} == {("hall.wide", "go", "vault.shut")}
    assert found["always"] == [found["secret"], {"hall.wide", "vault.wide"}]
    assert found["near"] == {("vault.shut", "hall.shut"), ("vault.wide", "hall.shut")}
    assert problem.keep_always[1].entry == "Robot.(hall or vault) and Door.wide"


def test_an_array_of_tables_means_the_same():
    text = TEXT
    for name in ("Robot", "Door"):
        text = text.replace(f"[plant.components.{name}]", f'[[plant.components]]\nname = "{name}"')
    assert meaning(problem_from_toml(text)) == meaning(problem_from_toml(TEXT))


def test_a_plant_of_one_automaton_takes_requirements():
    rule = {"initial": 0, "events": ["a", "b"], "transitions": [[0, "a", 0]]}
    problem = problem_from_dict(campus_with({"plant.requirements.NeverB": rule}))
    (requirement,) = problem.requirements
    assert (requirement.alphabet, requirement.run(["b"]), problem.parts) == (("a", "b"), None, ())


def test_parts_last_until_the_plant_is_another(tmp_path):
    problem = problem_from_toml(TEXT)
    varied = replace(problem, marking="any")
    assert varied.parts == problem.parts
    assert [each.name for each in read_problem(write_problem(varied, tmp_path)[0]).parts] == ["Robot", "Door"]
    for change in ({"plant": replace(problem.plant, marked=~problem.plant.marked)}, {"secret": {1}}):
        other = replace(problem, **change)
        assert meaning(read_problem(write_problem(other, tmp_path)[0])) == meaning(other)
        assert bool(other.parts) == ("plant" not in change)


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ('initial = "shut"', "", "plant.components.Door.initial", "missing"),
        ('initial = "shut"', 'initial = "shot"', "plant.components.Door.initial", "did you mean 'shut'"),
        ('initial = "shut"', 'secret = ["shut"]', "plant.components.Door.secret", "belongs under [plant]"),
        ('[1, "back", 0]', '[1, "bak", 0]', "plant.requirements.OneAtATime", "did you mean 'back'"),
        (".OneAtATime]", ".Door]", "plant.requirements.Door", "rename"),
        (".OneAtATime]", "]", "plant.requirements.initial", "its own table"),
        ("[plant.requirements.OneAtATime]", "[[plant.requirements]]", "plant.requirements, entry 1", "name"),
        ('controllable = ["go", "open"]', "", "plant.controllable", "missing"),
        ("[plant]", "[plant]\ntransitions = []", "plant.transitions", "not both"),
    ],
)
def test_a_mistake_is_named(old, new, place, cause):
    with pytest.raises(InputError) as raised:
        problem_from_toml(TEXT.replace(old, new))
    assert raised.value.place == place
    assert cause in raised.value.cause
