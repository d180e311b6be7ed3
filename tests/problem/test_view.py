"""The plant state by state, and products that are built only on demand."""

from dataclasses import replace
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.automata import Budget, joined_name
from bridge.common.errors import StateLimitError
from bridge.problem import (
    assembly,
    plant_view,
    problem_from_dict,
    read_problem,
    without_avoided,
    write_problem,
)
from tests.problem.test_problem import meaning

STATES = [0, 1, 2]
NAMES = ["A", "B", "C"]
some_states = st.lists(st.sampled_from(STATES), min_size=1, max_size=2, unique=True)
entry = st.dictionaries(st.sampled_from(NAMES), some_states, min_size=1)
entries = st.lists(entry, max_size=2)
triple = st.tuples(st.sampled_from(STATES), st.sampled_from("abcde"), st.sampled_from(STATES))
component = st.fixed_dictionaries(
    {
        "states": st.just(STATES),
        "initial": some_states,
        "transitions": st.lists(triple, min_size=3, max_size=8),
    },
    optional={"marked": some_states, "avoid": some_states},
)
composed = st.fixed_dictionaries(
    {
        "plant": st.fixed_dictionaries(
            {
                "components": st.fixed_dictionaries(dict.fromkeys(NAMES, component)),
                "secret": entries,
                "controllable": st.just([]),
            },
            optional={
                "initial": st.lists(entry, min_size=1, max_size=2),
                "marked": entries,
                "avoid": entries,
                "events": st.permutations("abcdef"),
            },
        ),
        "keep": st.fixed_dictionaries(
            {"reach": entries, "always": entries},
            optional={"near": st.lists(st.tuples(entry, entries), max_size=2)},
        ),
        "intruder": st.just({"observes": []}),
    }
)


def told_by(view, parts):
    """All that a view says of the reachable states, by name."""
    states = list(view.initial)
    for state in states:
        states += {target for row in view.moves(state).values() for target in row}.difference(states)
    for state in states:
        named = (part.states[each] for part, each in zip(parts, view.parts_of(state), strict=True))
        assert view.name(state) == joined_name(named)
    assert view.has_avoided or not any(map(view.is_avoided, states))
    branches = [view.initial, *(row for state in states for row in view.moves(state).values())]
    assert not view.is_deterministic or {len(each) for each in branches} == {1}
    return sorted(map(view.name, view.initial)), {
        view.name(state): (
            [(view.alphabet[label], sorted(map(view.name, row))) for label, row in view.moves(state).items()],
            (view.is_marked(state), view.is_avoided(state), view.is_secret(state), view.demands_met(state)),
            {view.name(other) for other in states if view.is_near(state, [other])},
        )
        for state in states
    }


@settings(max_examples=60)
@given(composed)
def test_a_product_is_the_same_on_demand_built_late_and_written(tmp_path_factory, tables):
    whole = problem_from_dict(tables)
    with patch.object(assembly, "MOST_STATES_BUILT_UNASKED", 0):
        late = problem_from_dict(tables)
    on_demand = plant_view(late)
    written = read_problem(write_problem(late, tmp_path_factory.getbasetemp() / "view")[0])
    assert (plant_view(whole).is_whole, plant_view(late).is_whole) == (True, False)
    assert told_by(on_demand, late.parts) == told_by(plant_view(whole), whole.parts)
    assert meaning(late) == meaning(whole) == meaning(written)
    assert late.secret == whole.secret == frozenset(late.secret) == late.secret.union()


@pytest.fixture(scope="module")
def huge():
    """2^40 states."""
    lamps = {
        f"L{n}": {"initial": "off", "transitions": [["off", f"on{n}", "lit"], ["lit", f"off{n}", "off"]]}
        for n in range(40)
    }
    plant = {"components": lamps, "secret": ["L0.lit"], "avoid": ["L1.lit"], "controllable": ["on0", "on1"]}
    keep = {"always": ["L0.lit"], "near": [["L0.lit", "L0.off"]]}
    tables = {"plant": plant, "keep": keep, "intruder": {"observes": ["on0"]}}
    return problem_from_dict(tables, budget=Budget(max_states=60_000))


def test_a_huge_product_is_varied_written_and_walked_without_being_built(huge, tmp_path):
    varied = without_avoided(replace(huge, editable={"on0"}))
    again = read_problem(write_problem(varied, tmp_path)[0])
    assert (len(again.observable), again.plant.name, len(again.parts)) == (80, "G", 40)
    assert again.secret
    assert "40 components" in repr(again)
    view = plant_view(again)
    (start,) = view.initial
    (lit,) = view.moves(start)[again.plant.label_of["on0"]]
    assert (view.is_whole, view.is_deterministic, view.has_avoided) == (False, True, False)
    assert (view.is_secret(start), view.is_secret(lit), view.demands_met(lit)) == (False, True, 1)
    assert (view.is_near(lit, [start]), view.is_near(start, [lit])) == (True, False)
    assert plant_view(huge).has_avoided


def test_to_touch_a_huge_product_meets_the_limit_that_it_was_read_with(huge):
    for touch in (lambda: huge.plant.size, lambda: len(huge.secret), lambda: 0 in huge.keep_always[0].states):
        with pytest.raises(StateLimitError, match="60,000"):
            touch()
