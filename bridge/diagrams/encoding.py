"""From automata to a system on decision diagrams. Each automaton is one variable."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget
from bridge.automata.automaton import require_distinct
from bridge.diagrams.order import variable_order
from bridge.diagrams.space import Diagram, Space
from bridge.diagrams.steps import Step
from bridge.diagrams.system import System


def encode(
    plants: Sequence[Automaton],
    requirements: Sequence[Automaton] = (),
    budget: Budget = DEFAULT_BUDGET,
    *,
    together: Iterable[Collection[str]] = (),
    order: Sequence[str] | None = None,
) -> System:
    """The synchronous product. A variable has its automaton's name, and its values are the state numbers.

    `together` lists further groups of automata that should be near one another in the diagrams. `order`
    gives the whole order instead.
    """
    automata = [*plants, *requirements]
    require_distinct([each.name for each in automata], "the model has two automata")
    users: dict[str, list[str]] = defaultdict(list)
    for automaton in automata:
        for event in automaton.alphabet:
            users[event].append(automaton.name)
    sizes = {each.name: each.size for each in automata}
    order = order or variable_order(list(sizes), [*users.values(), *together])
    space = Space({name: sizes[name] for name in order}, budget)
    with space.working_on("the model"):
        moves = {each.name: _moves(space, each) for each in automata}
        is_plant = {each.name for each in plants}
        steps, refused = {}, {}
        for event, names in users.items():
            writes = [name for name in names if moves[name][event][1]]
            step = steps[event] = Step(space, space.all_of(moves[n][event][0] for n in names), names, writes)
            if not is_plant.issuperset(names):
                possible = space.all_of(moves[name][event][0] for name in names if name in is_plant)
                refused[event] = possible.exists(space.cube(writes, primed=True)) & ~step.enabled
        return System(
            space,
            steps,
            space.all_of(space.among(each.name, each.initial_states) for each in automata),
            space.all_of(space.among(each.name, np.flatnonzero(each.marked).tolist()) for each in automata),
            space.any_of(
                space.among(each.name, np.flatnonzero(each.forbidden).tolist()) for each in automata
            ),
            refused,
        )


def _moves(space: Space, automaton: Automaton) -> dict[str, tuple[Diagram, bool]]:
    name = automaton.name
    pairs: list[list[tuple[int, int]]] = [[] for _ in automaton.alphabet]
    for source, label, target in automaton.numbered_transitions():
        pairs[label].append((source, target))
    moves = {}
    for event, own in zip(automaton.alphabet, pairs, strict=True):
        space.tick()
        if all(source == target for source, target in own):
            moves[event] = space.among(name, (source for source, _ in own)), False
            continue
        cases: dict[int, Diagram] = {}
        for source, target in own:
            cases[source] = cases.get(source, space.false) | space.value(name, target, primed=True)
        moves[event] = space.select(name, cases), True
    return moves
