"""The clauses that any solution satisfies if it comes to one state of W.

Each agent's memory is all that it has seen since that state, so every strategy of every size is among the
models. They start out knowing the state, and count as having won at the horizon. Both only help them.

Stored lemmas speak of these variables by number, so the order in which they are made is part of the format.
"""

from typing import TypeAlias

from bridge.automata import Budget
from bridge.checkers.proof.all_seeing import LOST, AllSeeingLoop
from bridge.checkers.proof.walk import Walk

_Node: TypeAlias = tuple[int, tuple[int, ...], int]
"""A state, each agent's history, and the observed events of the plant that are left before the horizon."""


def unfolding_clauses(loop: AllSeeingLoop, start: int, horizon: int, budget: Budget) -> list[list[int]]:
    alphabet = loop.alphabet
    agents = (alphabet.mask, alphabet.edit, alphabet.supervisor)
    owners = {alphabet.label_of[name]: at for at, agent in enumerate(agents) for name in agent.controllable}
    sights = [{alphabet.label_of[name] for name in agent.observable} for agent in agents]
    seen = set().union(*sights)
    counted = seen - owners.keys()
    variables: dict[object, int] = {}
    histories: dict[tuple[int, int], int] = {}

    def variable(key: object) -> int:
        return variables.setdefault(key, len(variables) + 1)

    def enabling(memories: tuple[int, ...], label: int) -> list[int]:
        """The decision that the event needs, if it is an agent's."""
        return [variable((memories[owners[label]], label))] if label in owners else []

    walk = Walk[_Node]([(start, (0, 0, 0), horizon)], budget)
    clauses = [[variable(walk.items[0])]]
    for node in walk:
        state, memories, left = node
        if left <= 0:
            continue
        for label, target in loop.moves[state]:
            premises = [-variable(node), *(-own for own in enabling(memories, label))]
            if target == LOST:
                clauses.append(premises)
                continue
            remembered = tuple(
                histories.setdefault((memory, label), len(histories) + 1) if label in sight else memory
                for memory, sight in zip(memories, sights, strict=True)
            )
            after = (target, remembered, left - (label in counted))
            walk.number(after)
            clauses.append([*premises, variable(after)])
        if loop.must_send(state):
            sendable = [label for label, target in loop.moves[state] if label in loop.commands]
            clauses.append(
                [-variable(node), *(own for label in sendable for own in enabling(memories, label))]
            )
        # Steps that nobody sees cannot be disabled. The others lengthen a history, so no run goes round. So
        # it is enough to demand a way on from every node whose unseen steps do not meet all the goals.
        states, exits, labels = [state], [], set()
        for each in states:
            onward = [(label, target) for label, target in loop.moves[each] if target != LOST]
            states += dict.fromkeys(to for label, to in onward if label not in seen and to not in states)
            exits += [enabling(memories, label) for label, _ in onward if label in seen]
            labels |= {label for label, _ in onward if label not in seen}
        if all(exits) and not loop.meets_goals(states, labels):
            clauses.append([-variable(node), *dict.fromkeys(own for (own,) in exits)])
    return clauses
