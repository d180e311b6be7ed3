"""TCT as an engine: `supscop`, and a route through `supcon` for when that is wrong."""

import importlib.util
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

from bridge.automata import Automaton, Model
from bridge.common.errors import EngineError, InputError
from bridge.tools.engines.check import Judge
from bridge.tools.engines.observed import ObservedTask
from bridge.tools.engines.settings import EngineSettings
from bridge.tools.engines.task import Task
from bridge.tools.engines.tool import Tool, TooLargeError, exported
from bridge.tools.engines.workspace import Workspace
from exporters import pitct_des as pitct_writer
from exporters.tct_labels import PITCT, assign_labels, labels_fit
from importers import pitct_des as pitct_reader
from importers.tct import with_event_names

TctOperation: TypeAlias = Literal["supscop", "supcon"]

# To compose two automata TCT makes two tables of 8 bytes for every pair of states, reachable or not.
_BYTES_PER_PAIR = 16
# Many times what `supscop` usually takes. Where it takes longer, the safe route tends to be far quicker.
_PATIENCE_SECONDS = 2
_PATIENCE_PER_PAIR = 5e-7


def megabytes_needed(plant: Automaton, requirement: Automaton) -> float:
    return _BYTES_PER_PAIR * plant.size * requirement.size / 2**20


def arguments_of(operation: TctOperation, unobservable: Sequence[int], suffix: str = "") -> list[str]:
    """The lines of a parameter file. Note that `supscop` takes the specification first."""
    plant, specification, result = (name + suffix for name in ("PLANT", "SPEC", "SUP"))
    if operation == "supcon":
        return [plant, specification, result]
    return [specification, plant, result, *map(str, unobservable)]


@dataclass(frozen=True)
class Job:
    """One operation for TCT. `automata` goes by the names of their files, and `labels` by event."""

    operation: TctOperation
    automata: Mapping[str, Automaton]
    labels: Mapping[str, int]
    arguments: Sequence[str]


class Tct(Tool):
    """What PiTCT and classic TCT share: all but their files and how they are started."""

    safe_route = "TCT's supcon on the plant and its observer"
    highest_label: int

    @abstractmethod
    def call(self, job: Job, workspace: Workspace) -> Automaton:
        """Write the automata, run the operation, and read SUP, its events named by label."""

    def answer(self, task: Task, workspace: Workspace) -> Automaton:
        return self._synthesize("supscop", exported(task, workspace.budget), workspace)

    def patience(self, judge: Judge) -> float:
        """`supscop` repeats until two minimized automata match, which on rare small tasks they never do."""
        return round(_PATIENCE_SECONDS + _PATIENCE_PER_PAIR * judge.plant.size**2)

    def safe_answer(self, task: Task, workspace: Workspace) -> Automaton:
        """`supcon` never minimizes, which is where `supscop` errs, but it needs a fully observed task."""
        observed = ObservedTask(task, workspace.budget)
        return observed.solve(lambda present: self._synthesize("supcon", present.model(), workspace))

    def _synthesize(self, operation: TctOperation, model: Model, workspace: Workspace) -> Automaton:
        plant, requirement = model.automata
        if not labels_fit(model.events, self.highest_label):
            raise TooLargeError(f"has too few labels for {len(model.events):,} events; use --engine builtin")
        needed = megabytes_needed(plant, requirement)
        allowed = workspace.settings.call_megabytes
        if needed > allowed:
            raise TooLargeError(
                f"would need {needed:,.0f} MB for {plant.size:,} x {requirement.size:,} states, and may take "
                f"{allowed:,}; use --engine builtin, or raise --engine-memory"
            )
        labels = assign_labels(model.events, self.highest_label)
        legend = "".join(f"{label}\t{event}\n" for event, label in labels.items())
        (workspace.folder / "labels.txt").write_text(legend, encoding="utf-8", errors="backslashreplace")
        unobservable = sorted(labels[event.name] for event in model.events if not event.observable)
        job = Job(
            operation, {"PLANT": plant, "SPEC": requirement}, labels, arguments_of(operation, unobservable)
        )
        result = self.call(job, workspace)
        try:
            return with_event_names(result, labels)
        except InputError as error:
            raise EngineError(f"returned a label that it was not given ({error})") from error


class PiTct(Tct):
    """TCT's C core, from the `pitct` wheel."""

    label = "TCT"
    highest_label = PITCT

    def __init__(self, settings: EngineSettings) -> None:
        found = importlib.util.find_spec("pitct")
        if found is None or found.origin is None:
            raise EngineError(
                "PiTCT is not installed: pip install pitct (it may need a compiler), or use --engine builtin"
            )
        self._package = Path(found.origin).parent

    def describe(self) -> str:
        from importlib.metadata import version

        return f"PiTCT {version('pitct')}"

    def call(self, job: Job, workspace: Workspace) -> Automaton:
        folder = workspace.folder
        for name, automaton in job.automata.items():
            pitct_writer.write_labelled(automaton, job.labels, folder / f"{name}.DES")
        parameters = folder / f"{job.operation}.prm"
        parameters.write_text("\n".join([*job.arguments, ""]), encoding="ascii")
        (folder / "SUP.DES").unlink(missing_ok=True)
        number = {"supcon": "6", "supscop": "23"}[job.operation]
        workspace.run_child("run_pitct.py", str(self._package), number, parameters.name)
        return workspace.result(folder / "SUP.DES", pitct_reader.read)
