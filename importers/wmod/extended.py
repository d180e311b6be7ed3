"""A model with its variables, guards and actions as they were written, and not flattened."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from bridge.automata import Automaton, Model
from bridge.common.files.interrupts import within_time_limit
from importers import read_model
from importers.detect import format_of
from importers.name_table import restore
from importers.wmod import naming_the_file
from importers.wmod.graph import Component, Edge, read_component
from importers.wmod.instantiate import Instantiation
from importers.wmod.slots import Slot, variable_slot
from importers.wmod.terms import Domain


@dataclass(frozen=True, eq=False)
class Extension:
    """What extended automata have beyond their drawings.

    `edges` holds every edge of each automaton that has a guard or an action on some edge.
    """

    variables: Sequence[Slot] = ()
    edges: Mapping[str, Sequence[Edge]] = field(default_factory=dict)
    module: Instantiation | None = None
    """The parsed file, with the modules that it instantiates."""

    def __bool__(self) -> bool:
        return bool(self.variables or self.edges)

    def edges_of(self, automaton: Automaton) -> Sequence[Edge]:
        return self.edges.get(automaton.name) or [
            Edge(source, automaton.alphabet[label], target, ())
            for source, label, target in automaton.numbered_transitions()
        ]

    def names_in(self, automaton: Automaton) -> set[str]:
        """The variables and automata that its guards and actions mention."""
        edges = self.edges.get(automaton.name, ())
        return {name for edge in edges for condition in edge.conditions for name in condition.names}

    def names_with(self, automata: Sequence[Automaton]) -> list[str]:
        """The names of these automata and of the variables."""
        return [each.name for each in automata] + [each.name for each in self.variables]

    def domains(self, automata: Sequence[Automaton]) -> dict[str, Domain]:
        """The states of these automata and the values of the variables, by name."""
        states = {automaton.name: Domain(automaton.states) for automaton in automata}
        return states | {variable.name: variable.domain for variable in self.variables}


def read_extended(path: str | PathLike[str]) -> tuple[Model, Extension]:
    """A model file of any format: its automata as they are drawn, and the rest. Only a .wmod has a rest."""
    path = Path(path)
    found = format_of(path)
    if found.module != "wmod":
        return read_model(path), Extension()
    with within_time_limit(f"reading {path}"), naming_the_file(path):
        module = Instantiation(path)
        components = [read_component(declaration) for declaration in module.automata]
        variables = [variable_slot(declaration) for declaration in module.variables]
        drawn = Model(
            tuple(module.whole.events.values()),
            tuple(component.automaton for component in components),
            module.modules[path].get("Name", path.stem),
            tuple(module.whole.notes),
            tuple(module.modules),
        )
        model = restore(drawn, path, found)
    edges = {
        restored.name: _with_events_of(restored, component)
        for component, restored in zip(components, model.automata, strict=True)
        if component.guarded_edges
    }
    return model, Extension(variables, edges, module)


def _with_events_of(restored: Automaton, component: Component) -> list[Edge]:
    """A table of names beside the file may have renamed the events."""
    names = dict(zip(component.automaton.alphabet, restored.alphabet, strict=True))
    return [edge._replace(event=names[edge.event]) for edge in component.guarded_edges]
