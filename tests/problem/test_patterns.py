"""Patterns in lists of events."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.common.errors import InputError
from bridge.problem import problem_from_dict, problem_from_toml
from bridge.problem.patterns import as_patterns

RADIO = """
[plant]
secret = ["Door.wide"]
unobservable = ["tx_lost"]

[plant.components.Radio]
initial = 0
controllable = ["tx_data"]
transitions = [[0, "tx_data", 1], [1, "tx_ack", 0], [1, "tx_lost", 0], [0, "go[1]", 0], [0, "go1", 0]]

[plant.components.Door]
initial = "shut"
controllable = ["*", "!close"]
transitions = [["shut", "open", "wide"], ["wide", "close", "shut"]]
"""
OBSERVABLE = {"tx_data", "tx_ack", "go[1]", "go1", "open", "close"}


def radio(more="", observes="[]"):
    return problem_from_toml(f"{RADIO}\n{more}\n[intruder]\nobserves = {observes}")


def over(events, observes):
    plant = {"initial": 0, "secret": [], "controllable": [], "transitions": [[0, e, 0] for e in events]}
    return problem_from_dict({"plant": plant, "intruder": {"observes": observes}}).intruder_observes


@pytest.mark.parametrize(
    ("items", "events"),
    [
        ('["tx_*"]', {"tx_data", "tx_ack", "tx_lost"}),
        ('["tx_????"]', {"tx_data", "tx_lost"}),
        ('["go[?]"]', {"go[1]"}),
        ('[{ component = "Door" }, "go1"]', {"open", "close", "go1"}),
        ('["tx_*", "!tx_ack"]', {"tx_data", "tx_lost"}),
        ('["*", "!tx_*", "!go*", "tx_ack"]', {"open", "close", "tx_ack"}),
        ('"all"', OBSERVABLE),
    ],
)
def test_an_item_stands_for_many_events(items, events):
    problem = radio(observes=items)
    assert (problem.intruder_observes, problem.notes) == (events, ())


def test_a_pattern_passes_over_the_events_that_a_key_cannot_take():
    problem = radio("""
        [mask.sensors]
        radio = ["tx_*"]
        [edit]
        editable = ["tx_*"]
        observes = "all"
        [supervisor]
        commands = [["*"], [{ component = "Door" }]]
        [keep]
        prompt = [{ component = "Door" }]
        events = ["tx_*"]
    """)
    assert problem.editable == problem.sensors["radio"] == {"tx_data", "tx_ack"}
    assert problem.edit_observes == OBSERVABLE
    assert problem.commands == {frozenset({"open", "tx_data"}), frozenset({"open"})}
    assert (problem.keep_prompt, problem.keep_events) == ({"open"}, {"tx_data", "tx_ack", "tx_lost"})


def test_a_pattern_in_a_components_table_stays_within_that_component():
    assert radio('[keep]\nprompt = "all"').keep_prompt == {"tx_data", "open"}


def test_a_requirement_may_name_its_events_by_pattern():
    table = '[plant.requirements.Quiet]\ninitial = 0\nevents = ["go*"]\ntransitions = [[0, "go1", 0]]'
    assert set(radio(table).requirements[0].alphabet) == {"go1", "go[1]"}


def test_the_name_of_an_event_always_means_that_event():
    events = ["a*", "ab", "!ab", "all"]
    assert over(events, ["a*", "!ab", "all"]) == {"a*", "!ab", "all"}
    assert over(events, ["a?", "!a*"]) == {"ab"}


@pytest.mark.parametrize(
    ("more", "place", "cause"),
    [
        ('[edit]\neditable = ["rx_*"]', "edit.editable", "'rx_*' fits no event"),
        ('[edit]\neditable = ["*", "!rx_*"]', "edit.editable", "'rx_*' fits no event"),
        ('[edit]\neditable = ["*", "!opne"]', "edit.editable", "did you mean 'open'"),
        ('[edit]\neditable = ["tx_l*"]', "edit.editable", "fits no observable event"),
        ('[edit]\neditable = ["!open"]', "edit.editable", 'begin the list with "*"'),
        ('[edit]\neditable = "tx_*"', "edit.editable", '"all" or a list'),
        ('[edit]\neditable = [{ component = "Dor" }]', "edit.editable", "did you mean 'Door'"),
        ('[edit]\neditable = [{ Door = "shut" }]', "edit.editable", "component = "),
        ('[keep]\nevents = "all"', "keep.events", '["*"]'),
        ('[keep]\nprompt = ["close"]', "keep.prompt", "uncontrollable"),
        ('[keep]\nprompt = ["clo*"]', "keep.prompt", "fits no controllable event"),
    ],
)
def test_a_bad_item_names_its_key_and_the_cause(more, place, cause):
    with pytest.raises(InputError) as error:
        radio(more)
    assert place in str(error.value)
    assert cause in str(error.value)


def test_an_exclusion_that_takes_nothing_out_gets_a_warning():
    problem = radio(observes='["!tx_ack", "tx_*"]')
    assert "tx_ack" in problem.intruder_observes
    assert "takes nothing out" in problem.notes[0]


@given(st.dictionaries(st.text("ab_1*!", min_size=1, max_size=3), st.booleans(), min_size=1, max_size=14))
def test_a_shortened_list_reads_back_as_the_same_events(is_chosen):
    chosen = {event for event in is_chosen if is_chosen[event]}
    items = as_patterns(chosen, is_chosen)
    assert over(is_chosen, items) == chosen
    assert len(items) <= len(chosen)


def test_a_family_of_events_is_shortened_to_a_pattern():
    family = ["tx_1", "tx_2", "tx_3"]
    assert as_patterns(family, [*family, "a", "b"]) == ["tx*"]
    assert as_patterns([*family, "a", "b"], [*family, "a", "b", "c"]) == ["*", "!c"]


def test_a_pattern_on_a_transition_of_a_requirement_is_refused_with_the_events_to_write():
    with pytest.raises(InputError, match=r"takes no pattern, so write one for each of 'tx_data', 'tx_ack'"):
        radio('[plant.requirements.Once]\ninitial = 0\ntransitions = [[0, "tx_*", 1]]')


@pytest.mark.parametrize(("event", "is_warned"), [("tx_*", True), ("rx_*", False), ("go?", False)])
def test_an_event_of_a_component_that_looks_like_a_pattern_is_warned_of(event, is_warned):
    problem = radio(f'[plant.components.Lamp]\ninitial = 0\ntransitions = [[0, "{event}", 0]]')
    assert event in problem.plant.alphabet
    assert any("takes no pattern" in note for note in problem.notes) == is_warned
