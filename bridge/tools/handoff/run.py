"""A hand-off: one `export` and up to two calls of `resume`. Each writes all of its files or none."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from bridge.automata import Budget, Model
from bridge.common.errors import EngineError, InputError, LimitError
from bridge.common.files.interrupts import past_the_time_limit
from bridge.output.archive import require_free
from bridge.output.archive.folder import Stage, staged
from bridge.output.archive.layout import PROBLEM, checksum, files_in
from bridge.output.archive.writing import stage_run
from bridge.problem import Problem, read_problem, write_problem
from bridge.problem.components import Components
from bridge.problem.results.result import Result
from bridge.search.covers.cover import Pair
from bridge.search.modular.method import is_large, obstacle
from bridge.search.proposal import Proposal
from bridge.search.settings import SearchSettings
from bridge.search.synthesis.behaviour import Yardsticks
from bridge.search.synthesis.journal import Journal
from bridge.search.synthesis.procedure import Procedure
from bridge.tools.engines import EngineSettings, Outcome, Task, solve
from bridge.tools.handoff.kits import INSTRUCTIONS, REWRITTEN_BY_TOOLS, TOOLS, ToolName, write_kit
from bridge.tools.handoff.receive import receive
from bridge.tools.handoff.state import (
    FORMAT,
    FORMAT_WITH_CHOICE,
    STATE,
    HandoffState,
    read_state,
    require_complete,
    require_unchanged,
    write_state,
)
from exporters import write_model
from importers import read_model

_PAIR = "mask-and-edit.json"
_CHOICE = "choice"
_MOST_STATES_FOR_STEP_5 = 60_000
_USE_SYNTHESIZE = (
    "Run `desbridge synthesize --method modular` instead. It does every step itself, and writes Step 9 into "
    "the run folder as supremica/step9.wmod, which you can then solve in Supremica for comparison."
)
_BUILTIN = EngineSettings("builtin")


@dataclass(frozen=True)
class Standing:
    """Where a hand-off stands.

    `waiting_for` is 5 or 9, and `instructions` is the file that says how to do that step. Both are None once
    the run is over.
    """

    waiting_for: int | None
    instructions: Path | None
    notes: tuple[str, ...] = ()
    result: Result | None = None
    """The result of the run. Only the call that ends the run gives it."""


def export(
    problem: Problem,
    tool: ToolName,
    folder: str | PathLike[str],
    *,
    search: SearchSettings | None = None,
    budget: Budget | None = None,
    force: bool = False,
) -> Standing:
    """Start a hand-off by writing the files of Step 5 for `tool` into `folder`.

    If Step 5 is large and the method does not need it, this searches at once and writes Step 9 instead.
    Unlike `synthesize`, it never turns to the modular method, whose steps are too large to list. It raises
    LimitError for a plant that needs that method.
    """
    if tool not in TOOLS:
        raise InputError(f"there is no hand-off to {tool!r}; there are {', '.join(TOOLS)}")
    if search is not None and search.method == "modular":
        raise InputError(f"the modular method has no hand-off. {_USE_SYNTHESIZE}")
    folder = Path(folder)
    require_free(folder, force, problem)
    procedure = Procedure(problem, search, budget)
    settings = procedure.settings
    state: HandoffState = {
        "format": FORMAT,
        "problem": problem.name,
        "tool": tool,
        "method": settings.method,
        "max_size": settings.max_size,
        "effort": float(settings.effort),
        "waiting_for": 5,
        "aliases": {},
        "found": None,
        "checksums": {},
        "written": [],
        "borrowed": [],
    }
    with _advising_if_large(procedure):
        task = (
            procedure.ensemble_task()
            if settings.method == "paper"
            else procedure.optional_ensemble_task(_MOST_STATES_FOR_STEP_5)
        )
    if task is not None:
        with staged(folder, force, problem) as stage:
            write_problem(problem, stage.path)
            _hand_over(state, 5, task, stage, procedure.budget)
        return replace(standing(folder), notes=tuple(problem.notes))
    result = procedure.run(lambda task: solve(task, _BUILTIN, procedure.budget))
    if result.verdict == "undecided":
        with _advising_if_large(procedure):
            raise LimitError(f"{result.reason} Nothing was written.")
    # A search that used up its time has still earned its Step 9.
    with past_the_time_limit(), staged(folder, force, problem) as stage:
        if result.verdict == "impossible":
            return _finish(state, result, stage)
        write_problem(problem, stage.path)
        _hand_over_step_9(state, procedure, result, stage)
    return replace(standing(folder), notes=(*problem.notes, *result.record["notes"]))


@contextmanager
def _advising_if_large(procedure: Procedure) -> Iterator[None]:
    """Add to a LimitError that the modular method may serve, if the plant is one for that method."""
    try:
        yield
    except LimitError as limit:
        problem, budget = procedure.problem, replace(procedure.budget, time_limit=None)
        with past_the_time_limit():
            if obstacle(problem) is None and is_large(problem, budget):
                cause = "This plant is large, and a hand-off has to list the states of each step."
                limit.args = (f"{limit}\n{cause} {_USE_SYNTHESIZE}",)
        raise


def standing(folder: str | PathLike[str]) -> Standing:
    """Say which step the hand-off in `folder` is waiting for."""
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
    journal = Journal(state["found"]["steps"], state["found"]["notes"]) if state["found"] else None
    sitting = _Sitting(folder, state, Procedure(problem, search, budget, journal), answer)
    return sitting.after_step_5() if state["waiting_for"] == 5 else sitting.after_step_9()


@dataclass(frozen=True)
class _Sitting:
    folder: Path
    state: HandoffState
    procedure: Procedure
    answer: str | PathLike[str] | EngineSettings

    def after_step_5(self) -> Standing:
        """Search for a pair. The builtin engine tries the candidates, so the person gets only the last."""
        procedure, budget = self.procedure, self.procedure.budget
        ensemble = self._outcome(5, procedure.ensemble_task())
        result = procedure.run(lambda task: solve(task, _BUILTIN, budget) if task.nonblocking else ensemble)
        if result.verdict == "undecided":
            raise LimitError(f"{result.reason} Nothing was changed: resume again with the same file.")
        with past_the_time_limit(), staged(self.folder, force=True, adding=True) as stage:
            if result.verdict == "impossible":
                return _finish(self.state, result, stage)
            _hand_over_step_9(self.state, procedure, result, stage)
        return replace(standing(self.folder), notes=(*ensemble.notes, *map(str, ensemble.disagreements)))

    def after_step_9(self) -> Standing:
        procedure, found = self.procedure, self.state["found"]
        if found is None:
            raise InputError("it waits for Step 9 without a Step 6; export again", self.folder / STATE)
        ensemble_task = procedure.ensemble_task() if "5" in self.state["aliases"] else None
        saved = read_model(self.folder / _PAIR)
        listed = [event.name for event in saved.events] if saved.only_listed_commands else None
        proposal = Proposal(
            Components(procedure.problem, procedure.budget).over(listed),
            Pair(saved.automaton("mask"), saved.automaton("edit")),
            saved.automaton(_CHOICE) if self.state["format"] == FORMAT_WITH_CHOICE else None,
        )
        known = Yardsticks(found["all_seeing"], found.get("ordinary"), found.get("caution"))
        result = procedure.finish(
            proposal, lambda task: self._outcome(9, task, ensemble_task), found["search"], known
        )
        if result is None:
            raise EngineError("Step 9 found no supervisor where the search had shown one; please report this")
        result.record["seconds"] = round(result.record["seconds"] + found["seconds"], 3)
        with staged(self.folder, force=True, adding=True) as stage:
            return _finish(self.state, result, stage)

    def _outcome(self, step: int, task: Task, step_5: Task | None = None) -> Outcome:
        budget, aliases = self.procedure.budget, self.state["aliases"]
        if isinstance(self.answer, EngineSettings):
            return solve(task, self.answer, budget)
        earlier = None if step_5 is None else (step_5, aliases.get("5", {}))
        return receive(
            Path(self.answer), task, self.state["tool"], aliases.get(str(step), {}), budget, earlier
        )


def _finish(state: HandoffState, result: Result, stage: Stage) -> Standing:
    # A problem that gives no name was called after its file, which has since become problem.toml.
    result.record["problem"] = state["problem"]
    state["waiting_for"] = None
    result = stage_run(result, stage)
    write_state(state, stage)
    return Standing(None, None, result=result)


def _hand_over_step_9(state: HandoffState, procedure: Procedure, result: Result, stage: Stage) -> None:
    record, known = result.record, procedure.known
    assert procedure.found is not None and record["search"] is not None
    state["found"] = {
        "steps": [step for step in record["steps"] if step["step"] <= 6],
        "search": record["search"],
        "all_seeing": known.all_seeing,
        "notes": record["notes"],
        "seconds": record["seconds"],
        "ordinary": known.ordinary,
        "caution": known.caution,
    }
    proposal = procedure.found.proposal
    alphabet, automata = proposal.components.alphabet, [proposal.pair.mask, proposal.pair.edit]
    if proposal.choice is not None:
        state["format"] = FORMAT_WITH_CHOICE
        automata.append(replace(proposal.choice, name=_CHOICE))
    model = Model(alphabet.as_events(), tuple(automata), "pair", only_listed_commands=alphabet.is_partial)
    write_model(model, stage.path / _PAIR)
    _hand_over(state, 9, result.tasks["step9"], stage, replace(procedure.budget, time_limit=None))


def _hand_over(state: HandoffState, step: int, task: Task, stage: Stage, budget: Budget) -> None:
    """Write the files of a step, and record the checksums of the files that it was made from."""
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
