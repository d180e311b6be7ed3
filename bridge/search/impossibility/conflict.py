"""For each proof, a run that shows the conflict, and what goes wrong in plain words."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bridge.automata import Budget, Word
from bridge.common.errors.phrases import listed
from bridge.problem.components import Components, Goal, System
from bridge.problem.components.composition import GOALS
from bridge.search.findings import (
    AgentsLose,
    AllSeeingAgentLoses,
    CoverGameLost,
    LiesAreKnown,
    NoOrdinarySupervisor,
    NoSolution,
    PartLoses,
)
from bridge.search.game.rules import Rules
from bridge.search.impossibility.game_conflict import losing_play
from bridge.search.impossibility.listed_conflict import losing_run
from bridge.search.impossibility.play import Play, as_word
from bridge.search.impossibility.run import shown_run
from bridge.search.impossibility.telling import description
from bridge.search.sat.listed_game import goal_flags
from bridge.search.sat.proposals import all_seeing_task
from bridge.tools.engines.builtin import supremal

_AGENTS = ("the mask", "the edit function", "the supervisor")
_KNOWN_LIES = (
    "No single run shows the conflict. The intruder knows the solution (intruder.knows), so it also knows "
    "which runs the supervisor prevents and which reports are lies. Whatever the cover reports, in the end "
    "the intruder is left with no explanation but the secret."
)


@dataclass(frozen=True)
class Conflict:
    run: Word
    description: str
    components: Components
    """Their alphabet has the commands of the run."""
    broken: tuple[Goal, ...] = ()


def conflict_of(finding: NoSolution, components: Components, budget: Budget) -> Conflict:
    if isinstance(finding, NoOrdinarySupervisor) and finding.board is not None:
        play = losing_play(finding.board, None, None, budget)
        return _told(play, *as_word(play, components, finding.board.observations), ["safety"])
    if isinstance(finding, CoverGameLost) and finding.game is not None:
        play = losing_play(finding.game.board, finding.game, finding.ordinary, budget)
        return _told(play, *as_word(play, components, finding.ordinary.observations), GOALS)
    if isinstance(finding, LiesAreKnown):
        return Conflict((), _KNOWN_LIES, components.sending(()))
    if isinstance(finding, PartLoses):
        return _in_a_part(finding, components, budget)
    if isinstance(finding, AllSeeingAgentLoses):
        return _on_listed(finding.system, components, budget)
    if isinstance(finding, AgentsLose):
        return _in_the_dark(finding, components)
    goals: Collection[Goal] = ["safety"] if isinstance(finding, NoOrdinarySupervisor) else GOALS
    found = _told(Play([], None, "bad"), components.sending(()), [], goals)
    if found.broken:
        return found
    return replace(found, description="Before any sensor has reported, the plant can already break a goal.")


def _told(play: Play, components: Components, word: Sequence[str], goals: Collection[Goal]) -> Conflict:
    run = shown_run(word, components, goals)
    return Conflict(run.word, description(play, run, components), components, run.broken)


def _on_listed(system: System, components: Components, budget: Budget) -> Conflict:
    task, alphabet = all_seeing_task(components, system), components.alphabet
    plant, goals = task.plant, Rules(components).goals
    # A goal that is met amid a round is of no use unless the edit function can also end that round.
    is_editing = np.isin(
        np.arange(plant.size), plant.sources[plant.event_flags(alphabet.edit.controllable)[plant.labels]]
    )
    for goal in goals:
        aimed = replace(task, plant=replace(plant, marked=goal_flags(components, system, goal) & ~is_editing))
        if supremal(aimed, budget).closed_loop.is_empty:
            word = [event for event in losing_run(aimed, system, budget) if event in alphabet]
            return _told(Play([], goal, "dead end"), components, word, GOALS)
    keys = list(
        dict.fromkeys([goal.key for goal in goals] + ["keep.prompt"] * bool(components.problem.keep_prompt))
    )
    text = (
        "No single run shows the conflict. Whichever commands are sent, the demands of "
        f"{listed(keys, len(keys))} cannot be met together with the other goals."
    )
    return Conflict((), text, components)


def _in_a_part(finding: PartLoses, components: Components, budget: Budget) -> Conflict:
    """Its run is none of the whole plant, so it is told in words."""
    inner = conflict_of(finding.finding, finding.components, budget)
    alphabet, events = inner.components.alphabet, components.plant.label_of
    did = [alphabet[name].of for name in inner.run if name in alphabet.plant_events]
    run = " ".join(str(event) for event in did if event in events) or "nothing"
    text = (
        f"The conflict lies within {listed(finding.names, len(finding.names))}, whatever the rest of the "
        f"plant does. There, take a run that does: {run}. {inner.description}"
    )
    return Conflict((), text, components.sending(()))


def _in_the_dark(finding: AgentsLose, components: Components) -> Conflict:
    last, events = finding.refuted.lost[-1], finding.system.automaton.alphabet
    run = tuple(events[label] for label in last.way if events[label] in components.alphabet)
    text = (
        f"{'After this run' if run else 'From the start'}, the next {last.horizon} observed events can leave "
        "the mask, the edit function and the supervisor no way to meet every goal, whatever they decide. One "
        "of them must act alike in cases that it cannot tell apart."
    )
    if finding.refuted.would_help:
        blind = " or ".join(_AGENTS[place] for place in finding.refuted.would_help)
        text += f" They would get through these if {blind} saw all that the others see."
    return Conflict(run, text, components)
