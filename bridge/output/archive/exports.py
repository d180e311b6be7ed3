"""The `supremica/` and `tct/` folders: a run's automata as those tools read them."""

import math
import shutil
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from bridge.automata import Automaton, Budget, LazyNames, Model
from bridge.common.errors import InputError, StateLimitError, TimeLimitError
from bridge.common.files.interrupts import within_time_limit
from bridge.common.files.tables import LABEL_TABLE
from bridge.output.archive.layout import files_in
from bridge.problem.components import Components
from bridge.problem.results.result import Result
from exporters import write_model

MOST_TRANSITIONS = 25_000
"""A larger automaton is exported only on request: it would take longer to write than the run to make."""
_ROOM_FOR_RESULTS = 4
"""The solution and Step 9 are what a lab goes on with, so they may be this many times as large."""


def write_exports(result: Result, folder: Path, everything: bool) -> list[str]:
    """Returns a note for whatever was left out."""
    exports = _Exports(math.inf if everything else MOST_TRANSITIONS)
    tct = _TctFolders(folder / "tct", result)
    notes: list[str] = []
    finished: list[str] = []
    try:
        with within_time_limit("exporting"):
            for model in map(_with_names_made, exports.models(result)):
                write_model(model, folder / "supremica" / f"{model.name}.wmod")
                write_model(model, folder / "supremica" / f"{model.name}.xml", "supremica")
                notes += tct.write(model)
                finished = files_in(folder)
    except TimeLimitError:
        _remove_all_but(finished, folder)
        notes.append("the time limit came before all was exported to supremica/ and tct/; raise --time-limit")
    if exports.left_out:
        remedy = "raise --max-states" if everything else "--export-all writes them"
        notes.append(f"too large to export: {', '.join(exports.left_out)}; {remedy}")
    return notes


def _with_names_made(model: Model) -> Model:
    """Four formats are written, and each would otherwise make the states' names anew."""
    named = (
        replace(each, states=LazyNames(each.size, [*each.states].__getitem__)) for each in model.automata
    )
    return replace(model, automata=tuple(named))


def _remove_all_but(names: Collection[str], folder: Path) -> None:
    for exports in (folder / "supremica", folder / "tct"):
        for path in sorted([exports, *exports.rglob("*")] if exports.is_dir() else [], reverse=True):
            if path.is_dir() and not any(path.iterdir()):
                path.rmdir()
            elif path.is_file() and path.relative_to(folder).as_posix() not in names:
                path.unlink()


class _TctFolders:
    """One label for each event throughout, so that the files of all folders can be combined.

    A label is odd if the supervisor may disable it. Only Step 5 also controls the events of the mask and the
    edit function. They have other labels there, and so it gets a copy of the solution.
    """

    def __init__(self, root: Path, result: Result) -> None:
        self._root = root
        self._labels = b""
        self._tasks = {
            name: {event.name: event for event in task.events} for name, task in result.tasks.items()
        }

    def write(self, model: Model) -> Iterator[str]:
        """Gives a note for each folder that could not be written."""
        tasks_by_folder = {model.name: model.name if model.name in self._tasks else "step9"}
        if model.name == "solution" and "step5" in self._tasks:
            tasks_by_folder["step5-solution"] = "step5"
        for name, task in tasks_by_folder.items():
            flagged = self._tasks.get(task, {})
            events = tuple(flagged.get(event.name, event) for event in model.events)
            try:
                self._write(replace(model, events=events), self._root / name)
            except InputError as error:
                shutil.rmtree(self._root / name, ignore_errors=True)
                yield f"tct/{name} could not be written: {error.cause}"

    def _write(self, model: Model, place: Path) -> None:
        place.mkdir(parents=True)
        table = place / LABEL_TABLE
        if self._labels:
            table.write_bytes(self._labels)
        for kind in ("des", "ads"):
            write_model(model, place, kind)
        if table.exists():
            self._labels = table.read_bytes()


class _Exports:
    def __init__(self, most_transitions: float) -> None:
        self._most = most_transitions
        self.left_out: list[str] = []

    def models(self, result: Result) -> Iterator[Model]:
        """Those that matter most come first, in case the time runs out."""
        yield from (model for model in result.modules if self._fit(model.name, model.automata))
        components = result.components
        if components is None:
            return
        for name, solution in (("solution", result.solution), ("reduced", result.reduced)):
            if solution is not None and self._fit(
                name, (model := solution.as_model(components.alphabet)).automata
            ):
                yield replace(model, name=name)
        for name, task in result.tasks.items():
            if self._fit(name, [task.plant]):
                yield Model(task.events, task.as_languages(), name)
        events = components.alphabet.as_events()
        is_whole = components.plant.view.is_whole
        if not is_whole and self._most < math.inf:
            self.left_out.append("components")
        elif not is_whole or self._fit("components", [components.problem.plant], len(events)):
            is_partial = components.alphabet.is_partial
            yield Model(
                events, tuple(self._components(components)), "components", only_listed_commands=is_partial
            )

    def _fit(self, name: str, automata: Iterable[Automaton], event_count: int = 0) -> bool:
        # Some twenty rows of the small components hold every event.
        most = self._most * (_ROOM_FOR_RESULTS if name in ("solution", "reduced", "step9") else 1)
        fits = max(20 * event_count, *(each.transition_count for each in automata)) <= most
        if not fits:
            self.left_out.append(name)
        return fits

    def _components(self, used: Components) -> Iterator[Automaton]:
        """Built afresh: the run's time may be up, and MC and I may be far larger than the parts it met."""
        fresh = Components(used.problem, Budget(max_states=used.budget.max_states))
        fresh = fresh.over(used.alphabet.commands if used.alphabet.is_partial else None)
        # These three have a transition for most events at every state.
        limit = Budget(max_states=int(min(used.budget.max_states, 2 * self._most / len(used.alphabet.names))))

        builders: dict[str, Callable[[], Automaton]] = {
            "G": lambda: fresh.plant.relabelled(
                Budget(max_states=int(min(used.budget.max_states, self._most)))
            ),
            "CE": lambda: fresh.command_execution,
            "MC": lambda: fresh.mask_constraints(limit),
            "EC": lambda: fresh.edit_constraints,
            "SC": lambda: fresh.supervisor_constraints,
            "Iw": lambda: fresh.weak_intruder.automaton(limit),
            "I": lambda: fresh.intruder.automaton(limit),
        }
        for name, build in builders.items():
            try:
                yield build()
            except StateLimitError:
                self.left_out.append(name)
        yield from fresh.sensor_constraints
