"""Why a task has no supervisor, in words."""

from dataclasses import dataclass, replace

import numpy as np

from bridge.automata import (
    DEFAULT_BUDGET,
    Budget,
    Word,
    coreachable,
    keep_transitions,
    shortest_path,
    shortest_word,
)
from bridge.tools.engines.builtin import supremal
from bridge.tools.engines.check import spoken
from bridge.tools.engines.task import Task


@dataclass(frozen=True)
class Obstacle:
    """`word`, if there is one, is the run that `reason` speaks of; `illegal` if it ends in a violation."""

    reason: str
    word: Word | None = None
    illegal: bool = False


def obstacle(task: Task, budget: Budget = DEFAULT_BUDGET) -> Obstacle:
    """The plainest reason that applies. The task must have no supervisor."""
    plant = task.refined(budget)
    if plant.is_empty:
        return Obstacle("the plant has no initial state")
    unstoppable = keep_transitions(
        plant, ~plant.event_flags(task.controllable & task.observable)[plant.labels]
    )
    if (word := shortest_word(unstoppable, plant.forbidden)) is not None:
        reason = (
            f"nothing can stop the plant from doing {spoken(word)}"
            if word
            else "nothing can stop the plant from starting"
        )
        return Obstacle(reason, word, illegal=True)

    # Disabling all that can be disabled would be safe, so the trouble is blocking.
    legal = keep_transitions(plant, ~plant.forbidden[plant.sources] & ~plant.forbidden[plant.targets])
    legal = replace(legal, marked=plant.marked & ~plant.forbidden)
    doomed = ~coreachable(legal)
    safely = " safely" if plant.forbidden.any() else ""
    if (word := shortest_word(unstoppable, doomed)) is not None:
        after = f"nothing can stop the plant from doing {spoken(word)}, after which " if word else ""
        return Obstacle(f"{after}no marked state can be reached{safely}", word)

    all_seeing = replace(task, plant=plant, requirement=None, observable=frozenset(plant.alphabet))
    if not supremal(all_seeing, budget).closed_loop.is_empty:
        hidden = ", ".join(event for event in plant.alphabet if event not in task.observable)
        return Obstacle(f"a supervisor that saw every event would succeed, but this one cannot see {hidden}")

    reason = "every way to a marked state risks a run that cannot be stopped and is forbidden or blocks"
    path = shortest_path(legal, legal.marked) or []
    exposed = coreachable(replace(unstoppable, marked=doomed))
    for length in np.flatnonzero(exposed[legal.targets[path]])[:1] + 1:
        before = tuple(legal.alphabet[label] for label in legal.labels[path[:length]])
        slip = shortest_word(unstoppable, doomed, int(legal.targets[path[length - 1]])) or ()
        return Obstacle(
            f"{reason}; on the shortest, {spoken(before)} can go on with {spoken(slip)}", before + slip
        )
    return Obstacle(reason)
