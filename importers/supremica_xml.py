"""Supremica's .xml: plain automata, as its Analyzer exports them. Ids are local to each automaton."""

from collections.abc import Iterator
from pathlib import Path

from bridge.automata import Automaton, Event, Model, Role
from bridge.common.errors import InputError
from importers.by_ids import distinct_names, places_by_id
from importers.safe_xml import Element, flag, local_name, place_of, read_xml, required

_ROLES: dict[str, Role] = {"plant": "plant", "specification": "requirement", "supervisor": "supervisor"}
_ROLES_WE_LACK = ("property", "interface", "undefined")
# Drawings, comments and settings for running a controller say nothing about behaviour.
_IGNORED = ("Layout", "Comment", "Execution", "Animations", "UserInterface")


def read(path: Path) -> Model:
    root = read_xml(path)
    if local_name(root) not in ("Automata", "SupremicaProject"):
        raise InputError(
            f"a Supremica file starts with <Automata>, not <{local_name(root)}>", path, place_of(root)
        )
    reader = _Reader(path)
    automata: dict[str, Automaton] = {}
    for element in reader.children(root, "Automaton"):
        automaton = reader.automaton(element)
        if automata.setdefault(automaton.name, automaton) is not automaton:
            raise reader.refusal(element, f"two automata are named {automaton.name!r}")
    events = tuple(event for event, _ in reader.events.values())
    return Model(events, tuple(automata.values()), root.get("name", path.stem), tuple(reader.notes), (path,))


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.events: dict[str, tuple[Event, Element]] = {}
        self.notes: list[str] = []

    def refusal(self, element: Element, cause: str) -> InputError:
        return InputError(cause, self.path, place_of(element))

    def children(self, parent: Element, *expected: str) -> Iterator[Element]:
        for child in parent:
            if child.tag in expected or local_name(child) in expected:
                yield child
            elif local_name(child) not in _IGNORED:
                raise self.refusal(child, f"<{local_name(child)}> does not belong in <{local_name(parent)}>")

    def automaton(self, element: Element) -> Automaton:
        name = required(element, "name", self.path)
        sections: dict[str, list[Element]] = {"Events": [], "States": [], "Transitions": []}
        for section in self.children(element, *sections):
            sections[local_name(section)] += self.children(section, local_name(section).removesuffix("s"))

        events = [self._event(each) for each in sections["Events"]]
        alphabet = {event: label for label, event in enumerate(dict.fromkeys(events))}
        label_of = {
            key: alphabet[events[at]] for key, at in places_by_id(sections["Events"], self.path).items()
        }
        states, transitions = sections["States"], sections["Transitions"]
        number_of = places_by_id(states, self.path)
        names = [state.get("name", state.get("id", "")) for state in states]

        def column(attribute: str, known: dict[str, int], kind: str) -> list[int]:
            numbers = [known.get(each.get(attribute), -1) for each in transitions]  # type: ignore[arg-type]
            if -1 in numbers:
                stray = transitions[numbers.index(-1)]
                key = required(stray, attribute, self.path)
                raise self.refusal(stray, f"automaton {name!r} has no {kind} with the id {key!r}")
            return numbers

        def flagged(attribute: str) -> list[int]:
            return [at for at, state in enumerate(states) if flag(state, attribute, False, self.path)]

        return Automaton.from_numbers(
            name,
            alphabet,
            distinct_names(name, names, states, self.notes),
            column("source", number_of, "state"),
            column("event", label_of, "event"),
            column("dest", number_of, "state"),
            initial=flagged("initial"),
            marked=flagged("accepting"),
            forbidden=flagged("forbidden"),
            role=self._role(name, element),
        )

    def _event(self, element: Element) -> str:
        name = element.get("label", required(element, "id", self.path))
        for attribute, usual in (("prioritized", True), ("epsilon", False)):
            if flag(element, attribute, usual, self.path) != usual:
                raise self.refusal(
                    element,
                    f'event {name!r} has {attribute}="{element.get(attribute)}", so it does not '
                    "synchronize as the events of plain automata do",
                )
        event = Event(
            name, flag(element, "controllable", True, self.path), flag(element, "observable", True, self.path)
        )
        first, declared = self.events.setdefault(name, (event, element))
        if first != event:
            quality = "controllable" if first.controllable != event.controllable else "observable"
            raise self.refusal(
                element, f"event {name!r} is both {quality} and un{quality}: see also {place_of(declared)}"
            )
        return name

    def _role(self, name: str, element: Element) -> Role:
        kind = element.get("type", "Undefined").strip()
        if kind.lower() in _ROLES_WE_LACK:
            self.notes.append(f"automaton {name!r} has the type {kind}, and is read as a requirement")
            return "requirement"
        if kind.lower() not in _ROLES:
            raise self.refusal(
                element, f"automaton {name!r} has the type {kind!r}, not Plant, Specification or Supervisor"
            )
        return _ROLES[kind.lower()]
