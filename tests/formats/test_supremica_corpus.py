"""Real modules, and the .xml files that Supremica itself made from those with variables and instances."""

from dataclasses import replace

import pytest

from bridge.automata import Automaton, Budget, difference, lifted, minimize, observer, product
from bridge.tools.engines import EngineSettings, Task, solve
from exporters import write_model
from importers import read_model
from tests.paths import CORPUS, needs_corpus

pytestmark = needs_corpus

REAL = CORPUS / "supremica"
CELL = REAL / "Huck-KIT+supremica-coppeliasim-hrc"
ROBOTS = REAL / "mmarquesEE+supremica-model-translation-to-stateflow-chart"


def unsplit(automaton):
    """Supremica splits a guarded event into cases such as `tau.{x==1}`. This joins them again."""
    return Automaton.from_names(
        automaton.name,
        [(source, event.split(".{")[0], target) for source, event, target in automaton.transitions()],
        automaton.states[automaton.initial],
        automaton.names_of(automaton.marked),
        states=automaton.states,
    )


def supervised(model):
    requirement = product([one for one in model.automata if one.role == "requirement"])
    plant = product([one for one in model.automata if one.role == "plant"])
    plant = lifted(plant, dict.fromkeys(plant.alphabet + requirement.alphabet))
    task = Task("corpus", plant, model.controllable, model.observable, True, requirement)
    return solve(task, EngineSettings(name="builtin"), Budget()).closed_loop


def assert_same(ours, theirs):
    assert difference(ours, theirs) is None
    assert (ours.size, ours.transition_count) == (theirs.size, theirs.transition_count)


def facts(model):
    return {
        one.name: (one.role, set(one.alphabet), set(one.transitions()), one.names_of(one.marked))
        for one in model.automata
    }


def test_every_file_is_read_and_survives_both_formats(tmp_path):
    paths = sorted(path for path in REAL.rglob("*") if path.suffix in (".wmod", ".xml"))
    assert len(paths) >= 39
    for path in paths:
        model = read_model(path)
        assert model.automata, path
        small = replace(model, automata=tuple(one for one in model.automata if one.size < 1000))
        for suffix, format in ((".wmod", "wmod"), (".xml", "supremica")):
            write_model(small, tmp_path / f"copy{suffix}", format)
            assert facts(read_model(tmp_path / f"copy{suffix}")) == facts(small), path


def test_a_product_with_variables_has_supremicas_very_states_and_transitions():
    model = read_model(CELL / "scenario_A_synthesis.wmod")
    (theirs,) = read_model(CELL / "human_model_scenario_A.xml").automata
    ours = product([model.automaton(name) for name in theirs.name.split("||")])
    assert set(ours.transitions()) == set(theirs.transitions())
    assert_same(ours, theirs)


def test_a_guarded_requirement_gives_supremicas_projected_supervisor():
    (theirs,) = read_model(CELL / "supervisor_scenario_A.xml").automata
    closed_loop = supervised(read_model(CELL / "scenario_A_synthesis.wmod"))
    assert_same(minimize(observer(closed_loop, theirs.alphabet).automaton), theirs)


@pytest.mark.parametrize("robot", [1, 2])
def test_instances_have_supremicas_very_states_and_transitions(robot):
    model = read_model(ROBOTS / "desmodel.wmod")
    ours = product([model.automaton(f"R[{robot}].{axis}") for axis in "xy"])
    theirs = unsplit(read_model(ROBOTS / "supremica2robots.xml").automaton(f"Robot{robot}"))
    # Supremica moves the requirement's guards on tau into the variables, as self-loops.
    assert set(theirs.transitions()) == {*ours.transitions(), *((at, "tau", at) for at in ours.states)}
    assert ours.states[ours.initial] == theirs.states[theirs.initial]


@pytest.mark.parametrize(
    ("folder", "result"), [(".", "supremica2robots.xml"), ("cat_mouse_final", "supervisor.xml")]
)
def test_instances_give_supremicas_supervisor(folder, result):
    theirs = unsplit(read_model(ROBOTS / folder / result).automata[-1])
    assert_same(supervised(read_model(ROBOTS / folder / "desmodel.wmod")), theirs)


def test_tasks_give_supremicas_supervisor_if_they_generate_their_own_events():
    """a1 and a2 are uncontrollable but in no plant. Supremica lets the requirements say when they occur."""
    model = read_model(ROBOTS / "cat_mouse_task_spec" / "desmodel.wmod")
    automata = [replace(one, role="plant") if "Task" in one.name else one for one in model.automata]
    theirs = unsplit(read_model(ROBOTS / "cat_mouse_task_spec" / "supervisor.xml").automata[0])
    assert_same(supervised(replace(model, automata=tuple(automata))), theirs)
