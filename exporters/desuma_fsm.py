"""The .fsm files of DESUMA and MDESops. No EVENTS section is written, because MDESops rejects it."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from bridge.automata import Model
from exporters.capacity import Capacity, printable
from exporters.rows import write_text
from templates import render_pieces


def _state_name(name: str) -> str:
    """MDESops evaluates a name that starts with a bracket, as a Python tuple."""
    name = printable(name)
    return f"_{name}" if name.startswith("(") else name


CAPACITY = Capacity(
    event_name=printable,
    state_name=_state_name,
    automaton_name=None,
    several_automata=False,
    spare_events=False,
    unused_events=False,
    roles=False,
    forbidden_states=False,
    any_initial_states=False,
)


def write(model: Model, path: Path) -> None:
    write_text(
        path, render_pieces("formats/desuma.fsm.j2", size=model.automata[0].size, states=_states(model))
    )


def _states(model: Model) -> Iterator[tuple[str, int, list[str]]]:
    """Each state's name, marking and lines of transitions."""
    automaton = model.automata[0]
    names, events = list(automaton.states), automaton.alphabet
    flags = {
        event.name: f"{'c' if event.controllable else 'uc'}\t{'o' if event.observable else 'uo'}"
        for event in model.events
    }
    lines = [
        f"{events[label]}\t{names[target]}\t{flags[events[label]]}\n"
        for label, target in zip(automaton.labels.tolist(), automaton.targets.tolist(), strict=True)
    ]
    spans = pairwise(automaton.offsets.tolist())
    for name, marked, (start, end) in zip(names, automaton.marked.tolist(), spans, strict=True):
        yield name, int(marked), lines[start:end]
