"""Commands that nobody can tell from a smaller one, and that a search can therefore leave out."""

from bridge.automata import keep_states, reachable
from bridge.components.components import Components
from bridge.problem import Command


def redundant_commands(components: Components) -> list[str]:
    """Two commands are alike if the intruder hears both or neither, and they differ only in dormant events.

    An event is dormant if the plant cannot do it short of an avoided state, the edit function cannot send it,
    and the intruder would see it. Then it is never reported or suspected, whichever command is in force.
    """
    problem, alphabet, plant = components.problem, components.alphabet, components.plant.automaton
    live = ~plant.forbidden
    live[live] = reachable(keep_states(plant, live))
    possible = {
        alphabet[plant.alphabet[label]].of for label in set(plant.labels[live[plant.sources]].tolist())
    }
    dormant = problem.intruder_observes - problem.editable - possible
    first: dict[tuple[bool, Command], str] = {}
    return [
        name
        for command, name in alphabet.commands.items()
        if first.setdefault((problem.intruder_hears(command), command - dormant), name) != name
    ]
