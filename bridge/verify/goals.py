"""The checks of what the closed loop does: opacity, covertness, safety and nonblocking."""

from collections.abc import Callable, Sequence

import numpy as np

from bridge.automata import Flags, coreachable, shortest_path
from bridge.components import DETECTED
from bridge.errors.phrases import quoted
from bridge.verify.agents import Agent
from bridge.verify.closed_loop import ClosedLoop
from bridge.verify.verification import Check, failure


def opacity(loop: ClosedLoop) -> Check:
    """Stricter than the paper's Definition IV.1: being sure counts at once, not only when `decode` fires."""
    return _never(
        "opacity",
        "The intruder is never sure that the plant is in a secret state.",
        loop,
        np.array(loop.components.intruder.is_sure)[loop.intruder_states],
        lambda state: (
            "The intruder is sure that the plant is in a secret state: "
            f"it has ruled out all but {quoted(loop.believes(state))}."
        ),
    )


def covertness(loop: ClosedLoop) -> Check:
    return _never(
        "covertness",
        "All that the intruder sees could come from the plant with no mask and no edit function.",
        loop,
        loop.intruder_states == DETECTED,
        lambda _: "The intruder detects the tampering: no run of the plant explains what it saw.",
    )


def safety(loop: ClosedLoop) -> Check:
    problem = loop.components.problem
    also = " or breaks a requirement" if problem.requirements else ""

    def complaint(state: int) -> str:
        if problem.plant.forbidden[loop.plant_states[state]]:
            return f"The plant reaches the avoided state {_plant_state(loop, state)}."
        return f"The plant breaks a requirement on reaching state {_plant_state(loop, state)}."

    return _never(
        "safety",
        f"The plant never reaches an avoided state{also}.",
        loop,
        loop.components.plant.automaton.forbidden[loop.watched_states],
        complaint,
    )


def nonblocking(loop: ClosedLoop, agents: Sequence[Agent]) -> Check:
    """With the paper's marking of B, in which I, M, E and S all have a say."""
    for agent in agents:
        if agent.automaton.is_empty:
            message = f"{agent.title.capitalize()} has no initial state, so nothing can happen at all."
            return failure("nonblocking", message, (), loop.components)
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


def _why_blocked(loop: ClosedLoop, agents: Sequence[Agent], state: int) -> str:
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
    components = loop.components
    at = dict(zip(components.protocol, loop.protocol_states[state].tolist(), strict=True))
    editing, execution = components.edit_constraints, components.command_execution
    if at[editing] != editing.initial:
        return f"the edit function never ends its round with {components.alphabet.stop!r}"
    if any(not sensor.marked[at[sensor]] for sensor in components.sensor_constraints):
        return "the mask never decides whether a sensor is on or off"
    if at[execution] != execution.initial:
        return "the last command is never used up by an observed event"
    return "no further command is sent"


def _never(name: str, promise: str, loop: ClosedLoop, bad: Flags, complaint: Callable[[int], str]) -> Check:
    automaton = loop.automaton
    path = shortest_path(automaton, bad)
    if path is None:
        return Check(name, True, promise) if loop.limit is None else _left_open(name, loop)
    trace = tuple(automaton.alphabet[label] for label in automaton.labels[path].tolist())
    end = int(automaton.targets[path[-1]]) if path else automaton.initial
    return failure(name, complaint(end), trace, loop.components)


def _left_open(name: str, loop: ClosedLoop) -> Check:
    return Check(name, None, f"Not decided, as {loop.limit}.")


def _plant_state(loop: ClosedLoop, state: int) -> str:
    return repr(loop.components.problem.plant.states[int(loop.plant_states[state])])
