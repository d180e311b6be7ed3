"""The four goals that every problem has: opacity, covertness, safety and nonblocking."""

from collections.abc import Callable

import numpy as np

from bridge.automata import Flags, coreachable, shortest_path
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
    return never(
        "opacity", promise, loop, np.array(loop.rules.intruder.sure)[loop.intruder_states], complaint
    )


def covertness(loop: ClosedLoop) -> Check:
    lawful = " that keeps to the requirements" if "requirements" in loop.rules.problem.knows else ""
    return never(
        "covertness",
        "All that the intruder sees could come from the plant with no mask and no edit function.",
        loop,
        loop.intruder_states == NO_EXPLANATION,
        lambda _: f"The intruder detects the tampering: no run of the plant{lawful} explains what it saw.",
    )


def safety(loop: ClosedLoop) -> Check:
    problem = loop.rules.problem
    also = " or breaks a requirement" if problem.requirements else ""

    def complaint(state: int) -> str:
        if loop.plant.is_avoided(int(loop.plant_states[state])):
            return f"The plant reaches the avoided state {plant_state(loop, state)}."
        return f"The plant breaks a requirement on reaching state {plant_state(loop, state)}."

    return never(
        "safety",
        f"The plant never reaches an avoided state{also}.",
        loop,
        np.array(loop.rules.plant.unsafe)[loop.watched_states],
        complaint,
    )


def nonblocking(loop: ClosedLoop) -> Check:
    """With the paper's marking of B, in which I, M, E and S all have a say."""
    for agent in loop.parts:
        if agent.automaton.is_empty:
            message = f"{agent.title.capitalize()} has no initial state, so nothing can happen at all."
            return failure("nonblocking", message, (), loop)
    if loop.limit is not None:
        return left_open("nonblocking", loop)
    return never(
        "nonblocking",
        "Whatever has happened, the plant can still finish its task.",
        loop,
        ~coreachable(loop.automaton),
        lambda state: (
            f"With the plant in state {plant_state(loop, state)}, no marked state can be reached any more"
            f"{_why_blocked(loop, state)}."
        ),
    )


def _why_blocked(loop: ClosedLoop, state: int) -> str:
    """The shortest trace ends where blocking becomes certain, and the cause may lie well after that."""
    automaton, marked = loop.automaton, loop.at_rest
    if shortest_path(automaton, marked, state) is not None:
        for agent, states in zip(loop.parts, loop.agent_states.T, strict=True):
            marked = marked & agent.automaton.marked[states]
            if shortest_path(automaton, marked, state) is None:
                return f": the plant could finish, but {agent.title} does not mark its own state there"
        return ": the plant could finish, but only once the intruder knows of the tampering or the secret"
    path = shortest_path(automaton, np.diff(automaton.offsets) == 0, state)
    if path is None:
        return ": the system runs on for ever without finishing"
    end = int(automaton.targets[path[-1]]) if path else state
    return f": it can get stuck in state {plant_state(loop, end)}, where {_why_stuck(loop, end)}"


def _why_stuck(loop: ClosedLoop, state: int) -> str:
    turn = loop.rules.turns[loop.turns[state]]
    if turn.editing is not None:
        return f"the edit function never ends its round with {loop.alphabet.stop!r}"
    if turn.waiting:
        return "the mask never decides whether a sensor is on or off"
    if turn.command is not None:
        return "the last command is never used up by an observed event"
    return "no further command is sent"


def never(name: str, promise: str, loop: ClosedLoop, bad: Flags, complaint: Callable[[int], str]) -> Check:
    """The check that no run reaches a `bad` state. The `complaint` describes the nearest one."""
    automaton = loop.automaton
    path = shortest_path(automaton, bad)
    if path is None:
        return Check(name, True, promise) if loop.limit is None else left_open(name, loop)
    trace = tuple(automaton.alphabet[label] for label in automaton.labels[path].tolist())
    end = int(automaton.targets[path[-1]]) if path else int(bad.argmax())
    return failure(name, complaint(end), trace, loop)


def left_open(name: str, loop: ClosedLoop) -> Check:
    return Check(name, None, f"Not decided, as {loop.limit}.")


def plant_state(loop: ClosedLoop, state: int) -> str:
    return repr(loop.plant.name(int(loop.plant_states[state])))
