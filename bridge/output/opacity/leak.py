"""Does the plant leak its secret with no mask, no edit function, and any command free to be sent?"""

from contextlib import suppress
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from typing import Any, TypeAlias

from bridge.automata import DEFAULT_BUDGET, Budget, Word
from bridge.common.errors import LimitError, StateLimitError
from bridge.output.opacity.telling_commands import TellingCommands
from bridge.problem import Notion, PlantView, Problem, plant_view
from bridge.problem.alphabet.commands import largest_unheard
from bridge.problem.components.beliefs import DETECTED, Beliefs, bits_of
from bridge.problem.shrinking import with_advice

_News: TypeAlias = tuple[int, int]
"""The label of an event that is seen and 0, or -1 and the bits of a command that is heard."""


@dataclass(frozen=True)
class Leak:
    """An observation after which the intruder is sure of the secret. Events have the plant's names."""

    observation: Word
    """The events that it saw."""
    overheard: tuple[str | Word, ...]
    """The same, with the commands that it heard in between, each as a tuple of events."""
    estimate: tuple[str, ...]
    """The states that it then thinks possible. Under current-state opacity they are all secret."""
    plant_did: Word
    """A run of the plant that gives this observation."""


def find_leak(problem: Problem, *, budget: Budget = DEFAULT_BUDGET) -> Leak | None:
    """Find how the unprotected plant gives its secret away, or return None if it is opaque.

    The leak has the fewest events seen and, among those, the fewest commands heard. If the intruder knows the
    requirements, only the runs that keep them count.

    >>> leak = desbridge.find_leak(desbridge.read_problem("examples/campus.toml"))
    >>> leak.observation, leak.estimate
    (('c',), ('5',))
    """
    try:
        return _cheapest_leak(problem, budget)
    except StateLimitError as limit:
        raise with_advice(limit, problem.notion) from None


def _cheapest_leak(problem: Problem, budget: Budget) -> Leak | None:
    view = plant_view(problem)
    beliefs = Beliefs(problem, view, budget)
    commands = TellingCommands(problem, view, beliefs, budget)
    # Dijkstra's search over beliefs. The count breaks ties in the order of discovery.
    queue = [((0, 0), 0, beliefs.initial)]
    best = {beliefs.initial: (0, 0)}
    came_from: dict[int, tuple[int, _News]] = {}
    count = 0
    while queue:
        (events, heard), _, belief = heappop(queue)
        if (events, heard) > best[belief]:
            continue
        if beliefs.is_sure[belief]:
            return _leak(problem, view, beliefs, belief, came_from)
        budget.growing("what the intruder can believe", len(best))
        onward = [((label, 0), beliefs.after_report(belief, label)) for label in beliefs.expected(belief)]
        onward += [((-1, command), beliefs.after_command(belief, command)) for command in commands.at(belief)]
        for news, after in onward:
            cost = (events, heard + 1) if news[1] else (events + 1, heard)
            if after != DETECTED and (after not in best or cost < best[after]):
                count += 1
                best[after], came_from[after] = cost, (belief, news)
                heappush(queue, (cost, count, after))
    return None


def hearing(problem: Problem, *, commands: bool) -> Problem:
    """The problem with an intruder who hears every command, or none."""
    return replace(problem, heard_commands=None if commands else frozenset(), unheard_commands=frozenset())


def later_leak(problem: Problem, *, budget: Budget = DEFAULT_BUDGET) -> tuple[Notion, Leak] | None:
    """For a plant that meets its own notion: how the intruder can still learn of a visit, and the notion.

    That is the weakest of the infinite-step notions that the plant breaks.
    """
    strongest = Notion("infinite-step", strong=True)
    leak = (
        None if problem.notion == strongest else find_leak(replace(problem, notion=strongest), budget=budget)
    )
    if leak is None:
        return None
    weak = Notion("infinite-step")
    if problem.notion != weak and not problem.notion.strong:
        with suppress(LimitError):
            if (dated := find_leak(replace(problem, notion=weak), budget=budget)) is not None:
                return weak, dated
    return strongest, leak


def leak_as_json(leak: Leak | None) -> dict[str, Any]:
    if leak is None:
        return {"opaque": True, **dict.fromkeys(("observation", "overheard", "estimate", "plant_did"))}
    return {
        "opaque": False,
        "observation": list(leak.observation),
        "overheard": [each if isinstance(each, str) else list(each) for each in leak.overheard],
        "estimate": list(leak.estimate),
        "plant_did": list(leak.plant_did),
    }


def _leak(
    problem: Problem, view: PlantView, beliefs: Beliefs, end: int, came_from: dict[int, tuple[int, _News]]
) -> Leak:
    story, belief, events = [], end, view.alphabet
    while belief in came_from:
        belief, news = came_from[belief]
        story.append(news)
    story.reverse()
    overheard = tuple(
        tuple(sorted(event for at, event in enumerate(events) if command >> at & 1))
        if command
        else events[label]
        for label, command in story
    )
    return Leak(
        tuple(each for each in overheard if isinstance(each, str)),
        overheard,
        tuple(view.name(state) for state in sorted(beliefs.believes(end))),
        _run_giving(problem, view, beliefs, story),
    )


def _run_giving(problem: Problem, view: PlantView, beliefs: Beliefs, story: list[_News]) -> Word:
    """A breadth-first search over (state, command in force, how much of the story is behind it)."""
    plant = beliefs.plant
    unheard = [bits_of(command, view) for command in largest_unheard(problem)]
    runs: dict[tuple[int, int, int], tuple[Any, ...]] = {(state, 0, 0): () for state in plant.initial}
    nodes = list(runs)
    for node in nodes:
        state, in_force, done = node
        if done == len(story):
            break
        wanted, heard = story[done]
        onward = [] if in_force else [((state, command, done), None) for command in unheard]
        onward += [((state, heard, done + 1), None)] if heard and not in_force else []
        steps: list[tuple[tuple[int, int, int], str | None]] = list(onward)
        for label, targets in plant.moves(state).items():
            event = view.alphabet[label]
            is_seen = event in problem.intruder_observes
            if (event not in problem.controllable or in_force >> label & 1) and (
                label == wanted or not is_seen
            ):
                kept = in_force if event in problem.unobservable else 0
                steps += [((target, kept, done + is_seen), event) for target in targets]
        for after, did in steps:
            if after not in runs:
                runs[after] = (node, did)
                nodes.append(after)
    run = []
    while runs[node]:
        node, did = runs[node]
        run += [] if did is None else [did]
    return tuple(reversed(run))
