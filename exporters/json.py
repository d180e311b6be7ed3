"""Our own JSON format, which loses nothing. Each transition has a line of its own."""

from collections.abc import Iterator
from itertools import compress
from json import dumps
from json.encoder import encode_basestring
from pathlib import Path

from bridge.automata import Automaton, Model
from bridge.common.files.tables import model_format
from exporters.rows import rows, write_text


def write(model: Model, path: Path) -> None:
    write_text(path, _pieces(model))


def _pieces(model: Model) -> Iterator[str]:
    yield f'{{"format": {model_format(model.only_listed_commands)},\n'
    yield f' "name": {encode_basestring(model.name)},\n "events": ['
    yield ",".join(f"\n  {dumps(vars(event), ensure_ascii=False)}" for event in model.events)
    yield '],\n "automata": ['
    for index, automaton in enumerate(model.automata):
        yield ",\n  {" if index else "\n  {"
        yield from _automaton(automaton)
    yield "]}\n"


def _automaton(automaton: Automaton) -> Iterator[str]:
    states = list(map(encode_basestring, automaton.states))
    events = list(map(encode_basestring, automaton.alphabet))
    initial = ", ".join(states[state] for state in automaton.initial_states) or "null"
    yield f'"name": {encode_basestring(automaton.name)}, "role": "{automaton.role}",\n'
    yield f'   "alphabet": [{", ".join(events)}],\n'
    yield f'   "states": [{", ".join(states)}],\n'
    yield f'   "initial": {f"[{initial}]" if len(automaton.initial_states) > 1 else initial},\n'
    yield f'   "marked": [{", ".join(compress(states, automaton.marked.tolist()))}],\n'
    if automaton.forbidden.any():
        yield f'   "forbidden": [{", ".join(compress(states, automaton.forbidden.tolist()))}],\n'
    yield '   "transitions": ['
    yield from rows(
        ([f"\n    [{state}, " for state in states], automaton.sources),
        (events, automaton.labels),
        ([f", {state}]" for state in states], automaton.targets),
        between=",",
    )
    yield "]}"
