"""Supremica's .xml: plain automata, each with the flags of its own events."""

from collections.abc import Iterator
from pathlib import Path

from bridge.automata import Automaton, Event, Model
from exporters.capacity import Capacity, printable
from exporters.xml_text import DECLARATION, ROWS_AT_ONCE, escaped

CAPACITY = Capacity(
    event_name=printable,
    state_name=printable,
    automaton_name=printable,
    model_name=printable,
    spare_events=False,
    states_named_as_automata=False,
)

_TYPES = {"plant": "Plant", "requirement": "Specification", "supervisor": "Supervisor"}


def write(model: Model, path: Path) -> None:
    events = {event.name: event for event in model.events}
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f'{DECLARATION}<Automata name="{escaped([model.name])[0]}" major="0" minor="9">\n')
        for automaton in model.automata:
            file.write(f'<Automaton name="{escaped([automaton.name])[0]}" type="{_TYPES[automaton.role]}">\n')
            file.write("\t<Events>\n")
            file.writelines(_events([events[name] for name in automaton.alphabet]))
            file.write("\t</Events>\n\t<States>\n")
            file.writelines(_states(automaton))
            file.write("\t</States>\n\t<Transitions>\n")
            file.writelines(_transitions(automaton))
            file.write("\t</Transitions>\n</Automaton>\n")
        file.write("</Automata>\n")


def _events(events: list[Event]) -> Iterator[str]:
    for label, (event, name) in enumerate(zip(events, escaped(each.name for each in events), strict=True)):
        controllable = "" if event.controllable else ' controllable="false"'
        observable = "" if event.observable else ' observable="false"'
        yield f'\t\t<Event id="{label}" label="{name}"{controllable}{observable}/>\n'


def _states(automaton: Automaton) -> Iterator[str]:
    starts = set(automaton.initial_states)
    rows = zip(
        escaped(automaton.states), automaton.marked.tolist(), automaton.forbidden.tolist(), strict=True
    )
    for state, (name, is_marked, is_forbidden) in enumerate(rows):
        initial = ' initial="true"' if state in starts else ""
        accepting = ' accepting="true"' if is_marked else ""
        forbidden = ' forbidden="true"' if is_forbidden else ""
        yield f'\t\t<State id="{state}" name="{name}"{initial}{accepting}{forbidden}/>\n'


def _transitions(automaton: Automaton) -> Iterator[str]:
    ids = [str(number) for number in range(max(automaton.size, len(automaton.alphabet)))]
    columns = (automaton.sources, automaton.targets, automaton.labels)
    for start in range(0, automaton.transition_count, ROWS_AT_ONCE):
        rows = zip(*(column[start : start + ROWS_AT_ONCE].tolist() for column in columns), strict=True)
        yield "".join(
            [
                f'\t\t<Transition source="{ids[source]}" dest="{ids[target]}" event="{ids[label]}"/>\n'
                for source, target, label in rows
            ]
        )
