"""What every engine must do. DESBRIDGE_WATERS and DESBRIDGE_TCT_EXE bring in those two programs."""

from dataclasses import replace

import pytest

from bridge.automata import Automaton, Budget, difference, minimize
from bridge.cli.engine_options import EngineChoice
from bridge.common.errors import TimeLimitError
from bridge.tools.engines import EngineSettings, Task, solve
from bridge.tools.engines.known_cases import known_cases
from bridge.tools.engines.solving import find_tool, tools_of
from bridge.tools.engines.survey import survey
from bridge.tools.engines.table import ENGINE_NAMES
from bridge.tools.supervise import read_system
from tests.paths import ROOT

ENGINES = [
    "builtin",
    "auto",
    "tct",
    "faudes",
    "classic stand-in",
    "classic",
    "supremica",
]
CASES = {case.task.name: case for case in known_cases()}

every_engine = pytest.mark.parametrize("engine", ENGINES)


@every_engine
@pytest.mark.parametrize("name", CASES)
def test_known_case(engine, name, settings_of, scratch):
    case, settings = CASES[name], settings_of(engine)
    outcome = solve(case.task, settings)

    assert difference(outcome.closed_loop, case.closed_loop) is None
    assert outcome.closed_loop.alphabet == case.task.plant.alphabet
    assert outcome.engine == ("tct" if engine == "auto" else settings.name)
    assert not list(scratch.glob("desbridge-*"))
    ours = solve(case.task, EngineSettings("builtin")).policy
    assert list(outcome.policy.transitions()) == list(ours.transitions())
    assert (outcome.policy.size, outcome.policy.alphabet) == (ours.size, ours.alphabet)


@every_engine
def test_names_stay_text(engine, settings_of):
    case = CASES["words that look alike"]
    names = {"u": '"); <b>&ü', "a": "1000", "b": "%s \\ #\n"}

    def awkward(automaton):
        states = [f"<{state}>\t" for state in automaton.states]
        return replace(automaton, alphabet=tuple(map(names.get, automaton.alphabet)), states=states)

    flags = frozenset({names["a"], names["b"]})
    outcome = solve(Task("*/ task", awkward(case.task.plant), flags, flags, True), settings_of(engine))
    assert difference(outcome.closed_loop, awkward(case.closed_loop)) is None


@every_engine
def test_a_forbidden_start_has_no_supervisor(engine, settings_of):
    plant = Automaton.from_names("plant", [("0", "a", "1")], "0", ["0", "1"], forbidden=["0"])
    outcome = solve(Task("task", plant, frozenset("a"), frozenset("a"), False), settings_of(engine))
    assert outcome.closed_loop.is_empty
    assert outcome.policy.is_empty


@every_engine
def test_a_plant_without_events_is_its_own_supervisor(engine, settings_of):
    plant = Automaton.from_names("plant", [], "0", ["0"])
    outcome = solve(Task("task", plant, frozenset(), frozenset(), True), settings_of(engine))
    assert difference(outcome.closed_loop, plant) is None


@every_engine
def test_the_step_that_tct_gets_wrong(engine, settings_of):
    task = read_system([ROOT / "tests" / "data" / "tct-gets-this-wrong.json"]).task()
    outcome = solve(task, settings_of(engine))

    smallest = minimize(outcome.closed_loop)
    assert (smallest.size, smallest.transition_count) == (22, 42)
    expected = [("supremal", ())] if outcome.engine == "tct" else []
    assert [(each.check, each.word) for each in outcome.disagreements] == expected


@every_engine
def test_a_spent_budget_is_a_time_limit(engine, settings_of, scratch):
    with pytest.raises(TimeLimitError):
        solve(CASES["safety only"].task, settings_of(engine), Budget(time_limit=0))
    assert not list(scratch.glob("desbridge-*"))


def test_a_line_in_the_table_is_all_that_a_tool_needs():
    assert {each.settings.name for each in survey(EngineSettings())} == set(ENGINE_NAMES) - {"auto"}
    assert list(EngineChoice) == list(ENGINE_NAMES)
    for name in ("tct", "faudes"):
        assert type(find_tool(EngineSettings(name))) is next(tools_of(name))
