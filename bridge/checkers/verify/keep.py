"""The check of the [keep] table: what the plant must not lose to privacy."""

import numpy as np

from bridge.automata import Budget, Flags, reachable
from bridge.automata.graph import spread
from bridge.checkers.verify.closed_loop import ClosedLoop
from bridge.checkers.verify.goals import left_open, never, plant_state
from bridge.checkers.verify.holding import holding_back
from bridge.checkers.verify.ordinary import ordinary_supervisor
from bridge.checkers.verify.verification import Check, failure
from bridge.common.errors.phrases import quoted

_NAME = "keep"
_PROMISE = "The plant can still do all that [keep] asks, and reports stay as near as it asks."


def keep(loop: ClosedLoop, budget: Budget) -> Check:
    """The first demand of [keep] that the solution misses. A LimitError can come only from `keep.prompt`."""
    problem = loop.rules.problem
    if problem.keep_near is not None and (near := _near(loop)).ok is False:
        return near
    if loop.limit is not None:
        return left_open(_NAME, loop)
    check = within_reach(loop)
    return _prompt(loop, budget) if check.ok and problem.keep_prompt else check


def within_reach(loop: ClosedLoop) -> Check:
    """The check of `keep.always`, `keep.reach` and `keep.events`."""
    problem, automaton = loop.rules.problem, loop.automaton
    goals: list[tuple[str, str, Flags]] = []
    if problem.keep_always or problem.keep_reach:
        states, places = np.unique(loop.plant_states, return_inverse=True)
        met = [loop.plant.demands_met(state) for state in states.tolist()]
        for place, demand in enumerate((*problem.keep_always, *problem.keep_reach)):
            key = "keep.always" if place < len(problem.keep_always) else "keep.reach"
            fits = np.array([bits >> place & 1 for bits in met], dtype=bool)[places]
            goals.append((key, f"reach {demand.entry}", fits))
    for event in sorted(problem.keep_events):
        sources = automaton.sources[loop.plant_labels == loop.plant.alphabet.index(event)]
        goals.append(("keep.events", f"do {event!r}", np.bincount(sources, minlength=automaton.size) > 0))
    # The test for late commands takes transitions away, and so leaves states that no run reaches.
    reached = reachable(automaton)
    for key, deed, fits in goals:
        if not (fits & reached).any():
            return failure(_NAME, f"The plant can never {deed}, which {key} asks for.", (), loop)
        if key != "keep.reach":
            check = _always_within_reach(loop, fits, f"{deed}, which {key} asks for")
            if not check.ok:
                return check
    return Check(_NAME, True, _PROMISE)


def _always_within_reach(loop: ClosedLoop, goals: Flags, deed: str) -> Check:
    lost = ~spread(goals, loop.automaton.targets, loop.automaton.sources)
    return never(_NAME, _PROMISE, loop, lost, lambda _: f"After this the plant can no longer {deed}.")


def _near(loop: ClosedLoop) -> Check:
    return never(
        _NAME,
        _PROMISE,
        loop,
        np.array([loop.rules.is_far(loop.point(state)) for state in range(loop.automaton.size)], dtype=bool),
        lambda state: (
            f"With the plant in state {plant_state(loop, state)}, the intruder believes it to be in "
            f"{quoted(loop.believes(state))}, and keep.near pairs none of these with it."
        ),
    )


def _prompt(loop: ClosedLoop, budget: Budget) -> Check:
    asked = loop.rules.problem.keep_prompt
    holding = holding_back(loop, ordinary_supervisor(loop.rules, budget))
    return never(
        _NAME,
        _PROMISE,
        loop,
        holding.states_holding(asked),
        lambda state: (
            f"With the plant in state {plant_state(loop, state)}, the solution holds back "
            f"{quoted(each for each in holding.events_at(state) if each in asked)}, which the ordinary "
            "supervisor allows there and keep.prompt asks for."
        ),
    )
