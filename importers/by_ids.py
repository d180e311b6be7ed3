"""Shared by the XML formats whose transitions refer to states and events by id."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from bridge.automata import Automaton, Event, Model
from bridge.common.errors import InputError
from importers.safe_xml import Element, local_name, place_of, required

# What we call an event whose name is empty. Such events of different files synchronize, as in their tools.
_UNNAMED = "unnamed"


class State(NamedTuple):
    name: str
    is_initial: bool
    is_marked: bool


def places_by_id(elements: Sequence[Element], path: Path) -> dict[str, int]:
    places: dict[str, int] = {}
    for at, element in enumerate(elements):
        key = required(element, "id", path)
        if places.setdefault(key, at) != at:
            raise InputError(
                f"two {local_name(element).lower()}s have the id {key!r}", path, place_of(element)
            )
    return places


def distinct_names(
    automaton: str, names: list[str], states: Sequence[Element], notes: list[str]
) -> list[str]:
    """Transitions go by id, so nothing keeps a file from giving two states one name."""
    taken, seen = set(names), set()
    if len(taken) < len(names):
        notes.append(f"states of {automaton!r} share names; the later ones got their id as a suffix")
        for at, name in enumerate(names):
            if name in seen:
                while names[at] in taken:
                    names[at] += f"_{states[at].get('id')}"
                taken.add(names[at])
            seen.add(name)
    return names


class FlatAutomaton:
    """The <state>, <event> and <transition> elements of the one automaton in an IDES or Nadzoru file."""

    def __init__(self, data: Element, path: Path) -> None:
        self.path = path
        self.notes: list[str] = []
        parts: dict[str, list[Element]] = {"state": [], "event": [], "transition": []}
        for child in data:
            if local_name(child) not in parts:
                raise self.refusal(child, f"<{local_name(child)}> does not belong in <{local_name(data)}>")
            parts[local_name(child)].append(child)
        self.states, self.events, self.transitions = parts.values()

    @classmethod
    def in_model(cls, root: Element, tool: str, path: Path) -> "FlatAutomaton":
        """From a file whose root is <model type="FSA">. Beside its <data> there is only the drawing."""
        blocks = [child for child in root if local_name(child) == "data"]
        if local_name(root) != "model":
            cause = f"a model saved by {tool} starts with <model>, not <{local_name(root)}>"
        elif (kind := root.get("type", "FSA")) != "FSA":
            cause = f"this {tool} file holds a {kind!r} model, and only automata (FSA) can be read"
        elif len(blocks) != 1:
            cause = f"this {tool} file has {len(blocks)} <data> elements, and needs exactly one"
        else:
            return cls(blocks[0], path)
        raise InputError(cause, path, place_of(root))

    def refusal(self, element: Element, cause: str) -> InputError:
        return InputError(cause, self.path, place_of(element))

    def model(self, states: Sequence[State], events: Sequence[Event], silent: Event | None = None) -> Model:
        """`states` and `events` describe the elements. A transition without an event gets `silent`."""
        name = self.path.stem
        number_of = places_by_id(self.states, self.path)
        declared = self._declared(events)
        alphabet = {event: label for label, event in enumerate(dict.fromkeys(declared))}
        label_of = {key: alphabet[declared[at]] for key, at in places_by_id(self.events, self.path).items()}
        if silent is not None:
            alphabet[silent] = len(alphabet)
        labels = [
            alphabet[silent] if silent and each.get("event") is None else self._known(each, "event", label_of)
            for each in self.transitions
        ]
        names = [state.name or key for state, key in zip(states, number_of, strict=True)]
        automaton = Automaton.from_numbers(
            name,
            [event.name for event in alphabet],
            distinct_names(name, names, self.states, self.notes),
            [self._known(each, "source", number_of) for each in self.transitions],
            labels,
            [self._known(each, "target", number_of) for each in self.transitions],
            initial=[at for at, state in enumerate(states) if state.is_initial],
            marked=[at for at, state in enumerate(states) if state.is_marked],
        )
        return Model(tuple(alphabet), (automaton,), name, tuple(self.notes), (self.path,))

    def _declared(self, events: Sequence[Event]) -> list[Event]:
        """Both tools tell events apart by name, so two elements with one name are one event."""
        names = {event.name for event in events}
        unnamed = _UNNAMED
        while unnamed in names:
            unnamed += "_"
        if "" in names:
            self.notes.append(f"an event of {self.path.stem!r} has no name, so it is called {unnamed!r}")
        named = [replace(event, name=event.name or unnamed) for event in events]
        first: dict[str, Event] = {}
        for event, element in zip(named, self.events, strict=True):
            if (other := first.setdefault(event.name, event)) != event:
                quality = "controllable" if other.controllable != event.controllable else "observable"
                raise self.refusal(element, f"event {event.name!r} is both {quality} and un{quality}")
        return named

    def _known(self, transition: Element, attribute: str, known: dict[str, int]) -> int:
        key = required(transition, attribute, self.path)
        if key not in known:
            kind = "event" if attribute == "event" else "state"
            raise self.refusal(
                transition, f"this transition's {attribute} is {key!r}, but no {kind} has that id"
            )
        return known[key]
