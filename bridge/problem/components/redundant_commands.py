"""Commands that nobody can tell from a smaller one, and that a search can therefore leave out."""

from bridge.problem import Command
from bridge.problem.components.components import Components


def redundant_commands(components: Components) -> list[str]:
    """Two commands are alike if the intruder hears both or neither, and they differ only in dormant events.

    An event is dormant if the plant cannot do it short of an avoided state, the edit function cannot send it,
    and the intruder would see it. Then it is never reported or suspected, whichever command is in force.
    """
    problem, alphabet, plant = components.problem, components.alphabet, components.plant
    safe = plant.until_unsafe(components.budget)
    possible = {safe.alphabet[label] for label in set(safe.labels.tolist())}
    dormant = problem.intruder_observes - problem.editable - possible
    first: dict[tuple[bool, Command], str] = {}
    return [
        name
        for command, name in alphabet.commands.items()
        if first.setdefault((problem.intruder_hears(command), command - dormant), name) != name
    ]
