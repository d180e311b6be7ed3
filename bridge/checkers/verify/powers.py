"""The checks that M, E and S each stay within their powers: controllability and observability."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bridge.automata import Budget, Flags, Word, lifted, shortest_word
from bridge.checkers.verify.agents import Part
from bridge.checkers.verify.closed_loop import ClosedLoop
from bridge.checkers.verify.verification import Check, failure

_STATES_BETWEEN_CHECKS = 1024


@dataclass(frozen=True)
class _Faults:
    """One part's faulty states, and for such a state the events at fault."""

    states: Flags
    events: Callable[[int], list[str]]


@dataclass(frozen=True, order=True)
class _Evidence:
    """Of two, the lesser is the better to show."""

    remoteness: int
    """A place in `_REMARKS`."""
    length: int
    trace: Word
    part: int
    state: int
    event: str


_REAL, _NOT_JUST_THEN, _OFF_THE_LOOP, _UNREACHABLE = range(4)
_REMARKS = (
    "",
    " (the event cannot happen just then, but the rule holds for every state)",
    " (no run of the closed loop was found to take it there, so the trace is a word of that automaton alone)",
    " (no word leads to that state, but the rule holds for every state)",
)


def controllability(loop: ClosedLoop, parts: Sequence[Part], budget: Budget) -> Check:
    name = "controllability"
    for part in parts:
        if part.automaton.is_empty:
            message = f"{part.title.capitalize()} has no initial state, and so disables every event."
            return failure(name, message, (), loop)
    check = _check(
        name,
        "The mask, the edit function and the supervisor each disable only their own actions.",
        "disables {event!r}, which it does not control",
        [_Faults(part.disabling, part.wrongly_disabled) for part in parts],
        loop,
        parts,
        budget,
    )
    return _edits_as_allowed(loop, check) if check.ok else check


def observability(loop: ClosedLoop, parts: Sequence[Part], budget: Budget) -> Check:
    return _check(
        "observability",
        "The mask, the edit function and the supervisor each react only to what they see.",
        "changes state on {event!r}, which it cannot see",
        [_Faults(part.peeking, part.wrongly_seen) for part in parts],
        loop,
        parts,
        budget,
    )


def _edits_as_allowed(loop: ClosedLoop, otherwise: Check) -> Check:
    automaton, width = loop.automaton, len(loop.alphabet.names)
    steps, firsts = np.unique(
        loop.turns[automaton.sources] * np.int64(width) + automaton.labels, return_index=True
    )
    for first, step in sorted(zip(firsts.tolist(), steps.tolist(), strict=True)):
        if message := loop.rules.overstep(*divmod(step, width)):
            way = shortest_word(automaton, np.arange(automaton.size) == automaton.sources[first]) or ()
            return failure(otherwise.name, message, (*way, automaton.alphabet[step % width]), loop)
    return otherwise


def _check(
    name: str,
    promise: str,
    offence: str,
    faults: Sequence[_Faults],
    loop: ClosedLoop,
    parts: Sequence[Part],
    budget: Budget,
) -> Check:
    found = [
        _evidence(loop, place, part, faults[place], budget)
        for place, part in enumerate(parts)
        if faults[place].states.any()
    ]
    if not found:
        return Check(name, True, promise)
    best = min(found)
    part = parts[best.part]
    message = (
        f"In its state {part.automaton.states[best.state]!r}, {part.title} "
        f"{offence.format(event=best.event)}{_REMARKS[best.remoteness]}."
    )
    if best.remoteness >= _OFF_THE_LOOP:
        return Check(name, False, message, best.trace)
    return failure(
        name, message, best.trace, loop, best.trace if best.remoteness == _REAL else best.trace[:-1]
    )


def _evidence(loop: ClosedLoop, place: int, part: Part, faults: _Faults, budget: Budget) -> _Evidence:
    """Best of all is a run of the closed loop after which the offending event can really happen."""
    automaton = lifted(part.automaton, loop.alphabet.names)

    def after(remoteness: int, word: Word | None, event: str | None = None) -> _Evidence:
        state = None if word is None else automaton.run(word)
        state = int(faults.states.argmax()) if state is None else state
        event = faults.events(state)[0] if event is None else event
        trace = () if word is None else (*word, event)
        return _Evidence(remoteness, len(trace), trace, place, state, event)

    met = faults.states[loop.agent_states[:, place]]
    for state, event in _real_faults(loop, place, faults, met, budget):
        return after(_REAL, shortest_word(loop.automaton, np.arange(len(met)) == state), event)
    if met.any():
        return after(_NOT_JUST_THEN, shortest_word(loop.automaton, met))
    word = shortest_word(automaton, faults.states)
    return after(_UNREACHABLE if word is None else _OFF_THE_LOOP, word)


def _real_faults(
    loop: ClosedLoop, place: int, faults: _Faults, met: Flags, budget: Budget
) -> Iterator[tuple[int, str]]:
    """(state of the closed loop, event at fault) where P allows the event, the nearest first."""
    alphabet = loop.alphabet
    actions = alphabet.together.controllable
    for count, state in enumerate(np.flatnonzero(met).tolist()):
        if not count % _STATES_BETWEEN_CHECKS:
            budget.check_time()
        events = faults.events(int(loop.agent_states[state, place]))
        moves = loop.rules.moves(
            loop.point(state), [alphabet.label_of[each] for each in events if each in actions]
        )
        possible = {alphabet.names[label] for label, _ in moves}
        yield from ((state, event) for event in events if event in possible)
