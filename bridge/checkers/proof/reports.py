"""The checker's reading of `[edit]`: every word that the edit function may report for an event."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeAlias, TypeVar

from bridge.problem import Problem

Mind = TypeVar("Mind", bound=Hashable)
"""Whatever follows the reports, such as the intruder's belief."""
Telling: TypeAlias = Callable[[Mind, str], Mind | None]
"""A mind after one more report, or None if that report must not be made."""


def may_delete(problem: Problem, event: str) -> bool:
    is_listed = event not in problem.edit_reports or () in problem.edit_reports[event]
    return event in problem.editable and "delete" in problem.edit_may and is_listed


def after_reports(problem: Problem, event: str, mind: Mind, tell: Telling[Mind]) -> set[Mind]:
    """Every mind that an observable event can leave, when at least one report is made for it."""

    def told(minds: Iterable[Mind], reports: Iterable[str]) -> set[Mind]:
        return {after for each in minds for report in reports if (after := tell(each, report)) is not None}

    is_editable, truly = event in problem.editable, told([mind], [event])
    is_seen = problem.edit_observes is None or event in problem.edit_observes
    longest = problem.edit_bound if is_seen and "insert" in problem.edit_may else 1
    ends_freely = not is_editable or "replace" in problem.edit_may
    endings = set(truly)
    if event in problem.edit_reports:
        for word in problem.edit_reports[event]:
            if (
                0 < len(word) <= longest
                and _can_send(problem, event, word)
                and (ends_freely or word[-1] == event)
            ):
                minds = {mind}
                for report in word:
                    minds = told(minds, [report])
                endings |= minds
        return endings
    # Breadth first: a mind that a shorter word has reached can go on in all the ways of a longer one.
    level = told([mind], problem.editable) if is_editable else truly
    passed = set(level)
    for _ in range(longest - 1):
        endings |= told(level, [event]) if is_editable else set()
        level = told(level, problem.editable) - passed
        passed |= level
        if not level:
            break
    return endings | passed if ends_freely else endings


def _can_send(problem: Problem, event: str, word: Sequence[str]) -> bool:
    """An event that cannot be edited is always its own first report."""
    return problem.editable.issuperset(word[1:]) and (
        word[0] in problem.editable if event in problem.editable else word[0] == event
    )
