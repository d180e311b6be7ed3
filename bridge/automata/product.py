"""Synchronous products: whole, watched by a requirement, or pruned by requirements."""

from collections.abc import Collection, Iterable, Sequence
from typing import TypeAlias

from bridge.automata.automaton import Automaton
from bridge.automata.budget import DEFAULT_BUDGET, Budget
from bridge.automata.composition import VIOLATION_NAME, Composition
from bridge.automata.explore import Explored
from bridge.automata.packed import PackedProduct
from bridge.automata.transform import keep_states, over_alphabet

StateTuple: TypeAlias = tuple[int, ...]


def product(
    automata: Sequence[Automaton],
    name: str | None = None,
    *,
    alphabet: Iterable[str] | None = None,
    budget: Budget = DEFAULT_BUDGET,
) -> Automaton:
    """Build the reachable part of the synchronous product of the automata.

    A state of the product is marked if all its parts are marked, and forbidden if any of them is forbidden.
    """
    return explore_product(automata, name, alphabet=alphabet, budget=budget).automaton


def explore_product(
    automata: Sequence[Automaton],
    name: str | None = None,
    *,
    alphabet: Iterable[str] | None = None,
    budget: Budget = DEFAULT_BUDGET,
) -> Explored[StateTuple]:
    """The product with each state's parts. `alphabet` sets the order of the events, and must hold all.

    States are numbered breadth first, from every combination of initial states. `np.asarray(keys)` is quick.
    """
    name = name or "||".join(automaton.name for automaton in automata)
    events = _joint_alphabet(automata) if alphabet is None else tuple(alphabet)
    if any(automaton.is_empty for automaton in automata):
        return Explored(Automaton.empty(name, events, "plant"), [])
    known = set(events)
    automata = [over_alphabet(each, filter(known.__contains__, each.alphabet)) for each in automata]
    return Composition(PackedProduct(events, automata), name, budget).finished()


def pruned_product(
    plants: Sequence[Automaton],
    requirements: Sequence[Automaton],
    unstoppable: Collection[str],
    name: str,
    *,
    alphabet: Iterable[str] | None = None,
    with_violations: bool = True,
    budget: Budget = DEFAULT_BUDGET,
) -> Automaton:
    """As much of the plants' product as a synthesis needs, with all that is illegal in one forbidden state.

    A move is illegal if a requirement refuses it, or it enters a forbidden state. A state with an illegal
    move that is `unstoppable` is lost, so nothing else is explored from there. Other illegal moves can be
    left out, which does not change the synthesis if every event is observable.
    """
    events = _joint_alphabet([*plants, *requirements]) if alphabet is None else tuple(alphabet)
    if any(plant.is_empty for plant in plants):
        return Automaton.empty(name, events, "plant")
    limits = [*requirements, *(plant for plant in plants if plant.forbidden.any())]
    limits = [keep_states(each, ~each.forbidden) for each in limits]
    if any(each.is_empty for each in limits):
        return Automaton.from_numbers(name, events, [VIOLATION_NAME], (), (), (), marked=(), forbidden=[0])
    packed = PackedProduct(
        events, plants, requirements=limits, unstoppable=unstoppable, with_violations=with_violations
    )
    return Composition(packed, name, budget).finished().automaton


def _joint_alphabet(automata: Iterable[Automaton]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(event for automaton in automata for event in automaton.alphabet))


def monitored(
    plant: Automaton, requirement: Automaton, name: str | None = None, *, budget: Budget = DEFAULT_BUDGET
) -> Explored[StateTuple]:
    """All that the plant can do, with the states forbidden once the requirement has been broken.

    Keys are (plant state, requirement state); the state after the requirement's last one means "broken".
    The requirement restricts only events of its own alphabet, which must all be the plant's.
    """
    if plant.is_empty:
        return Explored(plant, [])
    requirement.require_deterministic()
    watcher = over_alphabet(requirement, filter(plant.label_of.__contains__, requirement.alphabet))
    packed = PackedProduct(plant.alphabet, [plant], watchers=[watcher])
    return Composition(packed, name or plant.name, budget).finished()
