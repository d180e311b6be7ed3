"""Automata with guards and actions, and their variables, as plain automata with the same product."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from math import prod

from bridge.automata import Automaton
from bridge.common.errors import InputError
from importers.wmod.clusters import Cluster, clusters
from importers.wmod.graph import Component
from importers.wmod.limits import MAX_FLATTENED_STATES
from importers.wmod.scope import Whole
from importers.wmod.slots import Slot, location_slot
from importers.wmod.unfolding import unfolded

# How far to explore split variables whose ranges do not promise that they fit.
_STATES_ON_TRIAL = 10_000
_NAMES_IN_A_NOTE = 4


def flattened(components: Sequence[Component], variables: Sequence[Slot], whole: Whole) -> list[Automaton]:
    if not variables and not any(component.guarded_edges for component in components):
        return [component.automaton for component in components]
    slots = {slot.name: slot for slot in [*map(location_slot, components), *variables]}
    try:
        made = _attempt(components, slots, whole, split=True)
    except InputError:
        # Cut off from the locations, variables reach values that they never have. Those may be too many, or
        # divide by zero, so only what fails with whole automata too is the module's fault.
        made = _attempt(components, slots, whole, split=False)

    replaced = {name for cluster, _ in made for name in cluster.replaces}
    _explain([cluster for cluster, _ in made], whole)
    # A flattened automaton stands where the first one that it replaces stood, or else after all others.
    place = {name: at for at, name in enumerate(slots)}
    placed = [(place[c.automaton.name], c.automaton) for c in components if c.automaton.name not in replaced]
    placed += [
        (min(map(place.__getitem__, one.replaces), default=len(place)), result) for one, result in made
    ]
    return [automaton for _, automaton in sorted(placed, key=lambda pair: pair[0])]


def _attempt(
    components: Sequence[Component], slots: Mapping[str, Slot], whole: Whole, *, split: bool
) -> list[tuple[Cluster, Automaton]]:
    limits = deepcopy(whole.limits)
    planned = clusters(components, slots, limits.expansion, split=split)
    taken = {component.automaton.name for component in components}
    made = []
    for cluster in planned:
        # A stored product may be called A||B already, and a plant may follow nothing but one requirement.
        while cluster.name in taken and cluster.name not in cluster.replaces:
            cluster = replace(cluster, name=f"{cluster.name}_guards")
        taken.add(cluster.name)
        is_trial = split and prod(slot.size for slot in cluster.slots) > MAX_FLATTENED_STATES
        made.append(
            (cluster, unfolded(cluster, limits, _STATES_ON_TRIAL if is_trial else MAX_FLATTENED_STATES))
        )
    return made


def _explain(made: list[Cluster], whole: Whole) -> None:
    """Whoever picks automata by name must know where the guards went."""
    plants = [
        cluster for cluster in made if cluster.role == "plant" and any(a.is_guarded for a in cluster.actors)
    ]
    if plants:
        guarded = (actor for cluster in plants for actor in cluster.actors if actor.is_guarded)
        owners = list(dict.fromkeys(actor.owner for actor in guarded))
        whole.note(
            f"the guards and actions of {_some(owners)} were flattened into "
            f"{_some([cluster.name for cluster in plants])}, without which the plant is incomplete"
        )
    if guests := [guest.owner for cluster in made for guest in cluster.guests]:
        whole.note(
            f"the plant depends on {_some(guests)}, by a state or a variable; where that would forbid an "
            "event, the flattened plant goes on without it"
        )


def _some(names: list[str]) -> str:
    shown = ", ".join(
        repr(name if len(name) <= 60 else f"{name[:57]}...") for name in names[:_NAMES_IN_A_NOTE]
    )
    return shown + (f" and {len(names) - _NAMES_IN_A_NOTE} more" if len(names) > _NAMES_IN_A_NOTE else "")
