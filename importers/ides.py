"""IDES .xmd: one automaton, which is named after its file. Versions 2.0 and 2.1 of the format are read."""

from pathlib import Path

from bridge.automata import Event, Model
from bridge.common.errors import InputError
from importers.by_ids import FlatAutomaton, State
from importers.safe_xml import Element, local_name, place_of, read_xml

_VERSION = "2.1"


def read(path: Path) -> Model:
    root = read_xml(path)
    if local_name(root) == "automaton":
        flat = FlatAutomaton(root, path)
    else:
        flat = FlatAutomaton.in_model(root, "IDES", path)
        if (version := root.get("version", _VERSION)) != _VERSION:
            cause = f"this IDES file has the version {version!r}, and only {_VERSION} and 2.0 are known"
            raise InputError(cause, path, place_of(root))
    states = [State(_name(each), *_properties(each, ("initial", "marked"), flat)) for each in flat.states]
    events = [
        Event(_name(each), *_properties(each, ("controllable", "observable"), flat)) for each in flat.events
    ]
    return flat.model(states, events, _silent_event(flat, events))


def _name(element: Element) -> str:
    return element.findtext("{*}name") or ""


def _properties(element: Element, known: tuple[str, str], flat: FlatAutomaton) -> tuple[bool, bool]:
    """A property is false unless it is listed, so an event with none is uncontrollable and unobservable."""
    listed = set()
    for each in element.iterfind("*/*"):
        if local_name(each) in known:
            listed.add(local_name(each))
        # Version 2.0 keeps the drawing among the data.
        elif local_name(next(each.iterancestors())) == "properties":
            kind, both = local_name(element), " and ".join(known)
            raise flat.refusal(each, f"<{local_name(each)}> is no property of this {kind}: there are {both}")
    return known[0] in listed, known[1] in listed


def _silent_event(flat: FlatAutomaton, events: list[Event]) -> Event | None:
    """IDES takes an edge without an event as an epsilon move. Its name keeps it from synchronizing."""
    unlabelled = next((each for each in flat.transitions if each.get("event") is None), None)
    if unlabelled is None:
        return None
    name = f"epsilon_{flat.path.stem}"
    while any(event.name == name for event in events):
        name += "_"
    flat.notes.append(
        f"the transition at {place_of(unlabelled)} of {flat.path.name} has no event; such transitions get "
        f"the event {name!r}, which is unobservable and uncontrollable"
    )
    return Event(name, controllable=False, observable=False)
