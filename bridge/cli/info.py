"""`desbridge info`: what a model file holds."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bridge.cli.options import AsJson, TimeLimit
from bridge.cli.output import print_json, warn
from bridge.common.errors import InputError

if TYPE_CHECKING:
    from bridge.automata import Automaton, Model
    from importers.wmod.slots import Slot

_MOST_EVENTS_SHOWN = 60


def info(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE", help="Model files, or a problem for its plant.")
    ],
    time_limit: TimeLimit = None,
    as_json: AsJson = False,
) -> None:
    """Show the automata and events of a model file, or of several as one model."""
    from bridge.tools.supervise.model_files import format_title
    from importers.detect import without_tables

    titles = {file: format_title(file) for file in without_tables(files)}
    model, variables = _read(list(titles))
    warn(model.notes)
    if as_json:
        print_json(
            {
                "name": model.name,
                "file_format": ", ".join(dict.fromkeys(titles.values())),
                "automata": [_counts(automaton) for automaton in model.automata],
                "events": [asdict(event) for event in model.events],
                "variables": [{"name": each.name, "values": each.size} for each in variables],
                "files": [str(path) for path in model.files],
                "warnings": model.notes,
            }
        )
    else:
        print(*(f"{file}: {title}" for file, title in titles.items()), "", sep="\n")
        _print_automata(model)
        _print_variables(variables)
        _print_events(model)
        if others := [str(file) for file in model.files if file not in titles]:
            print(f"also read: {', '.join(others)}")


def _read(files: list[Path]) -> "tuple[Model, Sequence[Slot]]":
    """The plain automata that the other commands work on, or else the model as it is drawn."""
    from bridge.tools.supervise.extensions import joint_extension
    from bridge.tools.supervise.model_files import load, load_extended
    from bridge.tools.supervise.routes import flattening_failure
    from importers.merge import merge

    try:
        return load(files), ()
    except InputError as error:
        loaded = [load_extended(file) for file in files]
        model, extension = merge([model for model, _ in loaded]), joint_extension(loaded)
        if not extension:
            raise
        note = (
            f"{flattening_failure(error)}, so its automata are shown as they are drawn, without their "
            "guards; `supervise` takes it as it is"
        )
    model = replace(model, notes=(*model.notes, note))
    return model, extension.variables


def _print_variables(variables: "Sequence[Slot]") -> None:
    if variables:
        shown = [f"{_shown(each.name)} ({each.size:,} values)" for each in variables[:_MOST_EVENTS_SHOWN]]
        more = len(variables) - len(shown)
        print(f"\nvariables: {', '.join(shown)}" + (f" and {more} more (--json lists all)" if more else ""))


def _counts(automaton: "Automaton") -> dict[str, object]:
    return {
        "name": automaton.name,
        "role": automaton.role,
        "states": automaton.size,
        "transitions": automaton.transition_count,
        "marked": int(automaton.marked.sum()),
        "forbidden": int(automaton.forbidden.sum()),
        "initial": len(automaton.initial_states),
        "events": len(automaton.alphabet),
        "deterministic": automaton.nondeterminism is None,
    }


def _print_automata(model: "Model") -> None:
    columns = ["name", "role", "states", "transitions", "marked", "events"]
    if any(automaton.forbidden.any() for automaton in model.automata):
        columns.append("forbidden")
    rows = [["automaton", *columns[1:]]]
    rows += [[_shown(str(counts[key])) for key in columns] for counts in map(_counts, model.automata)]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    alignments = "<<" + ">" * (len(columns) - 2)
    for row in rows:
        print("  ".join(f"{c:{side}{width}}" for c, side, width in zip(row, alignments, widths, strict=True)))
    for automaton in model.automata:
        if automaton.nondeterminism is not None:
            print(f"{automaton.name!r} is nondeterministic: {automaton.nondeterminism}")
        elif automaton.size and automaton.is_empty:
            print(f"{automaton.name!r} has no initial state")


def _print_events(model: "Model") -> None:
    groups = {
        "controllable": [event.name for event in model.events if event.controllable],
        "uncontrollable": [event.name for event in model.events if not event.controllable],
        "unobservable": [event.name for event in model.events if not event.observable],
    }
    print()
    for title, names in groups.items():
        listed = ", ".join(map(_shown, names[:_MOST_EVENTS_SHOWN])) or "none"
        more = len(names) - _MOST_EVENTS_SHOWN
        print(f"{title}: {listed}" + (f" and {more} more (--json lists all)" if more > 0 else ""))


def _shown(name: str) -> str:
    """A name must not steer the terminal, nor pass for two."""
    return name if name and name.isprintable() and ", " not in name else repr(name)
