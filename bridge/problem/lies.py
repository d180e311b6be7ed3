"""The [edit.reports] table: which words the edit function may report for an event, besides the truth."""

from collections.abc import Iterator

from bridge.problem.patterns import EventLists
from bridge.problem.problem import Problem, Word
from bridge.problem.table import Table, is_list, shown


def read_reports(problem: Problem, table: Table, lists: EventLists) -> dict[str, frozenset[Word]]:
    """A key may be a pattern. An event's own entry comes before any pattern that fits it."""
    keys = lists.only(problem.observable, "observable", "unobservable, so nothing is reported for it")
    reports: dict[str, frozenset[Word]] = {}
    named = {str(key) for key in table.values}
    for key in sorted(table.values, key=keys.is_pattern):
        events = keys.expanded(table, key, [key])
        words = _words(problem, table, key, lists)
        if keys.is_pattern(key):
            for event in (each for each in events if each not in named):
                usable = (word for word in words if why_never_sent(problem, event, word) is None)
                reports[event] = reports.get(event, frozenset()).union(usable)
            continue
        event = events[0]
        for word in words:
            if cause := why_never_sent(problem, event, word):
                raise table.error(key, f"{shown(list(word))} cannot be reported: {cause}")
            for cause in _limits_passed(problem, event, word):
                table.warn(key, f"{shown(list(word))} will never be reported: {cause}")
        reports[event] = frozenset(words)
    return reports


def allowed_words(problem: Problem, event: str) -> frozenset[Word]:
    """For an event of `edit.reports`: the truth, and its listed words that no other key forbids."""
    return frozenset(
        word
        for word in (*problem.edit_reports[event], (event,))
        if why_never_sent(problem, event, word) is None and not any(_limits_passed(problem, event, word))
    )


def why_never_sent(problem: Problem, event: str, word: Word) -> str | None:
    """Why the edit function cannot report `word` for `event`, whatever `edit.bound` and `edit.may` allow."""
    if event not in problem.editable:
        if word[:1] != (event,):
            return f"{event!r} is not in edit.editable, so its own report always goes out first"
        word = word[1:]
    stray = next((each for each in word if each not in problem.editable), None)
    return (
        None if stray is None else f"{stray!r} is not in edit.editable, so the edit function cannot send it"
    )


def _words(problem: Problem, table: Table, key: str, lists: EventLists) -> list[Word]:
    items = table.items(key, table.values[key], "reports")
    senders = lists.only(
        problem.editable | {key}, "editable", "not in edit.editable, so the edit function cannot send it"
    )
    words: list[Word] = [
        (event,) for event in senders.expanded(table, key, [x for x in items if not is_list(x)])
    ]
    for item in filter(is_list, items):
        if not isinstance(item, list | tuple) or any(map(lists.is_pattern, item)):
            raise table.error(key, f"a word names its events one by one and in order, not as {shown(item)}")
        words.append(tuple(table.known(key, each, "event", lists.alphabet) for each in item))
    return words


def _limits_passed(problem: Problem, event: str, word: Word) -> Iterator[str]:
    if len(word) > problem.edit_bound:
        yield f"it has {len(word)} events, and edit.bound is {problem.edit_bound}"
    if not word and "delete" not in problem.edit_may:
        yield 'edit.may lacks "delete"'
    if len(word) > 1 and "insert" not in problem.edit_may:
        yield 'edit.may lacks "insert"'
    if word and event in problem.editable and word[-1] != event and "replace" not in problem.edit_may:
        yield 'edit.may lacks "replace"'
    if len(word) > 1 and problem.edit_observes is not None and event not in problem.edit_observes:
        yield f"{event!r} is not in edit.observes"
