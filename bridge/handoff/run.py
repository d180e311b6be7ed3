"""The procedure in three sittings. Each one writes all of its files or none."""

from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from bridge.archive import require_free
from bridge.archive.folder import Stage, staged
from bridge.archive.layout import PROBLEM, checksum, files_in
from bridge.archive.writing import stage_run
from bridge.automata import Budget, Model
from bridge.decompose.method import SearchSettings
from bridge.decompose.pair import Pair
from bridge.engines import EngineSettings, Outcome, Task, solve
from bridge.errors import InputError, LimitError
from bridge.files.interrupts import past_the_time_limit
from bridge.handoff.kits import INSTRUCTIONS, REWRITTEN_BY_TOOLS, TOOLS, ToolName, write_kit
from bridge.handoff.receive import receive
from bridge.handoff.state import (
    FORMAT,
    STATE,
    HandoffState,
    read_state,
    require_complete,
    require_unchanged,
    write_state,
)
from bridge.problem import Problem, read_problem, write_problem
from bridge.results.result import Result
from bridge.synthesis.procedure import Candidate, Procedure
from exporters import write_model
from importers import read_model

_PAIR = "mask-and-edit.json"
_BUILTIN = EngineSettings("builtin")


@dataclass(frozen=True)
class Standing:
    """The step that the run waits for and how to do it, both None once the run is over."""

    waiting_for: int | None
    instructions: Path | None
    notes: tuple[str, ...] = ()
    result: Result | None = None
    """Given by the `resume` that ends the run."""


def export(
    problem: Problem,
    tool: ToolName,
    folder: str | PathLike[str],
    *,
    search: SearchSettings | None = None,
    budget: Budget | None = None,
    force: bool = False,
) -> Standing:
    """Do Steps 1 to 4, and write Step 5 for `tool`."""
    if tool not in TOOLS:
        raise InputError(f"there is no hand-off to {tool!r}; there are {', '.join(TOOLS)}")
    folder = Path(folder)
    require_free(folder, force, problem)
    procedure = Procedure(problem, search, budget)
    task = procedure.ensemble_task()
    with staged(folder, force, problem) as stage:
        write_problem(problem, stage.path)
        state: HandoffState = {
            "format": FORMAT,
            "problem": problem.name,
            "tool": tool,
            "method": procedure.search.method,
            "max_size": procedure.search.max_size,
            "effort": float(procedure.search.effort),
            "waiting_for": 5,
            "aliases": {},
            "found": None,
            "checksums": {},
            "written": [],
            "borrowed": [],
        }
        _hand_over(state, 5, task, stage, procedure.budget)
    return replace(standing(folder), notes=tuple(problem.notes))


def standing(folder: str | PathLike[str]) -> Standing:
    step = read_state(Path(folder))["waiting_for"]
    return Standing(step, None if step is None else Path(folder, f"step{step}", INSTRUCTIONS))


def resume(
    folder: str | PathLike[str],
    answer: str | PathLike[str] | EngineSettings,
    *,
    max_size: int | None = None,
    effort: float | None = None,
    budget: Budget | None = None,
) -> Standing:
    """Take the step that the run waits for from a file, or from an engine, and go on to the next.

    Raises InputError for a wrong file, EngineError for a wrong supervisor and LimitError if Step 6 ends
    undecided. The run can be resumed after each. `max_size` and `effort` replace those given to `export`.
    """
    folder, budget = Path(folder), budget or Budget()
    state = read_state(folder)
    if state["waiting_for"] is None:
        raise InputError("this run is finished; export the problem again to start another", folder)
    require_unchanged(state, folder)
    problem = read_problem(folder / PROBLEM, budget=budget)
    require_complete(folder, problem)
    require_free(folder, force=True)
    search = SearchSettings(
        state["method"],
        state["max_size"] if max_size is None else max_size,
        state["effort"] if effort is None else effort,
    )
    sitting = _Sitting(folder, state, Procedure(problem, search, budget), answer)
    return sitting.after_step_5() if state["waiting_for"] == 5 else sitting.after_step_9()


@dataclass(frozen=True)
class _Sitting:
    folder: Path
    state: HandoffState
    procedure: Procedure
    answer: str | PathLike[str] | EngineSettings

    def after_step_5(self) -> Standing:
        """Step 6 tries its candidates on the builtin engine, so the person gets only the one that is kept."""
        procedure, budget = self.procedure, self.procedure.budget
        accepted: list[Outcome] = []

        def solver(task: Task) -> Outcome:
            if accepted:
                return solve(task, _BUILTIN, budget)
            accepted.append(self._outcome(5, task))
            return accepted[0]

        result = procedure.run(solver)
        record = result.record
        if result.verdict == "impossible":
            return self._finish(result)
        if result.solution is None or record["search"] is None or record["behaviour"] is None:
            raise LimitError(f"{result.reason} Nothing was changed: resume again with the same file.")
        self.state["found"] = {
            "steps": [step for step in record["steps"] if step["step"] <= 6],
            "search": record["search"],
            "all_seeing": record["behaviour"]["all_seeing"],
            "notes": record["notes"],
            "seconds": record["seconds"],
        }
        pair = (result.solution.mask, result.solution.edit)
        # A search that used up its time has still earned its Step 9.
        with past_the_time_limit(), staged(self.folder, force=True, adding=True) as stage:
            write_model(Model(procedure.components.alphabet.as_events(), pair, "pair"), stage.path / _PAIR)
            _hand_over(self.state, 9, result.tasks["step9"], stage, replace(budget, time_limit=None))
        told = (*accepted[0].notes, *map(str, accepted[0].disagreements))
        return replace(standing(self.folder), notes=told)

    def after_step_9(self) -> Standing:
        procedure, found = self.procedure, self.state["found"]
        if found is None:
            raise InputError("it waits for Step 9 without a Step 6; export again", self.folder / STATE)
        ensemble_task = procedure.ensemble_task()
        procedure.journal.steps = {step["name"]: step for step in found["steps"]}
        procedure.journal.notes += found["notes"]
        saved = read_model(self.folder / _PAIR)
        pair = Pair(saved.automaton("mask"), saved.automaton("edit"))
        task = procedure.supervisor_task(pair)
        procedure.accept(Candidate(pair, True, found["search"]), task, self._outcome(9, task, ensemble_task))
        result = procedure.conclude()
        result.record["seconds"] = round(result.record["seconds"] + found["seconds"], 3)
        if result.record["behaviour"] is not None:
            result.record["behaviour"]["all_seeing"] = found["all_seeing"]
        return self._finish(result)

    def _outcome(self, step: int, task: Task, step_5: Task | None = None) -> Outcome:
        budget, aliases = self.procedure.budget, self.state["aliases"]
        if isinstance(self.answer, EngineSettings):
            return solve(task, self.answer, budget)
        earlier = None if step_5 is None else (step_5, aliases.get("5", {}))
        return receive(
            Path(self.answer), task, self.state["tool"], aliases.get(str(step), {}), budget, earlier
        )

    def _finish(self, result: Result) -> Standing:
        # A problem that gives no name was called after its file, which has since become problem.toml.
        result.record["problem"] = self.state["problem"]
        self.state["waiting_for"] = None
        with staged(self.folder, force=True, adding=True) as stage:
            result = stage_run(result, stage)
            write_state(self.state, stage)
        return Standing(None, None, result=result)


def _hand_over(state: HandoffState, step: int, task: Task, stage: Stage, budget: Budget) -> None:
    """What is in `stage` so far is what the step was made from."""
    state["checksums"] |= {name: checksum(stage.path / name) for name in files_in(stage.path)}
    kit = stage.path / f"step{step}"
    kit.mkdir()
    state["aliases"][str(step)] = write_kit(state["tool"], step, task, kit, budget)
    state["kit_checksums"] = state.get("kit_checksums", {}) | {
        f"{kit.name}/{name}": checksum(kit / name) for name in files_in(kit) if name not in REWRITTEN_BY_TOOLS
    }
    state["waiting_for"] = step
    state["written"] += files_in(stage.path)
    write_state(state, stage)
