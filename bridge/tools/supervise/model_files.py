"""Model files as the commands take them: several at once, a problem's plant, or just some automata."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from bridge.automata import DEFAULT_BUDGET, Budget, Model
from bridge.common.errors import InputError
from bridge.common.errors.phrases import quoted
from bridge.tools.supervise.problem_model import PlantForm, problem_model
from importers import read_model
from importers.detect import format_of, without_tables
from importers.merge import merge
from importers.wmod.extended import Extension, read_extended

# Supremica drops comments when it saves, so a file with this one holds no work of the user's.
GUARDS_REMARK = "<!-- Written by desbridge supervise: the model, and its supervisor as guards. -->"


def load(paths: Sequence[Path], budget: Budget = DEFAULT_BUDGET) -> Model:
    return merge([load_one(path, budget) for path in without_tables(paths)])


def load_one(path: Path, budget: Budget = DEFAULT_BUDGET, form: PlantForm = "whole") -> Model:
    if not is_problem(path):
        return read_model(path)
    return problem_model(path, budget, form)


def load_extended(
    path: Path, budget: Budget = DEFAULT_BUDGET, form: PlantForm = "whole"
) -> tuple[Model, Extension]:
    """Like `load_one`, but a module's variables, guards and actions are not flattened."""
    return (problem_model(path, budget, form), Extension()) if is_problem(path) else read_extended(path)


def holds_our_guards(path: Path) -> bool:
    """Whether `supervise` wrote the file as a model with guards."""
    with path.open("rb") as file:
        return GUARDS_REMARK.encode() in file.read(4 * len(GUARDS_REMARK))


def format_title(path: Path) -> str:
    return "desbridge problem" if is_problem(path) else format_of(path).title


def pick(model: Model, names: Collection[str]) -> Model:
    """The named automata, without the events that only others have. No names stands for all automata."""
    if not names:
        return model
    chosen = tuple(map(model.automaton, dict.fromkeys(names)))
    dropped = {event for automaton in model.automata for event in automaton.alphabet}
    dropped.difference_update(*(automaton.alphabet for automaton in chosen))
    events = tuple(event for event in model.events if event.name not in dropped)
    return replace(model, events=events, automata=chosen)


def pick_in_both(first: Model, second: Model, names: Collection[str]) -> tuple[Model, Model]:
    """Each model gives those of the names that it has. A model of one automaton is always kept."""
    known = dict.fromkeys(automaton.name for automaton in first.automata + second.automata)
    for name in names:
        if name not in known:
            raise InputError(f"no automaton is named {name!r}; the files have {quoted(known)}")

    def part(model: Model) -> Model:
        own = {automaton.name for automaton in model.automata}
        if len(own) == 1 or not names:
            return model
        picked = pick(model, [name for name in names if name in own] or names)
        # Events that the file merely declares have no bearing on the automata that were picked.
        used = {event for automaton in picked.automata for event in automaton.alphabet}
        return replace(picked, events=tuple(event for event in picked.events if event.name in used))

    return part(first), part(second)


def is_problem(path: Path) -> bool:
    return path.suffix.lower() == ".toml"
