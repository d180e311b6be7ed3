"""Several files' models as one."""

from collections.abc import Sequence
from dataclasses import replace

from bridge.automata import Automaton, Event, Model
from bridge.common.errors import InputError


def merge(models: Sequence[Model]) -> Model:
    if len(models) == 1:
        return models[0]
    notes = [note for model in models for note in model.notes]
    events = _merged_events(models, notes)
    taken = {automaton.name for model in models for automaton in model.automata}
    automata: dict[str, Automaton] = {}
    for model in models:
        for automaton in model.automata:
            name, count = automaton.name, 1
            while name in automata or (count > 1 and name in taken):
                count += 1
                name = f"{automaton.name}_{count}"
            if count > 1:
                notes.append(f"{_source(model)}: {automaton.name!r} is taken, so its automaton is {name!r}")
            automata[name] = replace(automaton, name=name)
    names = {model.name for model in models}
    return Model(
        events,
        tuple(automata.values()),
        names.pop() if len(names) == 1 else "model",
        tuple(dict.fromkeys(notes)),
        tuple(dict.fromkeys(file for model in models for file in model.files)),
        any(model.only_listed_commands for model in models),
    )


def _merged_events(models: Sequence[Model], notes: list[str]) -> tuple[Event, ...]:
    events: dict[str, Event] = {}
    first_in: dict[str, Model] = {}
    for model in models:
        for event in model.events:
            known = events.setdefault(event.name, event)
            other = first_in.setdefault(event.name, model)
            if known.controllable != event.controllable:
                yes, no = (model, other) if event.controllable else (other, model)
                raise InputError(
                    f"event {event.name!r} is controllable in {_source(yes)} "
                    f"and uncontrollable in {_source(no)}"
                )
            # Observable is what every format assumes when nothing is said, so the other file knows better.
            if known.observable != event.observable:
                yes, no = (model, other) if event.observable else (other, model)
                notes.append(
                    f"event {event.name!r} is observable in {_source(yes)} but not in {_source(no)}; "
                    "it is taken as unobservable"
                )
                events[event.name], first_in[event.name] = replace(event, observable=False), no
    return tuple(events.values())


def _source(model: Model) -> str:
    return str(model.files[0]) if model.files else model.name
