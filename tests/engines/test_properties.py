from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from bridge.automata import Automaton, Budget, accessible, difference, keep_transitions
from bridge.tools.engines import EngineSettings
from bridge.tools.engines.builtin import supremal
from bridge.tools.engines.check import Judge
from bridge.tools.engines.explain import obstacle
from bridge.tools.engines.solving import find_tool
from bridge.tools.engines.workspace import workspace
from tests.engines.random_tasks import brute_force, tasks


def raw_answer(engine, task, route="answer"):
    choice = EngineSettings(engine)
    with workspace(engine, task.name, choice, Budget()) as place:
        return getattr(find_tool(choice), route)(task, place)


@settings(max_examples=300)
@given(tasks(most_states=5))
def test_builtin_agrees_with_brute_force(task):
    expected = brute_force(task)
    assume(expected is not None)
    found = supremal(task)
    assert difference(found.closed_loop, expected) is None
    assert list(found.policy().transitions()) == list(task.policy(found.closed_loop).transitions())


@settings(max_examples=60)
@given(tasks(most_states=7))
def test_builtin_agrees_with_tct_unless_tct_is_shown_wrong(task):
    ours, theirs = supremal(task).closed_loop, raw_answer("tct", task)
    if theirs.nondeterminism or difference(ours, theirs):
        assert Judge(task).fault(theirs) is not None
        assert difference(ours, raw_answer("tct", task, "safe_answer")) is None


@pytest.mark.parametrize(("engine", "route"), [("tct", "safe_answer"), ("faudes", "answer")])
@settings(max_examples=40)
@given(tasks(most_states=7))
def test_builtin_agrees_with(engine, route, task):
    assert difference(supremal(task).closed_loop, raw_answer(engine, task, route)) is None


@settings(max_examples=200)
@given(tasks(most_states=5), st.randoms(use_true_random=True))
def test_the_check_passes_the_supremal_language_and_no_other(task, random):
    judge = Judge(task)
    assert judge.fault(judge.best) is None
    for whole in (judge.best, replace(judge.plant, forbidden=judge.plant.forbidden & False)):
        kept = np.array([random.random() < 0.8 for _ in whole.sources], dtype=bool)
        candidate = accessible(keep_transitions(whole, kept))
        assert (judge.fault(candidate) is None) == (difference(candidate, judge.best) is None)
    assert (judge.fault(Automaton.empty("none")) is None) == judge.best.is_empty


@settings(max_examples=200)
@given(tasks(most_states=6))
def test_an_obstacle_is_a_run_of_the_plant(task):
    if supremal(task).closed_loop.is_empty:
        found, plant = obstacle(task), task.refined()
        state = plant.run(found.word or ())
        assert state is not None
        assert not found.illegal or plant.forbidden[state]
