"""Lists of events in a problem file, in which one item may stand for many events.

An item is the name of an event, a pattern such as "tx_*", or a table such as { component = "Robot" }. A name
or a pattern that begins with "!" takes events out of the items before it.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from bridge.automata import Automaton
from bridge.common.errors.phrases import quoted
from bridge.problem.table import Table, hint, shown

_END_OF_WORD = re.compile(r"[\W\d_]")


@dataclass(frozen=True)
class EventLists:
    """Reads lists of the plant's events. `only` makes a reader for a key that takes just some of them."""

    alphabet: Collection[str]
    components: Sequence[Automaton]
    allowed: Collection[str] | None = None
    adjective: str = ""
    refusal: str = ""

    def only(self, allowed: Collection[str], adjective: str, refusal: str = "") -> "EventLists":
        """A pattern passes over the other events, and to name one is the error `refusal`, if given.

        For example, "door_*" in `keep.prompt` stands for the controllable events of the door.
        """
        return replace(self, allowed=allowed, adjective=adjective, refusal=refusal)

    def at(self, table: Table, key: str, everything: Collection[str] | None = None) -> list[str]:
        """The events listed at `key`, or none if it is absent. With `everything`, "all" stands for those."""
        value = table.values.get(key, ())
        if isinstance(value, str):
            if value == "all" and everything is not None:
                return [event for event in self.alphabet if event in everything]
            also = '; for every event, write ["*"]' if value == "all" else ""
            choice = "" if everything is None else '"all" or '
            raise table.error(
                key, f"expected {choice}a list of event names in square brackets, not {shown(value)}{also}"
            )
        return self.expanded(table, key, value)

    def expanded(self, table: Table, key: str, value: object) -> list[str]:
        """The distinct events that the list `value`, which was found at `key`, stands for."""
        items = table.items(key, value, "event names")
        if isinstance(value, set | frozenset):
            # A set has no order, so its exclusions apply to all its other items.
            items = sorted(items, key=self.is_exclusion)
        if items and all(map(self.is_exclusion, items)):
            raise table.error(
                key,
                f"{shown(items[0])} takes events out of the items before it, and there are none; "
                'begin the list with "*" for every event',
            )
        events: dict[str, None] = {}
        for item in items:
            if not self.is_exclusion(item):
                events.update(dict.fromkeys(self.of_item(table, key, item)))
                continue
            named = self._fitting(table, key, str(item)[1:])
            if events.keys().isdisjoint(named):
                table.warn(key, f"{item!r} takes nothing out, because no item before it has such an event")
            for event in named:
                events.pop(event, None)
        for event in events:
            self.require_allowed(table, key, event)
        return list(events)

    def of_item(self, table: Table, key: str, item: object) -> list[str]:
        """The events that one name, pattern or component stands for."""
        fitting = self._fitting(table, key, item)
        if self.allowed is None or not self.is_pattern(item):
            return fitting
        chosen = [event for event in fitting if event in self.allowed]
        if not chosen:
            raise table.error(
                key, f"{shown(item)} fits no {self.adjective} event; it fits only {quoted(fitting)}"
            )
        return chosen

    def require_allowed(self, table: Table, key: str, event: str) -> None:
        if self.refusal and self.allowed is not None and event not in self.allowed:
            raise table.error(key, f"event {event!r} is {self.refusal}")

    def is_pattern(self, item: object) -> bool:
        return isinstance(item, Mapping) or (
            isinstance(item, str) and item not in self.alphabet and _has_wildcard(item)
        )

    def is_exclusion(self, item: object) -> bool:
        return isinstance(item, str) and item not in self.alphabet and item.startswith("!") and item != "!"

    def _fitting(self, table: Table, key: str, item: object) -> list[str]:
        if isinstance(item, Mapping):
            return self._of_component(table, key, item)
        name = table.name(key, item, "event")
        if name in self.alphabet:
            return [name]
        if name == "all":
            raise table.error(key, "unknown event 'all'; for every event, write [\"*\"]")
        if not _has_wildcard(name):
            raise table.error(key, f"unknown event {name!r}; {hint(name, self.alphabet, 'event')}")
        table.budget.check_time()
        fitting = list(matching(name, self.alphabet))
        if not fitting:
            raise table.error(
                key, f"the pattern {name!r} fits no event; {hint(name, self.alphabet, 'event')}"
            )
        return fitting

    def _of_component(self, table: Table, key: str, item: Mapping[str, object]) -> list[str]:
        if list(item) != ["component"]:
            raise table.error(key, f'expected an event, or {{ component = "NAME" }}, not {shown(item)}')
        name = table.name(key, item["component"], "component")
        known = [each.name for each in self.components]
        names = [name] if name in known else list(matching(name, known))
        if not names:
            raise table.error(key, f"unknown component {name!r}; {hint(name, known, 'component')}")
        own = {event for each in self.components if each.name in names for event in each.alphabet}
        events = [event for event in self.alphabet if event in own]
        if not events:
            raise table.error(key, f"the component {name!r} has no event")
        return events


def matching(pattern: str, names: Iterable[str]) -> Iterator[str]:
    """Only * and ? are wildcards. Brackets are plain text, since Supremica's events look like go[1]."""
    escaped = pattern.replace("[", "[[]")
    return (name for name in names if fnmatchcase(name, escaped))


def as_patterns(events: Collection[str], alphabet: Collection[str]) -> list[str]:
    """A short list that stands for exactly these events, such as ["*", "!tx_*"]."""
    chosen, others = set(events), set(alphabet).difference(events)
    listed = _by_prefix(chosen, others)
    opposite = ["*", *(f"!{item}" for item in _by_prefix(others, chosen))]
    # An item that happens to be the name of an event would mean that event.
    return (
        opposite if len(opposite) < len(listed) and not any(each in alphabet for each in opposite) else listed
    )


def _by_prefix(chosen: set[str], others: set[str]) -> list[str]:
    """Names that begin with the same word become one pattern, unless another event begins with it too."""
    groups: dict[str, list[str]] = {}
    for event in sorted(chosen):
        groups.setdefault(_END_OF_WORD.split(event)[0], []).append(event)
    items = []
    for word, events in groups.items():
        pattern = f"{word}*"
        is_exact = word and pattern not in chosen and not any(each.startswith(word) for each in others)
        items += [pattern] if len(events) > 2 and is_exact else events
    return items


def _has_wildcard(name: str) -> bool:
    return "*" in name or "?" in name
