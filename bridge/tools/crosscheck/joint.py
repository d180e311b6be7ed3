"""Results that are more than one automaton: a model with guards, or supervisors that act together."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from bridge.automata import Automaton, Budget, Model, keep_transitions, product
from bridge.common.errors import InputError, StateLimitError
from bridge.common.errors.phrases import quoted
from bridge.common.files.tables import LABEL_TABLE, NAME_TABLE_SUFFIX
from bridge.tools.supervise.extensions import joint_extension
from bridge.tools.supervise.model_files import holds_our_guards
from bridge.tools.supervise.modular import NAME_PREFIX
from importers import read_models
from importers.detect import format_of
from importers.merge import merge
from importers.name_table import is_restored
from importers.wmod.extended import Extension, read_extended

_MOST_NAMED = 5


@dataclass(frozen=True, eq=False)
class Brought:
    """One result of the user's, in one file or several, with its automata as they are drawn."""

    source: str
    files: tuple[Path, ...]
    model: Model
    extension: Extension

    @property
    def is_joint(self) -> bool:
        """Whether all its automata act together. Otherwise one of them is the supervisor by itself."""
        supervisors = [each for each in self.model.automata if each.role == "supervisor"]
        if len(self.files) > 1 or self.extension or len(supervisors) > 1:
            return True
        # Our guards rely on the requirements beside them, even where no event has needed a guard.
        return holds_our_guards(self.files[0])

    @property
    def disables_absent_events(self) -> bool:
        """So does TCT's one supervisor, unless our table of names gives its alphabet."""
        return not self.is_joint and format_of(self.files[0]).tct and not is_restored(self.model)

    def require_events_of(self, events: Iterable[str], whose: str) -> None:
        known = set(events)
        used = dict.fromkeys(event for each in self.model.automata for event in each.alphabet)
        if strangers := [event for event in used if event not in known]:
            cause = f"{whose} has no event {quoted(strangers, _MOST_NAMED)}"
            raise InputError(f"this is a supervisor of something else: {cause}", self.source)

    def with_plant(self, plant: Automaton, budget: Budget) -> Automaton:
        """What the plant does under all the automata, as one automaton."""
        try:
            automata = read_models(self.files).automata if self.extension else self.model.automata
        except InputError as error:
            # The files have been read once already, so only flattening can have failed.
            raise StateLimitError(str(error), self.source) from None
        free = replace(plant, forbidden=plant.forbidden & False)
        return product([free, *map(acting, automata)], "the closed loop", budget=budget)


def acting(automaton: Automaton) -> Automaton:
    """Unless told to purge, Supremica keeps the removed states of a supervisor, as forbidden ones."""
    if automaton.role == "supervisor" and automaton.forbidden.any():
        starts = tuple(state for state in automaton.initial_states if not automaton.forbidden[state])
        automaton = replace(
            keep_transitions(automaton, ~automaton.forbidden[automaton.targets]), initial_states=starts
        )
    return replace(automaton, forbidden=automaton.forbidden & False)


def read_results(paths: Iterable[Path], *, together: bool = False) -> list[Brought]:
    """A folder is one result. So are all the files with `together`, and the files that `--modular` wrote."""
    results = [_joined(_files_in(path), str(path)) if path.is_dir() else _read(path) for path in paths]
    parts = [each for each in results if together or _is_local_supervisor(each)]
    if len(parts) < 2:
        return results
    joint = _joined(parts, " + ".join(each.source for each in parts))
    return [joint if each is parts[0] else each for each in results if each is parts[0] or each not in parts]


def _is_local_supervisor(result: Brought) -> bool:
    automata = result.model.automata
    return (
        len(automata) == 1 and automata[0].role == "supervisor" and automata[0].name.startswith(NAME_PREFIX)
    )


def _read(path: Path) -> Brought:
    if path.suffix.lower() in (".dat", ".pdt"):
        raise InputError("this is control data, which lists only disabled events; give the .DES file", path)
    return Brought(str(path), (path,), *read_extended(path))


def _files_in(folder: Path) -> list[Brought]:
    def is_model(file: Path) -> bool:
        name = file.name.lower()
        is_table = name.endswith(NAME_TABLE_SUFFIX) or name == LABEL_TABLE.lower()
        return file.is_file() and not is_table and not name.startswith(".")

    if files := sorted(filter(is_model, folder.iterdir())):
        return list(map(_read, files))
    raise InputError("this folder holds no supervisor", folder)


def _joined(parts: Sequence[Brought], source: str) -> Brought:
    loaded = [(each.model, each.extension) for each in parts]
    files = tuple(file for each in parts for file in each.files)
    return Brought(source, files, merge([model for model, _ in loaded]), joint_extension(loaded))
