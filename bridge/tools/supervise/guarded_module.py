"""Writes a model with its supervisor as one more automaton, whose self-loops carry the guards.

A Waters module is copied as its author wrote it, with its loops, constants and drawings. Any other model is
written as a new module.
"""

import filecmp
import re
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from copy import deepcopy
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from lxml import etree

from bridge.automata import Event, Model
from bridge.common.errors import InputError
from bridge.common.errors.phrases import counted
from bridge.common.files.interrupts import within_time_limit
from bridge.common.files.placing import move_all, scratch_in, unwritable
from bridge.common.files.tables import model_format, table_path
from bridge.diagrams.formulas import Among
from bridge.tools.supervise.extended_problem import ExtendedProblem
from bridge.tools.supervise.guard_terms import chained, term_of
from bridge.tools.supervise.guarded import GuardedSupervision
from bridge.tools.supervise.model_files import GUARDS_REMARK
from bridge.tools.supervise.module_xml import ModuleWriter
from exporters import Written, wmod
from exporters.capacity import identifier, respelt
from exporters.name_table import write_table
from exporters.xml_text import DECLARATION
from importers.safe_xml import Element, read_xml
from importers.wmod.instantiate import Instantiation
from importers.wmod.scope import ACCEPTING, FORBIDDEN
from importers.wmod.slots import Slot
from importers.wmod.terms import Operation, Reference, Term

# For each event, the guards of its edges. It may happen if one of them holds.
_Guards: TypeAlias = Mapping[str, list[Term]]

_COMPONENTS = ("{*}SimpleComponent", "{*}VariableComponent", "{*}Instance")
_IDENTIFIER = re.compile(r"[A-Za-z_:][A-Za-z0-9_:]*")


def write_guards(found: GuardedSupervision, path: str | PathLike[str], *, replace: bool = True) -> Written:
    """Write the module to `path`, and beside it the modules that it instantiates or a table of its events.

    Without `replace`, no file other than `path` and its table is overwritten.
    """
    path, module = Path(path), found.problem.extension.module
    guards, too_long = found.edges()
    try:
        with scratch_in(path.parent) as stage:
            with within_time_limit(f"writing {path.name}"):
                states = None if module is None else _state_spellings(found.problem, module, guards)
                if module is None or states is None:
                    _write_new(found.problem, guards, stage / path.name)
                else:
                    _write_copy(module, guards, states, stage / path.name, path)
            files = _move_in(stage, path, replace)

    except OSError as error:
        raise unwritable(error, path) from None
    return Written(files, tuple(_notes(path, too_long, states or {})))


def _notes(path: Path, too_long: str | None, states: Mapping[str, str]) -> Iterator[str]:
    if states:
        old, new = next(iter(states.items()))
        more = f"; {counted(len(states) - 1, 'more state')} had to be renamed too" if len(states) > 1 else ""
        yield f"Waters allows no state named {old!r} beside guards, so in {path.name} it is {new!r}{more}"
    if too_long is not None:
        yield (
            f"the guard of {too_long!r} has so many cases that Waters is unlikely to compile {path.name} in "
            "any reasonable time"
        )


def _state_spellings(
    problem: ExtendedProblem, module: Instantiation, guards: _Guards
) -> dict[str, str] | None:
    """New names for the states that Waters would take for a number, or for something else of that name.

    It refuses such a state in any automaton, once the module has a guard. None if a copy cannot rename one.
    """
    if not any(guards.values()):
        return {}
    others = _declared(module.modules.values(), *_COMPONENTS, "{*}ConstantAlias")
    states = {state for automaton in problem.automata for state in automaton.states}
    unfit = {state for state in states if state in others or not _IDENTIFIER.fullmatch(state)}
    # The user's own guards, and the modules that are instantiated, have to stay as they are.
    fixed = {name for automaton in problem.automata for name in problem.extension.names_in(automaton)}
    fixed |= {each.name for each in module.automata if each.scope.prefix}
    domains = [module.whole.domains[name] for name in fixed]
    if any(domain.place_of(state) is not None for domain in domains for state in unfit):
        return None
    return _spellings(sorted(unfit), apart_from=others | module.whole.atoms)


def _declared(roots: Iterable[Element], *tags: str) -> set[str]:
    """The names without an index that such elements declare, by an attribute or by their first child."""
    elements = (each for root in roots for each in root.iter(*tags))
    named = (each if "Name" in each.attrib else each.find("{*}SimpleIdentifier") for each in elements)
    return {each.get("Name", "") for each in named if each is not None}


def _write_copy(
    module: Instantiation, guards: _Guards, states: Mapping[str, str], staged: Path, path: Path
) -> None:
    (_, original), *instantiated = module.modules.items()
    root = deepcopy(original)
    # The guards were found without the saved supervisors, and with the properties as requirements.
    for component in list(root.iter("{*}SimpleComponent")):
        kind = component.get("Kind", "").strip().upper()
        if kind == "SUPERVISOR":
            _remove(component)
        elif kind == "PROPERTY":
            component.set("Kind", "SPEC")
    for part in root.iter("{*}SimpleNode", "{*}GroupNode", "{*}NodeRef", "{*}Edge") if states else ():
        for key in {"Name", "Source", "Target"}.intersection(part.attrib):
            part.set(key, states.get(part.attrib[key], part.attrib[key]))
    roots = [root, *(tree for _, tree in instantiated)]
    plain = _declared(roots, *_COMPONENTS, "{*}EventDecl")
    taken = {each.get("Name", "") for tree in roots for each in tree.iter()}
    _save(ModuleWriter(root, plain, module.whole.instances, values=states), guards, taken, staged)
    for source, _ in instantiated:
        if source.name.casefold() == path.name.casefold():
            raise InputError("the model instantiates a module of this name; choose another name", path)
        if not path.parent.samefile(source.parent):
            shutil.copyfile(source, staged.with_name(source.name))


def _remove(element: Element) -> None:
    """A loop or a list that is left empty goes too, as Waters' schema demands."""
    while (parent := element.getparent()) is not None:
        parent.remove(element)
        if len(parent) and not str(element.tag).endswith("ComponentList"):
            return
        element = parent


def _write_new(problem: ExtendedProblem, guards: _Guards, staged: Path) -> None:
    extension, declared = problem.extension, problem.drawn.events
    domains = extension.domains(problem.automata)
    events = _spellings([event.name for event in declared])
    names = _spellings(list(domains))
    atoms = {value: None for each in domains.values() if not each.is_numeric for value in each.values}
    values = _spellings(list(map(str, atoms)), apart_from=set(names.values()))
    automata = tuple(
        replace(
            automaton,
            name=names[automaton.name],
            role="plant" if automaton in problem.drawn.plants else "requirement",
            alphabet=tuple(map(events.__getitem__, automaton.alphabet)),
            states=tuple(map(values.__getitem__, automaton.states)),
        )
        for automaton in problem.automata
    )
    spelt = tuple(Event(events[each.name], each.controllable, each.observable) for each in declared)
    wmod.write(Model(spelt, automata, identifier(staged.stem)), staged)

    root = read_xml(staged)
    writer = ModuleWriter(root, (), names=names, values=values)
    graphs = root.findall("{*}ComponentList/{*}SimpleComponent/{*}Graph")
    for own, written, graph in zip(problem.automata, automata, graphs, strict=True):
        if edges := extension.edges.get(own.name):
            states = written.states
            graph[-1] = writer.edges(
                (states[source], events[event], states[target], tuple(each.term for each in conditions))
                for source, event, target, conditions in edges
            )
    root[-1].extend(_variable(writer, variable) for variable in extension.variables)
    needs_forbidden = any(FORBIDDEN in variable.markings for variable in extension.variables)
    if needs_forbidden and not any(each.get("Name") == FORBIDDEN for each in root[0]):
        root[0].append(writer.element("EventDecl", Kind="PROPOSITION", Name=FORBIDDEN))
    _save(
        writer, {events[e]: guard for e, guard in guards.items()}, {*names.values(), *values.values()}, staged
    )
    if spelt != declared:
        listed = [{"written": events[event.name], **vars(event)} for event in declared]
        table = {"format": model_format(False), "name": staged.stem, "events": listed, "automata": []}
        write_table(table, staged, binary=False)


def _spellings(names: list[str], apart_from: Collection[str] = ()) -> dict[str, str]:
    """Waters' identifiers. It cannot tell a state from an automaton of the same name."""
    spelt = list(respelt(names, identifier))
    taken = {*spelt, *apart_from}
    for at, name in enumerate(spelt):
        if name in apart_from:
            spelt[at] = _free(name, taken)
            taken.add(spelt[at])
    return dict(zip(names, spelt, strict=True))


def _free(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name


def _variable(writer: ModuleWriter, variable: Slot) -> Element:
    def unprimed(term: Term) -> Term:
        if isinstance(term, Operation):
            return Operation(term.symbol, tuple(map(unprimed, term.operands)))
        return replace(term, primed=False) if isinstance(term, Reference) else term

    starts = Among.of(variable.name, variable.initial)
    markings = {
        proposition: chained("|", [unprimed(each.term) for each in variable.markings[proposition]])
        for proposition in (ACCEPTING, FORBIDDEN)
        if proposition in variable.markings
    }
    initial = term_of(starts, {variable.name: variable.domain})
    return writer.variable(variable.name, variable.domain, initial, markings)


def _save(writer: ModuleWriter, guards: _Guards, taken: Collection[str], staged: Path) -> None:
    root, element = writer.root, writer.element
    name, state = _free("supervisor", taken), _free("guards", taken)
    is_marking = ACCEPTING in _declared([root], "{*}EventDecl")
    marks = [element("EventList", writer.identifier(ACCEPTING))] if is_marking else []
    graph = [
        # An event that is never allowed is a blocked event, since Waters has no guard "false".
        writer.labels(event for event, own in guards.items() if not own),
        element("NodeList", element("SimpleNode", *marks, Initial="true", Name=state)),
        writer.edges((state, event, state, (guard,)) for event, own in guards.items() for guard in own),
    ]
    supervisor = element(
        "SimpleComponent", element("Graph", *filter(len, graph)), Kind="SUPERVISOR", Name=name
    )
    etree.indent(supervisor, space="")
    supervisor.tail = "\n"
    root.findall("{*}ComponentList")[-1].append(supervisor)
    text = etree.tostring(root, encoding="unicode")
    staged.write_text(f"{DECLARATION}{GUARDS_REMARK}\n{text}\n", encoding="utf-8", newline="\n")


def _move_in(stage: Path, path: Path, may_replace: bool) -> tuple[Path, ...]:
    own = (path, table_path(path))
    new = [path, *sorted(path.with_name(each.name) for each in stage.iterdir() if each.name != path.name)]
    for file in new:
        if file.exists() and not file.is_file():
            raise InputError("this is not an ordinary file, so it is left alone", file)
        is_other = (
            file not in own and file.exists() and not filecmp.cmp(stage / file.name, file, shallow=False)
        )
        if is_other and not may_replace:
            raise InputError("the file exists; add --force to replace it", file)
    earlier = [file for file in dict.fromkeys([*new, *own]) if file.is_file()]
    backups = [(file, stage / stage.name / file.name) for file in earlier]
    move_all([*backups, *((stage / file.name, file) for file in new)])
    return tuple(new)
