"""The `supremica/` and `tct/` folders: a run's automata as those tools read them."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from bridge.automata import Automaton, Budget, Model
from bridge.components import Components, Intruder
from bridge.errors import InputError, LimitError
from bridge.results.result import Result
from exporters import write_model

MOST_TRANSITIONS = 25_000
"""A larger automaton is exported only on request: it would take longer to write than the run to make."""


def write_exports(result: Result, folder: Path, everything: bool) -> list[str]:
    """Returns a note for whatever was left out."""
    notes: list[str] = []
    exports = _Exports(math.inf if everything else MOST_TRANSITIONS)
    for model in exports.models(result):
        write_model(model, folder / "supremica" / f"{model.name}.wmod")
        write_model(model, folder / "supremica" / f"{model.name}.xml", "supremica")
        # Which events are controllable, and so their labels, differs from model to model.
        place = folder / "tct" / model.name
        place.mkdir(parents=True)
        try:
            for kind in ("des", "ads"):
                write_model(model, place, kind)
        except InputError as error:
            notes.append(f"tct/{model.name} could not be written: {error.cause}")
    if exports.left_out:
        remedy = "raise --max-states" if everything else "--export-all writes them"
        notes.append(f"too large to export: {', '.join(exports.left_out)}; {remedy}")
    return notes


class _Exports:
    def __init__(self, most_transitions: float) -> None:
        self._most = most_transitions
        self.left_out: list[str] = []

    def models(self, result: Result) -> Iterator[Model]:
        components = result.components
        if components is None:
            return
        events = components.alphabet.as_events()
        if self._fit("components", [components.problem.plant], len(events)):
            yield Model(events, tuple(self._components(components)), "components")
        for name, task in result.tasks.items():
            if self._fit(name, [task.plant]):
                yield Model(task.events, task.as_languages(), name)
        for name, solution in (("solution", result.solution), ("reduced", result.reduced)):
            if solution is not None and self._fit(
                name, (model := solution.as_model(components.alphabet)).automata
            ):
                yield replace(model, name=name)

    def _fit(self, name: str, automata: Iterable[Automaton], event_count: int = 0) -> bool:
        # Some twenty rows of the small components hold every event.
        fits = max(20 * event_count, *(each.transition_count for each in automata)) <= self._most
        if not fits:
            self.left_out.append(name)
        return fits

    def _components(self, used: Components) -> Iterator[Automaton]:
        """Built afresh: the run's time may be up, and MC and I may be far larger than the parts it met."""
        fresh = Components(used.problem, Budget(max_states=used.budget.max_states))
        # These three have a transition for most events at every state.
        limit = Budget(max_states=int(min(used.budget.max_states, 2 * self._most / len(used.alphabet.names))))

        def intruder(name: str, whole: Intruder) -> Automaton:
            limit.check_size(name, used.estimates_met(name))
            return whole.automaton(limit)

        builders: dict[str, Callable[[], Automaton]] = {
            "G": lambda: fresh.plant.automaton,
            "CE": lambda: fresh.command_execution,
            "MC": lambda: fresh.mask_constraints(limit),
            "EC": lambda: fresh.edit_constraints,
            "SC": lambda: fresh.supervisor_constraints,
            "Iw": lambda: intruder("Iw", fresh.weak_intruder),
            "I": lambda: intruder("I", fresh.intruder),
        }
        for name, build in builders.items():
            try:
                yield build()
            except LimitError:
                self.left_out.append(name)
        yield from fresh.sensor_constraints
