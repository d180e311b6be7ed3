"""For each proof, a run that shows the conflict, and what goes wrong in plain words."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from bridge.automata import Budget, Word
from bridge.common.errors.phrases import listed
from bridge.problem import Problem
from bridge.problem.components import Components, Goal, System
from bridge.problem.components.composition import GOALS, OnDemandSystem
from bridge.problem.results.wording import claim_of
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
from bridge.search.sat.multitasking import goal_flags
from bridge.search.sat.proposals import all_seeing_task
from bridge.tools.engines.builtin import supremal

_AGENTS = ("the mask", "the edit function", "the supervisor")
_ONE_COMMAND = (
    "The supervisor sends no new command until it gets a report, and the report of the last event that it "
    "enabled was deleted"
)
_KNOWN_LIES = (
    'With "solution" in intruder.knows, the intruder knows which runs never happen. Every cover has to '
    "report something that, among the runs that any solution could allow, only the secret ones give."
)
_IN_FORCE = (
    "A command is still in force, as no sensor saw the event that it enabled, and under supervisor.marking = "
    '"idle" the task is done only when none is'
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
    goals: Iterable[Goal] = ["safety"] if isinstance(finding, NoOrdinarySupervisor) else GOALS
    found = _told(Play([], None, "bad"), components.sending(()), [], goals)
    if found.broken:
        return found
    return replace(found, description="Before any sensor has reported, the plant can already break a goal.")


def _told(play: Play, components: Components, word: list[str], goals: Iterable[Goal]) -> Conflict:
    """The word is cut where the real system cannot follow it, or has already broken a goal."""
    problem, goals = components.problem, list(goals)
    parts = OnDemandSystem(components, components.intruder)
    states, done = parts.initial, 0
    while (
        not (broken := sorted({goal for state in states for goal in parts.broken(state, goals)}))
        and word[done:]
    ):
        label = components.alphabet.label_of[word[done]]
        after = [target for state in states for own, target in parts.successors(state) if own == label]
        if not after:
            break
        states, done = list(dict.fromkeys(after)), done + 1
    if not done and broken:
        return Conflict((), f"From the very start, {_endings(problem, broken)}.", components, tuple(broken))
    aim = (
        "Nobody can stop this run"
        if play.goal is None
        else f"The plant has to be able to reach {_aim(components, play.goal)}"
    )
    if broken:
        ending = f"the best that can be done ends where {_endings(problem, broken)}"
        if "covertness" in broken or "keep" in broken:
            ending += ", and every other report fails too"
        return Conflict(tuple(word[:done]), f"{aim}, and {ending}.", components, tuple(broken))
    ending = "After this run it no longer can" if done else "It cannot"
    if play.ending == "stalled" and play.next_label is not None:
        ending = f"{_ONE_COMMAND}, so {components.plant.view.alphabet[play.next_label]!r} can never follow"
    elif play.ending == "in force":
        ending = _IN_FORCE
    return Conflict(tuple(word[:done]), f"{aim}. {ending}.", components)


def _aim(components: Components, place: int) -> str:
    goal = Rules(components).goals[place]
    return f"{goal.entry}, for {goal.key}" if place else goal.entry


def _endings(problem: Problem, broken: Iterable[Goal]) -> str:
    unsafe = (
        "breaks a requirement or is in a state to avoid" if problem.requirements else "is in a state to avoid"
    )
    endings: dict[Goal, str] = {
        "opacity": f"the intruder is sure that {claim_of(problem.notion)}",
        "covertness": "the intruder has seen something that the plant cannot do",
        "safety": f"the plant {unsafe}",
        "keep": "the intruder's belief is further from the truth than keep.near allows",
    }
    return " and ".join(endings[goal] for goal in broken)


def _on_listed(system: System, components: Components, budget: Budget) -> Conflict:
    task = all_seeing_task(components, system)
    for goal, marked in enumerate(goal_flags(components, system, each) for each in Rules(components).goals):
        aimed = replace(task, plant=replace(task.plant, marked=marked))
        if supremal(aimed, budget).closed_loop.is_empty:
            word = [event for event in losing_run(aimed, system, budget) if event in components.alphabet]
            found = _told(Play([], goal, "dead end"), components, word, GOALS)
            if found.broken and any(components.alphabet[event].kind == "command" for event in found.run):
                rule = (
                    " The commands matter here: an overheard one tells the intruder what may happen "
                    "next, and one stays in force until a sensor sees an event."
                )
                return replace(found, description=found.description + rule)
            return found
    return Conflict((), "The goals can each be met, but not all together.", components)


def _in_a_part(finding: PartLoses, components: Components, budget: Budget) -> Conflict:
    """Its run is none of the whole plant, so it is told in words."""
    inner = conflict_of(finding.finding, finding.components, budget)
    alphabet, events = inner.components.alphabet, components.plant.label_of
    did = [alphabet[name].of for name in inner.run if name in alphabet.plant_events]
    run = " ".join(str(event) for event in did if event in events) or "nothing"
    description = (
        f"The conflict lies within {listed(finding.names, len(finding.names))}, whatever the rest of the "
        f"plant does. There, take a run that does: {run}. {inner.description}"
    )
    return Conflict((), description, components.sending(()))


def _in_the_dark(finding: AgentsLose, components: Components) -> Conflict:
    last, events = finding.refuted.lost[-1], finding.system.automaton.alphabet
    description = (
        f"After this run, whatever the three decide, the next {last.horizon} observed events can leave "
        "them no way to meet every goal, because one of them must act alike in cases that it cannot tell "
        "apart."
    )
    if finding.refuted.would_help:
        blind = " or ".join(_AGENTS[place] for place in finding.refuted.would_help)
        description += f" They would get through these if {blind} saw all that the others see."
    run = tuple(events[label] for label in last.way if events[label] in components.alphabet)
    return Conflict(run, description, components)
