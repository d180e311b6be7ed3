"""The warehouse, and the example of each notion, do as their stories say."""

from dataclasses import replace

import pytest

from bridge import synthesize
from bridge.automata import DEFAULT_BUDGET
from bridge.checkers.verify import verify
from bridge.output.opacity import find_leak
from bridge.problem import Notion, read_problem
from bridge.search.impossibility.usage import Usage
from bridge.tools.engines import EngineSettings
from tests.paths import EXAMPLES

BUILTIN = EngineSettings("builtin")


def example(name, **changes):
    return replace(read_problem(EXAMPLES / f"{name}.toml"), **changes)


@pytest.mark.parametrize(
    ("name", "weaker"),
    [
        ("taxi", Notion()),
        ("van", Notion("k-step", 1)),
        ("reporter", Notion("infinite-step")),
        ("house", Notion("k-step", 2)),
        ("trolley", Notion("infinite-step")),
        ("trolley", Notion("k-step", 3, strong=True)),
    ],
)
def test_an_example_leaks_under_its_notion_and_not_under_another(name, weaker):
    assert find_leak(example(name)) is not None
    assert find_leak(example(name, notion=weaker)) is None


@pytest.mark.parametrize("name", ["taxi", "van", "reporter", "house", "trolley", "warehouse"])
def test_an_example_is_solved(name):
    assert synthesize(example(name), engine=BUILTIN).verdict == "solved"


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("taxi", {"keep_near": set()}),
        ("van", {"notion": Notion("k-step", 3)}),
        ("van", {"sensors": {}}),
        ("reporter", {"edit_may": {"delete", "replace"}}),
        ("house", {"controllable": set()}),
        ("trolley", {"editable": set()}),
    ],
)
def test_what_the_story_relies_on_is_needed(name, change):
    assert synthesize(example(name, **change), engine=BUILTIN).verdict == "impossible"


def reports_for(result, event):
    loop = verify(result.problem, result.solution).closed_loop
    return {word for happened, word in Usage(loop, DEFAULT_BUDGET).lies if happened == event}


def test_the_cheap_cover_of_the_airspace_fails_against_the_wiser_intruders():
    cheap = synthesize(example("airspace"), engine=BUILTIN)
    assert reports_for(cheap, "to_clinic") == {("to_airfield",)}
    for item, check in (("requirements", "covertness"), ("solution", "public_opacity")):
        failures = verify(example("airspace", knows={item}), cheap.solution).failures
        assert check in [failure.name for failure in failures]


def test_the_careful_cover_of_the_airspace_holds_against_both():
    careful = synthesize(example("airspace", knows={"requirements", "solution"}), engine=BUILTIN)
    assert careful.record["holds_against"] == {"requirements": True, "solution": True}
    assert reports_for(careful, "to_clinic") == {("to_school",)}
    assert reports_for(careful, "back_by_river") == {("back_by_road",)}
