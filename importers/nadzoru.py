"""Nadzoru 2 .xml: one automaton, which is named after its file."""

from pathlib import Path

from bridge.automata import Event, Model
from importers.by_ids import FlatAutomaton, State
from importers.safe_xml import Element, read_xml


def read(path: Path) -> Model:
    # Nadzoru always declares UTF-8, but writes in the system's encoding, which on Windows is another.
    flat = FlatAutomaton.in_model(read_xml(path, may_misdeclare=True), "Nadzoru", path)

    def flag(element: Element, attribute: str) -> bool:
        """As in Nadzoru, a missing attribute is false."""
        value = element.get(attribute, "False")
        if value.lower() not in ("true", "false"):
            raise flat.refusal(element, f"{attribute} must be True or False, not {value!r}")
        return value.lower() == "true"

    initial = [each for each in flat.states if flag(each, "initial")]
    if len(initial) > 1:
        flat.notes.append(
            f"{path.name} has {len(initial)} initial states; as in Nadzoru, only the last counts"
        )
    states = [State(each.get("name", ""), each in initial[-1:], flag(each, "marked")) for each in flat.states]
    events = [
        Event(each.get("name", ""), flag(each, "controllable"), flag(each, "observable"))
        for each in flat.events
    ]
    return flat.model(states, events)
