"""libFAUDES's generators, in the token form. Load one as a `System` to keep the flags of its events."""

from html import escape
from itertools import compress
from pathlib import Path

from bridge.automata import Model
from exporters.capacity import Capacity, ascii_except
from exporters.rows import rows, write_text
from templates import render_pieces

_symbol = ascii_except('"#')


def _title(name: str) -> str:
    return " ".join(map(_symbol, name.split())) or "_"


CAPACITY = Capacity(
    event_name=_symbol,
    state_name=_symbol,
    automaton_name=_title,
    several_automata=False,
    spare_events=False,
    roles=False,
    forbidden_states=False,
)

# Events are uncontrollable and observable unless flagged.
_OPTIONS = {(False, True): "", (True, True): " +C+", (False, False): " +o+", (True, False): " +Co+"}


def write(model: Model, path: Path) -> None:
    automaton = model.automata[0]
    states, events = list(map(_quoted, automaton.states)), list(map(_quoted, automaton.alphabet))
    options = {event.name: _OPTIONS[event.controllable, event.observable] for event in model.events}
    pieces = render_pieces(
        "formats/faudes.gen.j2",
        name=_quoted(automaton.name),
        events=[_quoted(event) + options[event] for event in automaton.alphabet],
        states=states,
        transitions=rows(
            (states, automaton.sources),
            ([f" {event} " for event in events], automaton.labels),
            ([f"{state}\n" for state in states], automaton.targets),
        ),
        initial=[states[state] for state in automaton.initial_states],
        marked=compress(states, automaton.marked.tolist()),
    )
    write_text(path, pieces)


def _quoted(name: str) -> str:
    """Without quotes, a name that is a number would be taken for an index."""
    return f'"{escape(name, quote=False)}"'
