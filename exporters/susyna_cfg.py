"""SuSyNA's .cfg files."""

from pathlib import Path

from bridge.automata import Model
from exporters.capacity import Capacity, ascii_except
from exporters.rows import rows, write_text
from templates import render_pieces

# These separate names, or start a comment or a substitution in an INI file.
_name = ascii_except(",()#;%")


def _event_name(name: str) -> str:
    """SuSyNA keeps the event `marker` for itself."""
    return "marker_" if _name(name) == "marker" else _name(name)


CAPACITY = Capacity(
    event_name=_event_name,
    state_name=_name,
    automaton_name=None,
    several_automata=False,
    spare_events=False,
    forbidden_states=False,
    any_initial_states=False,
)


def write(model: Model, path: Path) -> list[str]:
    automaton = model.automata[0]
    controllable, observable = model.controllable, model.observable
    pieces = render_pieces(
        "formats/susyna.cfg.j2",
        automaton=automaton,
        controllable=[event for event in automaton.alphabet if event in controllable],
        observable=[event for event in automaton.alphabet if event in observable],
        marked=automaton.names_of(automaton.marked),
        initial="" if automaton.is_empty else automaton.states[automaton.initial],
        transitions=rows(
            ([f"({state}, " for state in automaton.states], automaton.sources),
            (list(automaton.states), automaton.targets),
            ([f", {event})" for event in automaton.alphabet], automaton.labels),
            between=",\n    ",
        ),
    )
    write_text(path, pieces)
    return (
        [f"{path.name} holds an automaton without states, which SuSyNA refuses"] if automaton.is_empty else []
    )
