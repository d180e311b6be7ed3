"""Checking a supervisor as a tool saved it: as a closed loop or an observer, with any names and marking."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from bridge.automata import Automaton, accessible, keep_states, over_alphabet
from bridge.automata.graph import distinct
from bridge.common.errors.phrases import quoted
from bridge.tools.engines.check import Fault, Judge, choice_in

_MOST_NAMED = 5


@dataclass(frozen=True)
class Judgement:
    """What the plant does under a supervisor, and what is wrong with that, if anything."""

    closed_loop: Automaton
    fault: Fault | None


def judge_as_read(judge: Judge, supervisor: Automaton, absent_is_disabled: bool) -> Judgement:
    """Run the plant under the supervisor as its own tool would, with the task's marking, and check that.

    An event of its alphabet is disabled wherever it has no transition. An observable event that it lacks is
    disabled to TCT, and free to all others. If only another reading is right, the fault says which.
    """
    (own, judgement), *others = _judged_readings(judge, supervisor, absent_is_disabled)
    if judgement.fault is None or not others or others[-1][1].fault is not None:
        return judgement
    right = others[-1][0]
    changes = {
        "were always allowed: self-loop that at every state": own - right,
        "were never allowed: add that to its alphabet, without a transition": right - own,
    }
    advice = ", and if ".join(
        f"{quoted(sorted(events), _MOST_NAMED)} {change}" for change, events in changes.items() if events
    )
    explanation = (
        f"{judgement.fault.explanation}. That is as its own tool reads it. It would be right if {advice}"
    )
    return replace(judgement, fault=replace(judgement.fault, explanation=explanation))


def _judged_readings(
    judge: Judge, supervisor: Automaton, absent_is_disabled: bool
) -> Iterator[tuple[frozenset[str], Judgement]]:
    """Try each way to read the supervisor's alphabet, the tool's own first, until one is right.

    Each item is the set of events that the reading restricts, and the judgement of that reading.
    """
    # Unless told to purge, Supremica keeps the states that it removed, as forbidden ones.
    supervisor = accessible(keep_states(supervisor, ~supervisor.forbidden))
    listed = frozenset(supervisor.alphabet)
    if (fault := choice_in(supervisor)) is not None:
        yield listed, Judgement(supervisor, fault)
        return
    observable = judge.task.observable & frozenset(judge.plant.alphabet)
    can_disable = judge.task.controllable & observable
    used = frozenset(supervisor.alphabet[label] for label in distinct(supervisor.labels).tolist())
    own = listed | observable if absent_is_disabled else listed
    for restricted in dict.fromkeys([own, used | (listed & can_disable), used | can_disable]):
        reading = over_alphabet(supervisor, [event for event in judge.plant.alphabet if event in restricted])
        closed_loop = judge.closed_loop_of(reading)
        fault = judge.fault(closed_loop)
        yield restricted, Judgement(closed_loop, fault)
        if fault is None:
            return
