"""The warehouse, and the example of each notion, do as their stories say."""

from dataclasses import replace

import pytest

from bridge import synthesize
from bridge.output.opacity import find_leak
from bridge.problem import Notion, read_problem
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
