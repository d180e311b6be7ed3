"""Supervisors as tools save them: a closed loop or an observer, minimized, renamed, marked anyhow."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bridge.automata import Automaton, accessible, keep_states, over_alphabet
from bridge.engines.check import Fault, Judge, choice_in


@dataclass(frozen=True)
class Judgement:
    """What the plant does under a saved supervisor, and what is wrong with that, if anything."""

    closed_loop: Automaton
    fault: Fault | None


def judge_saved(judge: Judge, supervisor: Automaton, absent_is_disabled: bool) -> Judgement:
    """Run the plant under the supervisor, with the task's marking, and check the result.

    A controllable event that the supervisor never mentions is disabled to TCT, and free to Supremica, where
    events that are looped everywhere can vanish. The tool's own reading is tried first; if both fail, its
    fault is the one given. The supervisor must have no event that the plant lacks.
    """
    # Unless told to purge, Supremica keeps the states that it removed, as forbidden ones.
    supervisor = accessible(keep_states(supervisor, ~supervisor.forbidden))
    if (fault := choice_in(supervisor)) is not None:
        return Judgement(supervisor, fault)
    verdicts = []
    for reading in _readings(judge, supervisor, absent_is_disabled):
        closed_loop = judge.closed_loop_of(reading)
        verdicts.append(Judgement(closed_loop, judge.fault(closed_loop)))
        if verdicts[-1].fault is None:
            return verdicts[-1]
    return verdicts[0]


def _readings(judge: Judge, supervisor: Automaton, absent_is_disabled: bool) -> Iterator[Automaton]:
    can_disable = judge.task.controllable & judge.task.observable
    used = {supervisor.alphabet[label] for label in np.unique(supervisor.labels).tolist()}
    mentioned = used | (can_disable & set(supervisor.alphabet))
    choices = [mentioned | can_disable, mentioned] if can_disable - mentioned else [mentioned]
    for restricted in choices if absent_is_disabled else reversed(choices):
        yield over_alphabet(supervisor, [event for event in judge.plant.alphabet if event in restricted])
