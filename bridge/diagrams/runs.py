"""A shortest run into a set of states, to show a person why something holds."""

from collections.abc import Iterable
from contextlib import suppress

from bridge.automata import Word
from bridge.diagrams.space import Diagram, OutOfWorkError
from bridge.diagrams.system import System

# Breadth-first search makes far larger diagrams than saturation does, so it is given up sooner.
_MOST_STEPS = 50_000
_MOST_NODES_IN_A_LAYER = 50_000


def shortest_run(
    system: System, goal: Diagram, events: Iterable[str] | None = None, within: Diagram | None = None
) -> tuple[Word, Diagram] | None:
    """The word, and the one state that it ends in. None if there is no such run, or none is found soon."""
    space = system.space
    steps = {event: system.steps[event] for event in (system.steps if events is None else events)}
    with suppress(OutOfWorkError), space.working_on("a shortest run"), space.working_at_most(_MOST_STEPS):
        layers, unseen = [system.initial], ~system.initial & (space.true if within is None else within)
        while not (layers[-1] & goal).satisfiable():
            layer = space.false
            for step in steps.values():
                space.tick()
                layer |= step.after(layers[-1]) & unseen
            if not layer.satisfiable() or layer.node_count() > _MOST_NODES_IN_A_LAYER:
                return None
            layers.append(layer)
            unseen &= ~layer
        state = end = space.only(space.pick(layers.pop() & goal))
        word = []
        for layer in reversed(layers):
            sources = ((event, step.before(state) & layer) for event, step in steps.items())
            event, source = next(pair for pair in sources if pair[1].satisfiable())
            word.append(event)
            state = space.only(space.pick(source))
        return tuple(reversed(word)), end
    return None
