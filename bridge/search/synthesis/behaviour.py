"""What the plant can still do under a solution, and what its user must be told of that."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import cast

import numpy as np

from bridge.automata.graph import distinct
from bridge.checkers.verify import Check, ClosedLoop, Cost
from bridge.problem import PlantView, Problem
from bridge.problem.results.result import Behaviour, Freedom, Lost, Witness
from bridge.search.joint import JointSearch

_MUCH = 0.8
_NARROWED = {
    "patient": "supervisors that send a command only once nothing else can happen",
    "idle": "supervisors that send no command",
}


@dataclass(frozen=True)
class Yardsticks:
    """What the search knows of how much could be kept."""

    all_seeing: Freedom | None = None
    ordinary: int | None = None
    caution: str | None = None


def yardsticks(search: JointSearch) -> Yardsticks:
    incumbent, view = search.incumbent, search.components.plant.view
    if search.restraint is not None:
        return Yardsticks(
            caution="The plant is too large to search whole, even under its requirements, so only "
            f"{_NARROWED[search.restraint]} were tried. A higher --effort tries more; keep.reach and "
            "keep.always say what must stay possible."
        )
    if incumbent is None:
        return Yardsticks()
    transitions = [(state, label, to) for state, label in incumbent.bound for to in view.moves(state)[label]]
    return Yardsticks(_freedom(view, transitions), incumbent.count(incumbent.ordinary.kept))


def behaviour_of(problem: Problem, loop: ClosedLoop, cost: Cost, known: Yardsticks) -> Behaviour:
    kept = _freedom(loop.plant, loop.kept)
    behaviour = costs_of(cost, len(kept["states"]), len(loop.kept))
    behaviour["kept"], behaviour["all_seeing"] = kept, known.all_seeing
    behaviour["deceived"] = len(_deceived_events(loop))
    if loop.plant.is_whole:
        behaviour["plant"] = {"states": problem.plant.size, "transitions": problem.plant.transition_count}
    else:
        behaviour["is_partial"] = True
    if known.ordinary is not None:
        behaviour.setdefault("ordinary", known.ordinary)
    return behaviour


def costs_of(cost: Cost, kept_states: int, kept_transitions: int) -> Behaviour:
    """The part of the record that every method fills alike. The plant's size is only what is kept."""
    behaviour: Behaviour = {
        "all_seeing": None,
        "plant": {"states": kept_states, "transitions": kept_transitions},
        "kept_transitions": kept_transitions,
        "held_back": None if cost.held_back is None else list(cost.held_back),
        "stalls": cost.stalls,
        "needs_late_commands": cost.needs_late_commands,
        "lost": [cast(Lost, asdict(each)) for each in cost.lost],
    }
    if cost.wait is not None:
        behaviour["wait"] = witness(cost.wait)
    if cost.stall is not None:
        behaviour["stall"] = witness(cost.stall)
    if cost.late_commands is not None:
        behaviour["late_commands"] = witness(cost.late_commands)
    if cost.ordinary_transitions is not None:
        behaviour["ordinary"] = cost.ordinary_transitions
    return behaviour


def witness(check: Check) -> Witness:
    return cast(Witness, check.as_json())


def cautions_of(loop: ClosedLoop, behaviour: Behaviour, known: Yardsticks) -> list[str]:
    view = loop.plant
    has_secret = bool(not view.is_whole or loop.rules.problem.secret)
    visits_it = any(map(view.is_secret, set(loop.plant_states.tolist())))
    cautions = cautions_for(behaviour, avoids_secret=has_secret and not visits_it)
    return [*cautions, known.caution] if known.caution else cautions


def cautions_for(behaviour: Behaviour, *, avoids_secret: bool) -> list[str]:
    kept, bound, cautions = behaviour["kept_transitions"], behaviour["all_seeing"], []
    if (late := behaviour.get("late_commands")) is not None:
        events = " ".join(late.get("plant_did") or ())
        cautions.append(
            "This solution needs late commands, so it will not work when installed. If each command is sent "
            f"at once, a goal is missed{f' after `{events}`' if events else ''}. {late['message']}"
        )
    if avoids_secret:
        cautions.append(
            "This solution keeps the secret by never visiting a secret state. To forbid that, put the secret "
            "states in keep.reach, or in keep.always if it must always be able to go there again."
        )
    if not kept:
        cautions.append(
            "The plant never moves: this solution is valid, but of no use. List what it must still reach "
            "in keep.reach."
        )
    elif kept < _MUCH * (ordinary := behaviour.get("ordinary", 0)):
        is_proved = bound is not None and len(bound["transitions"]) <= kept
        cautions.append(
            f"Much is given up{' for privacy' * is_proved}: the plant keeps {kept:,} of the {ordinary:,} "
            "transitions that it would have with no intruder. List the states that it must not lose in "
            "keep.reach or keep.always."
        )
    return cautions


def _deceived_events(loop: ClosedLoop) -> set[str]:
    """Those that are masked, or after which the edit function does anything but pass them on and stop."""
    automaton, alphabet, editable = loop.automaton, loop.alphabet, loop.rules.problem.editable
    sources, labels, targets = automaton.sources, automaton.labels, automaton.targets
    editing = automaton.event_flags(alphabet.edit.controllable)[labels]
    # For each state of a round, the first label and the last that the edit function can take next.
    lowest, highest = np.full(automaton.size, len(alphabet.names)), np.full(automaton.size, -1)
    np.minimum.at(lowest, sources[editing], labels[editing])
    np.maximum.at(highest, sources[editing], labels[editing])
    after = np.zeros(automaton.size, dtype=np.int64)
    after[sources[editing]] = targets[editing]
    stop, taken = alphabet.label_of[alphabet.stop], set(distinct(labels).tolist())
    deceived = {event for event, name in alphabet.masked.items() if alphabet.label_of[name] in taken}
    for event, name in alphabet.happened.items():
        if name in alphabet.edit.observable:
            states = targets[labels == alphabet.label_of[name]]
            for label in ([alphabet.label_of[alphabet.sent[event]]] if event in editable else []) + [stop]:
                if (lowest[states] != label).any() or (highest[states] != label).any():
                    deceived.add(event)
                states = after[states]
    return deceived


def _freedom(view: PlantView, transitions: Iterable[tuple[int, int, int]]) -> Freedom:
    ordered = sorted(transitions)
    states = sorted({*view.initial, *(target for _, _, target in ordered)})
    names = {state: view.name(state) for state in (*states, *(source for source, _, _ in ordered))}
    return {
        "states": [names[state] for state in states],
        "transitions": [
            [names[source], view.alphabet[label], names[target]] for source, label, target in ordered
        ],
    }
