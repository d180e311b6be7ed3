"""The checks that M, E and S each stay within their powers: controllability and observability.

The paper asks both of every state, so a fault counts even where the closed loop never meets it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bridge.automata import Automaton, Budget, Flags, Word, shortest_word
from bridge.verify.agents import Agent
from bridge.verify.closed_loop import ClosedLoop
from bridge.verify.verification import Check, failure

_STATES_BETWEEN_CHECKS = 1024


@dataclass(frozen=True)
class _Faults:
    """One agent's faulty states, and for such a state the labels at fault."""

    states: Flags
    labels: Callable[[int], list[int]]


@dataclass(frozen=True, order=True)
class _Evidence:
    """Of two, the lesser is the better to show."""

    remoteness: int
    """A place in `_REMARKS`."""
    length: int
    trace: Word
    agent: int
    state: int
    label: int


_REAL, _NOT_JUST_THEN, _OFF_THE_LOOP, _UNREACHABLE = range(4)
_REMARKS = (
    "",
    " (the event cannot happen just then, but the rule holds for every state)",
    " (no run of the closed loop was found to take it there, so the trace is a word of that automaton alone)",
    " (no word leads to that state, but the rule holds for every state)",
)


def controllability(loop: ClosedLoop, agents: Sequence[Agent], budget: Budget) -> Check:
    name = "controllability"
    for agent in agents:
        if agent.automaton.is_empty:
            message = f"{agent.title.capitalize()} has no initial state, and so disables every event."
            return failure(name, message, (), loop.components)
    return _check(
        name,
        "The mask, the edit function and the supervisor each disable only their own actions.",
        "disables {event!r}, which it does not control",
        [_disabled(agent) for agent in agents],
        loop,
        agents,
        budget,
    )


def observability(loop: ClosedLoop, agents: Sequence[Agent], budget: Budget) -> Check:
    return _check(
        "observability",
        "The mask, the edit function and the supervisor each react only to what they see.",
        "changes state on {event!r}, which it cannot see",
        [_moved_unseen(agent) for agent in agents],
        loop,
        agents,
        budget,
    )


def _disabled(agent: Agent) -> _Faults:
    automaton = agent.automaton
    uncontrollable = ~automaton.event_flags(agent.constraint.controllable)
    labels = np.flatnonzero(uncontrollable).tolist()
    defined = np.bincount(automaton.sources[uncontrollable[automaton.labels]], minlength=automaton.size)
    return _Faults(
        defined < len(labels), lambda state: [label for label in labels if label not in automaton.rows[state]]
    )


def _moved_unseen(agent: Agent) -> _Faults:
    automaton = agent.automaton
    unseen = ~automaton.event_flags(agent.constraint.observable)
    moves = unseen[automaton.labels] & (automaton.sources != automaton.targets)
    return _Faults(
        np.bincount(automaton.sources[moves], minlength=automaton.size) > 0,
        lambda state: [label for label, to in automaton.rows[state].items() if unseen[label] and to != state],
    )


def _check(
    name: str,
    promise: str,
    offence: str,
    faults: Sequence[_Faults],
    loop: ClosedLoop,
    agents: Sequence[Agent],
    budget: Budget,
) -> Check:
    found = [
        _evidence(loop, place, agent.automaton, faults[place], budget)
        for place, agent in enumerate(agents)
        if faults[place].states.any()
    ]
    if not found:
        return Check(name, True, promise)
    best = min(found)
    agent = agents[best.agent]
    message = (
        f"In its state {agent.automaton.states[best.state]!r}, {agent.title} "
        f"{offence.format(event=agent.automaton.alphabet[best.label])}{_REMARKS[best.remoteness]}."
    )
    if best.remoteness >= _OFF_THE_LOOP:
        return Check(name, False, message, best.trace)
    run = best.trace if best.remoteness == _REAL else best.trace[:-1]
    return failure(name, message, best.trace, loop.components, run)


def _evidence(loop: ClosedLoop, place: int, agent: Automaton, faults: _Faults, budget: Budget) -> _Evidence:
    """Best of all is a run of the closed loop after which the offending event can really happen."""

    def after(remoteness: int, word: Word | None, label: int | None = None) -> _Evidence:
        state = None if word is None else agent.run(word)
        state = int(faults.states.argmax()) if state is None else state
        label = faults.labels(state)[0] if label is None else label
        trace = () if word is None else (*word, agent.alphabet[label])
        return _Evidence(remoteness, len(trace), trace, place, state, label)

    met = faults.states[loop.agent_states[:, place]]
    for state, label in _real_faults(loop, place, faults, met, budget):
        return after(_REAL, shortest_word(loop.automaton, np.arange(len(met)) == state), label)
    if met.any():
        return after(_NOT_JUST_THEN, shortest_word(loop.automaton, met))
    word = shortest_word(agent, faults.states)
    return after(_UNREACHABLE if word is None else _OFF_THE_LOOP, word)


def _real_faults(
    loop: ClosedLoop, place: int, faults: _Faults, met: Flags, budget: Budget
) -> Iterator[tuple[int, int]]:
    """(state of the closed loop, label at fault) where P allows the event, the nearest first."""
    components = loop.components
    parts = (components.plant.automaton, *components.protocol)
    for count, state in enumerate(np.flatnonzero(met).tolist()):
        if not count % _STATES_BETWEEN_CHECKS:
            budget.check_time()
        states = [int(loop.watched_states[state]), *loop.protocol_states[state].tolist()]
        for label in faults.labels(int(loop.agent_states[state, place])):
            event = components.alphabet.names[label]
            allowed = all(
                event not in part.label_of or part.label_of[event] in part.rows[at]
                for part, at in zip(parts, states, strict=True)
            )
            if allowed and components.intruder.step(int(loop.intruder_states[state]), label) is not None:
                yield state, label
