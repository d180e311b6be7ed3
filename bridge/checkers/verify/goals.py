"""The checks of what the closed loop does: opacity, covertness, safety, nonblocking and keep."""

from collections.abc import Callable, Sequence

import numpy as np

from bridge.automata import Flags, coreachable, shortest_path, shortest_word
from bridge.automata.graph import spread
from bridge.checkers.verify.agents import Part
from bridge.checkers.verify.closed_loop import ClosedLoop
from bridge.checkers.verify.explanations import NO_EXPLANATION
from bridge.checkers.verify.verification import Check, failure
from bridge.common.errors.phrases import quoted
from bridge.problem.results.wording import claim_of


def opacity(loop: ClosedLoop) -> Check:
    """Stricter than the paper's Definition IV.1: being sure counts at once, not only when `decode` fires."""
    notion = loop.rules.problem.notion
    claim = claim_of(notion)

    def complaint(state: int) -> str:
        if notion.name != "current-state":
            return f"The intruder is sure that {claim}, which breaks {notion}."
        return f"The intruder is sure that {claim}: it has ruled out all but {quoted(loop.believes(state))}."

    promise = f"The intruder is never sure that {claim} ({notion})."
    return _never(
        "opacity", promise, loop, np.array(loop.rules.intruder.sure)[loop.intruder_states], complaint
    )


def covertness(loop: ClosedLoop) -> Check:
    return _never(
        "covertness",
        "All that the intruder sees could come from the plant with no mask and no edit function.",
        loop,
        loop.intruder_states == NO_EXPLANATION,
        lambda _: "The intruder detects the tampering: no run of the plant explains what it saw.",
    )


def safety(loop: ClosedLoop) -> Check:
    problem = loop.rules.problem
    also = " or breaks a requirement" if problem.requirements else ""

    def complaint(state: int) -> str:
        if loop.plant.is_avoided(int(loop.plant_states[state])):
            return f"The plant reaches the avoided state {_plant_state(loop, state)}."
        return f"The plant breaks a requirement on reaching state {_plant_state(loop, state)}."

    return _never(
        "safety",
        f"The plant never reaches an avoided state{also}.",
        loop,
        np.array(loop.rules.plant.unsafe)[loop.watched_states],
        complaint,
    )


def nonblocking(loop: ClosedLoop, agents: Sequence[Part]) -> Check:
    """With the paper's marking of B, in which I, M, E and S all have a say."""
    for agent in agents:
        if agent.automaton.is_empty:
            message = f"{agent.title.capitalize()} has no initial state, so nothing can happen at all."
            return failure("nonblocking", message, (), loop)
    if loop.limit is not None:
        return _left_open("nonblocking", loop)
    return _never(
        "nonblocking",
        "Whatever has happened, the plant can still finish its task.",
        loop,
        ~coreachable(loop.automaton),
        lambda state: (
            f"With the plant in state {_plant_state(loop, state)}, no marked state can be reached any more"
            f"{_why_blocked(loop, agents, state)}."
        ),
    )


def keep(loop: ClosedLoop) -> Check:
    problem, automaton = loop.rules.problem, loop.automaton
    promise = "The plant can still do all that [keep] asks, and reports stay as near as it asks."
    if problem.keep_near is not None:
        near = _never(
            "keep",
            promise,
            loop,
            np.array([loop.rules.is_far(loop.point(state)) for state in range(automaton.size)], dtype=bool),
            lambda state: (
                f"With the plant in state {_plant_state(loop, state)}, the intruder believes it to be in "
                f"{quoted(loop.believes(state))}, and keep.near pairs none of these with it."
            ),
        )
        if near.ok is False:
            return near
    if loop.limit is not None:
        return _left_open("keep", loop)
    states, places = np.unique(loop.plant_states, return_inverse=True)
    met = [loop.plant.demands_met(state) for state in states.tolist()]
    for place, demand in enumerate((*problem.keep_always, *problem.keep_reach)):
        fits = np.array([bits >> place & 1 for bits in met], dtype=bool)[places]
        key = "keep.always" if place < len(problem.keep_always) else "keep.reach"
        if not fits.any():
            return failure(
                "keep", f"The plant can never reach {demand.entry}, which {key} asks for.", (), loop
            )
        if key == "keep.always" and (lost := ~spread(fits, automaton.targets, automaton.sources)).any():
            message = f"After this the plant can no longer reach {demand.entry}, which {key} asks for."
            return failure("keep", message, shortest_word(automaton, lost) or (), loop)
    return Check("keep", True, promise)


def _why_blocked(loop: ClosedLoop, agents: Sequence[Part], state: int) -> str:
    """The shortest trace ends where blocking becomes certain, and the cause may lie well after that."""
    automaton, marked = loop.automaton, loop.at_rest
    if shortest_path(automaton, marked, state) is not None:
        for agent, states in zip(agents, loop.agent_states.T, strict=True):
            marked = marked & agent.automaton.marked[states]
            if shortest_path(automaton, marked, state) is None:
                return f": the plant could finish, but {agent.title} does not mark its own state there"
        return ": the plant could finish, but only once the intruder knows of the tampering or the secret"
    path = shortest_path(automaton, np.diff(automaton.offsets) == 0, state)
    if path is None:
        return ": the system runs on for ever without finishing"
    end = int(automaton.targets[path[-1]]) if path else state
    return f": it can get stuck in state {_plant_state(loop, end)}, where {_why_stuck(loop, end)}"


def _why_stuck(loop: ClosedLoop, state: int) -> str:
    turn = loop.rules.turns[loop.turns[state]]
    if turn.editing is not None:
        return f"the edit function never ends its round with {loop.alphabet.stop!r}"
    if turn.waiting:
        return "the mask never decides whether a sensor is on or off"
    if turn.command is not None:
        return "the last command is never used up by an observed event"
    return "no further command is sent"


def _never(name: str, promise: str, loop: ClosedLoop, bad: Flags, complaint: Callable[[int], str]) -> Check:
    automaton = loop.automaton
    path = shortest_path(automaton, bad)
    if path is None:
        return Check(name, True, promise) if loop.limit is None else _left_open(name, loop)
    trace = tuple(automaton.alphabet[label] for label in automaton.labels[path].tolist())
    end = int(automaton.targets[path[-1]]) if path else int(bad.argmax())
    return failure(name, complaint(end), trace, loop)


def _left_open(name: str, loop: ClosedLoop) -> Check:
    return Check(name, None, f"Not decided, as {loop.limit}.")


def _plant_state(loop: ClosedLoop, state: int) -> str:
    return repr(loop.plant.name(int(loop.plant_states[state])))
