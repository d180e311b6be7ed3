import pytest

from bridge.automata import Event
from bridge.common.errors import InputError
from importers.supremica_xml import read
from tests.formats.wmod_text import line_of, saved

PRESS = """<?xml version="1.0" encoding="ISO-8859-1"?>
<Automata name="cell" major="0" minor="9">
<Automaton name="press" type="Plant">
  <Events>
    <Event id="0" label="start"/>
    <Event id="1" label="jam" controllable="false" observable="false"/>
    <Event id="2" label="never"/>
  </Events>
  <States>
    <State id="7" name="jammed" forbidden="true"/>
    <State id="3" name="idle" initial="true" accepting="true"/>
    <State id="busy"/>
  </States>
  <Transitions>
    <Transition source="3" dest="busy" event="0"/>
    <Transition source="busy" dest="7" event="1"/>
  </Transitions>
</Automaton>
<Automaton name="sup(press||x)" type="Specification">
  <Events><Event id="1" label="start" /></Events>
  <States><State id="0" name="S0.S1" initial="true"/></States>
  <Transitions><Transition source="0" dest="0" event="1"/></Transitions>
</Automaton>
</Automata>
"""


def test_everything_is_read_and_ids_are_local(tmp_path):
    model = read(saved(tmp_path, PRESS, "press.xml"))
    press, requirement = model.automata
    assert model.name == "cell"
    assert model.events == (Event("start"), Event("jam", False, False), Event("never"))
    assert press.alphabet == ("start", "jam", "never")
    assert set(press.transitions()) == {("idle", "start", "busy"), ("busy", "jam", "jammed")}
    assert press.states[press.initial] == "idle"
    assert (press.names_of(press.marked), press.names_of(press.forbidden)) == (["idle"], ["jammed"])
    assert list(requirement.transitions()) == [("S0.S1", "start", "S0.S1")]
    assert (press.role, requirement.role) == ("plant", "requirement")
    assert not requirement.marked.any()


def test_states_that_share_a_name_stay_apart(tmp_path):
    model = read(saved(tmp_path, PRESS.replace('name="jammed"', 'name="idle"'), "press.xml"))
    assert model.automata[0].states == ("idle", "idle_3", "busy")
    assert "share names" in model.notes[0]


def test_a_property_is_a_requirement_with_a_warning(tmp_path):
    model = read(saved(tmp_path, PRESS.replace("Specification", "Property"), "press.xml"))
    assert model.automata[1].role == "requirement"
    assert "Property" in model.notes[0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('dest="7"', 'dest="8"', "no state with the id '8'"),
        ('dest="7" event="1"', 'dest="7" event="9"', "no event with the id '9'"),
        ('source="busy" dest="7"', 'dest="7"', "no source attribute"),
        ('<State id="busy"/>', '<State id="3" />', "two states have the id '3'"),
        ('label="start" />', 'label="start" controllable="false"/>', "both controllable and uncontrollable"),
        ('label="never"', 'label="never" prioritized="false"', "does not synchronize"),
        ('forbidden="true"', 'forbidden="yes"', "true or false"),
        ('"Specification"', '"Plan"', "the type 'Plan'"),
        ('"sup(press||x)" type', '"press"  type', "two automata are named 'press'"),
        ('<State id="busy"/>', "<Region/>", "does not belong"),
    ],
)
def test_a_fault_is_refused_with_its_line(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(saved(tmp_path, PRESS.replace(old, new), "press.xml"))
    assert caught.value.place == line_of(PRESS, old)
