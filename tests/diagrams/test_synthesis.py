"""The diagrams against the explicit engine, and on models that only they can do."""

import signal
from dataclasses import replace

import pytest
from hypothesis import given, settings

from benchmarks.classic_models import cluster, philosophers, transfer
from bridge.automata import Budget
from bridge.diagrams import closed_loop, encode, synthesis
from bridge.diagrams.runs import shortest_run
from bridge.tools.engines.builtin import supremal
from tests.strategies import seeds
from tests.supervise.test_composed import random_problem
from tests.supervise.test_supervise import automaton


def seeing_all(problem):
    return replace(problem, events=tuple(replace(each, observable=True) for each in problem.events))


def loop_of(model, budget=None):
    plants, requirements = (
        [a for a in model.automata if a.role == role] for role in ("plant", "requirement")
    )
    uncontrollable = {event.name for event in model.events if not event.controllable}
    return closed_loop(encode(plants, requirements, budget or Budget()), uncontrollable)


@settings(max_examples=150)
@given(seeds)
def test_both_engines_keep_the_same_states_and_transitions(rng):
    problem, nonblocking = random_problem(rng)
    problem = seeing_all(problem)
    expected = supremal(problem.task(nonblocking)).closed_loop
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(synthesis, "_FIRST_WORK", rng.choice([1, 1000]))
        loop = closed_loop(
            encode(problem.plants, problem.requirements), problem.unstoppable, nonblocking=nonblocking
        )
    assert loop.system.space.count(loop.states) == expected.size
    assert loop.count_transitions() == loop.system.count_transitions(loop.states) == expected.transition_count


@pytest.mark.parametrize(
    ("model", "states"),
    [
        (cluster(6), 447_998),
        (philosophers(50), 13_765_255_184_676_885_125),
        (transfer(20), 379_790_104_140_308_604_728_570),
    ],
)
def test_the_classics_have_their_known_sizes(model, states):
    loop = loop_of(model)
    assert loop.system.space.count(loop.states) == states


def test_an_event_is_disabled_if_any_of_its_outcomes_is_lost():
    """After `go`, the only way back is `gamble`, which may also end in the trap."""
    system = encode([automaton("G", "0 go 1, 1 gamble 0, 1 gamble trap, 0 wait 0")])
    loop = closed_loop(system, ())
    assert loop.states == system.initial
    assert [event for event, _ in loop.guards()] == ["go"]


def test_every_marking_stays_reachable_and_widening_loses_more():
    system = encode([automaton("G", "0 a 1, 1 b 0, 0 c 2, 2 d 2, 0 e 3, 3 f 0")])
    among = lambda *states: system.space.among("G", states)  # noqa: E731
    assert system.supremal((), markings=[among(1, 2)]) == among(0, 1, 2, 3)
    both = [among(1, 2), among(0)]
    assert system.supremal((), markings=both) == among(0, 1, 3)
    alike = among(2, 3)
    widen = lambda lost: alike if (lost & alike).satisfiable() else lost  # noqa: E731
    assert system.supremal((), markings=both, widen=widen) == among(0, 1)
    assert shortest_run(system, among(2), ["a", "b"]) is None
    assert shortest_run(system, among(3)) == (("e",), among(3))


def test_ctrl_c_ends_a_fixpoint(ctrl_c):
    def interrupt(activity):
        if activity.startswith("the reachable states"):
            signal.raise_signal(ctrl_c)

    with pytest.raises(KeyboardInterrupt):
        loop_of(cluster(40), Budget(progress=interrupt))
