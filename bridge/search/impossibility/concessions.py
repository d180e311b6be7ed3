"""Demands that the user might relax in an impossible problem, the mildest first.

To give up the secret is not among them, since that would leave nothing to solve.
"""

from collections.abc import Iterator
from dataclasses import replace

from bridge.common.errors.phrases import listed
from bridge.problem import Notion, Problem, without_avoided
from bridge.problem.components import Components
from bridge.problem.removal import lines_without_requirements
from bridge.search import limits
from bridge.search.impossibility.changes import MOST_NAMED, Change, table_lines
from bridge.search.impossibility.usage import Usage


def concessions(components: Components) -> Iterator[list[Change]]:
    """Each list has wider and wider changes of one kind."""
    problem = components.problem
    if problem.keep_prompt:
        yield [_delaying(problem, problem.keep_prompt)]
    if problem.keep_near is not None:
        lines = ["[keep]", "# delete the key near"]
        yield [Change("near", "give up keep.near", lines, replace(problem, keep_near=None))]
    if problem.knows:
        yield [_ignorant(problem, {item}) for item in sorted(problem.knows, reverse=True)] + (
            [_ignorant(problem, set(problem.knows))] if len(problem.knows) > 1 else []
        )
    if problem.notion != Notion():
        lines = table_lines("opacity", notion="current-state")
        if problem.notion.name != "initial-state":
            lines.append("# delete the keys k and strong")
        yield [
            Change("notion", "ask only for current-state opacity", lines, replace(problem, notion=Notion()))
        ]
    if problem.keep_events:
        yield [_losing(problem, problem.keep_events)]
    if problem.keep_always:
        lines = table_lines("keep", always=[])
        yield [Change("always", "give up keep.always", lines, replace(problem, keep_always=()))]
    if problem.keep_reach:
        lines = table_lines("keep", reach=[])
        yield [Change("reach", "give up keep.reach", lines, replace(problem, keep_reach=()))]
    if components.plant.view.has_avoided:
        lines = table_lines("plant", avoid=[])
        yield [Change("safety", "allow the avoided states", lines, without_avoided(problem))]
    if problem.requirements:
        yield list(_unruled(problem, [each.name for each in problem.requirements]))


def _delaying(problem: Problem, events: frozenset[str]) -> Change:
    def narrower(usage: Usage) -> Iterator[Change]:
        if (held := events.intersection(usage.cost.held_back or ())) and held != events:
            yield _delaying(problem, held)

    prompt = problem.keep_prompt - events
    description = f"let the supervisor hold back {listed(sorted(events), MOST_NAMED)}"
    lines = table_lines("keep", prompt=sorted(prompt))
    return Change("prompt", description, lines, replace(problem, keep_prompt=prompt), narrower)


def _losing(problem: Problem, events: frozenset[str]) -> Change:
    def narrower(usage: Usage) -> Iterator[Change]:
        if (lost := frozenset(each for each in events if not usage.always_recurs(each))) and lost != events:
            yield _losing(problem, lost)

    kept = problem.keep_events - events
    description = f"take {listed(sorted(events), MOST_NAMED)} out of keep.events"
    lines = table_lines("keep", events=sorted(kept))
    return Change("events", description, lines, replace(problem, keep_events=kept), narrower)


def _ignorant(problem: Problem, items: set[str]) -> Change:
    knows = frozenset(item for item in problem.knows if item not in items)
    description = f"assume that the intruder does not know the {' or the '.join(sorted(items))}"
    return Change(
        "knows", description, table_lines("intruder", knows=sorted(knows)), replace(problem, knows=knows)
    )


def _unruled(problem: Problem, names: list[str]) -> Iterator[Change]:
    """The change that drops these requirements, unless the problem file has no way to say it."""

    def narrower(_: Usage) -> Iterator[Change]:
        for name in names[: limits.REQUIREMENTS_TRIED_ALONE] if len(names) > 1 else ():
            yield from _unruled(problem, [name])

    lines = lines_without_requirements(problem, names)
    if lines is not None:
        left = tuple(each for each in problem.requirements if each.name not in names)
        description = f"drop the requirement {names[0]}" if len(names) == 1 else "drop the requirements"
        yield Change("requirements", description, lines, replace(problem, requirements=left), narrower)
