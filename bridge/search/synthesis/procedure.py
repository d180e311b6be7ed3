"""From a problem to a verdict. docs/method.md says where this departs from the paper's Procedure 1."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from bridge.automata import Budget, product
from bridge.common.errors import EngineError, LimitError, StateLimitError, TimeLimitError
from bridge.problem import Problem
from bridge.problem.components import Components, search_plant
from bridge.problem.results.result import Result, Search
from bridge.problem.shrinking import with_advice
from bridge.search.control.supervised_cover import SupervisedCover
from bridge.search.findings import AgentsLose, AllSeeingAgentLoses, LiesAreKnown, NoSolution
from bridge.search.impossibility.certify import known_lies
from bridge.search.joint import JointSearch
from bridge.search.modular.method import Interrupted as Interrupted
from bridge.search.modular.method import is_large, modular_first, modularly
from bridge.search.proposal import Proposal, proposal_of
from bridge.search.sat.proposals import all_seeing_task
from bridge.search.settings import SearchSettings
from bridge.search.synthesis.acceptance import Verified, verified
from bridge.search.synthesis.behaviour import Yardsticks, yardsticks
from bridge.search.synthesis.journal import Journal, StepId
from bridge.search.synthesis.record import Report
from bridge.search.synthesis.tasks import SMALL_SYSTEM, ensemble_task, small_budget, supervisor_task
from bridge.tools.engines import EngineSettings, Outcome, Task, require_available, solve

Solver: TypeAlias = Callable[[Task], Outcome]

_SHRINKING = (
    "Or make the problem smaller: list fewer supervisor.commands, mask fewer sensors, lower edit.bound, "
    "or leave out parts of the plant that have no bearing on the secret."
)
_GRACE_SECONDS = 2.0
"""Past the time limit, for verifying a solution that was found before it."""


def synthesize(
    problem: Problem,
    *,
    engine: EngineSettings | None = None,
    search: SearchSettings | None = None,
    budget: Budget | None = None,
) -> Result:
    """Find a verified mask, edit function and supervisor, or prove that there are none.

    A limit gives the best verified solution so far, or else the verdict "undecided". An engine that fails
    raises EngineError. After Ctrl-C, the KeyboardInterrupt has the best solution as its `result`, if there
    was one.
    """
    settings = engine or EngineSettings()
    require_available(settings)
    procedure = Procedure(problem, search, budget)
    run = partial(procedure.run, lambda task: solve(task, settings, procedure.budget))
    if procedure.settings.method == "modular":
        result = modularly(problem, procedure.settings, procedure.budget)
    elif procedure.settings.method == "joint" and is_large(problem, procedure.budget):
        result = modular_first(problem, procedure.settings, procedure.budget, run)
    else:
        result = run()
    if result.record["method"] == "modular" and settings.name not in ("auto", "builtin"):
        result.record["notes"].append(
            f"the engine {settings.name} was not used: the modular method needs none"
        )
    return result


class Procedure:
    """`run` does all the steps.

    A person can take the engine's place, with `run` and `finish` in two sittings.
    """

    def __init__(
        self,
        problem: Problem,
        search: SearchSettings | None = None,
        budget: Budget | None = None,
        journal: Journal | None = None,
    ) -> None:
        self.problem, self.settings, self.budget = problem, search or SearchSettings(), budget or Budget()
        self.journal = journal or Journal()
        self.tasks: dict[str, Task] = {}
        self.found: Verified | None = None
        self.known = Yardsticks()
        self.search: Search | None = None

    def ensemble_task(self) -> Task:
        """Step 5's task, over all commands."""
        self.tasks["step5"] = ensemble_task(Components(self.problem, self.budget), self.journal)
        return self.tasks["step5"]

    def optional_ensemble_task(self, most_states: int = SMALL_SYSTEM) -> Task | None:
        """For the joint method, which does not need Step 5: None if it is large."""
        components = Components(self.problem, self.budget)
        visited = () if self.found is None else self.found.verification.closed_loop.plant_states.tolist()
        with suppress(StateLimitError):
            if (budget := small_budget(components, most_states, len(set(visited)))) is not None:
                self.tasks["step5"] = ensemble_task(components, self.journal, budget)
                return self.tasks["step5"]
        self.journal.notes.append(
            "Step 5 was skipped: it is large for this problem, and this method does not need it"
        )
        return None

    def run(self, solver: Solver) -> Result:
        try:
            return self._by_the_paper(solver) if self.settings.method == "paper" else self._jointly(solver)
        except LimitError as limit:
            return self._undecided(limit)

    def finish(
        self, proposal: Proposal, solver: Solver, search: Search | None, known: Yardsticks
    ) -> Result | None:
        """Steps 7 to 9 and the verifier.

        None if the pair leaves no supervisor, which only the paper's can.
        """
        self.search, self.known = search, known
        self.journal.made(StepId.COVER, proposal.pair.mask, proposal.pair.edit)
        task = self.tasks["step9"] = supervisor_task(proposal, self.journal)
        outcome = solver(task)
        self.journal.solved(StepId.SUPERVISOR, outcome)
        if outcome.policy.is_empty and proposal.choice is not None:
            raise EngineError("Step 9 found no supervisor where the search had shown one; please report this")
        self.found = None if outcome.policy.is_empty else verified(proposal, outcome.policy, self.budget)
        if self.found is None:
            return None
        self.journal.made(StepId.VERIFICATION, self.found.verification.closed_loop.automaton)
        return self._report().solved(self.found, self.known)

    def _jointly(self, solver: Solver) -> Result:
        tell = self.budget.report
        searches: list[JointSearch] = []
        budget = replace(
            self.budget, progress=lambda now: tell(now + "".join(each.best_so_far for each in searches))
        )
        searches.append(search := JointSearch(Components(self.problem, budget), self.settings))
        try:
            if (finding := self._searched(search)) is not None:
                return self._impossible(finding, search)
            self._finish_best(search, solver)
            return self._with_ensemble(solver)
        except KeyboardInterrupt:
            if search.best is None:
                raise
            self.journal.notes.append("this is the best solution found before Ctrl-C")
            raise Interrupted(self._finish_hastily(search.best, None)) from None

    def _searched(self, search: JointSearch) -> NoSolution | None:
        try:
            if (proved := known_lies(self.problem, self.budget, at_a_glance=True)) is not None:
                return proved
            search.run()
        except NoSolution as finding:
            return finding
        except LimitError as limit:
            if search.best is None:
                if (proved := known_lies(self.problem, self.budget)) is not None:
                    return proved
                raise
            self.journal.notes.append(
                f"this is the best solution found before the search was cut short: {limit}"
            )
        finally:
            self.search, self.known = search.report(), yardsticks(search)
            self.journal.add(StepId.COVER)
        return None

    def _finish_best(self, search: JointSearch, solver: Solver) -> None:
        assert search.best is not None
        try:
            self.finish(proposal_of(search.best, search.components), solver, self.search, self.known)
        except TimeLimitError:
            self.journal.notes.append("builtin did Step 9, as the time limit was reached")
            self._finish_hastily(search.best, self.budget.elapsed() + _GRACE_SECONDS)

    def _finish_hastily(self, best: SupervisedCover, time_limit: float | None) -> Result:
        if self.found is not None:
            return self._report().solved(self.found, self.known)
        limit, self.budget = self.budget.time_limit, replace(self.budget, time_limit=time_limit)
        try:
            proposal = proposal_of(best, Components(self.problem, self.budget))
            result = self.finish(
                proposal,
                lambda task: solve(task, EngineSettings("builtin"), self.budget),
                self.search,
                self.known,
            )
        except TimeLimitError:
            raise TimeLimitError(
                f"the time limit of {limit:g} s was reached before a solution that had been found was "
                "verified; raise --time-limit"
            ) from None
        assert result is not None
        return result

    def _with_ensemble(self, solver: Solver) -> Result:
        """Step 5 tells whether the pair also holds against a deaf intruder, whatever is commanded."""
        assert self.found is not None and self.search is not None
        pair = self.found.proposal.pair
        try:
            if (task := self.tasks.get("step5") or self.optional_ensemble_task()) is not None:
                ensemble = solver(task)
                self.journal.solved(StepId.ENSEMBLE, ensemble)
                covered = product([task.plant, pair.mask, pair.edit], budget=self.budget)
                self.search["inside_ensemble"] = not (
                    ensemble.closed_loop.is_empty or covered.forbidden.any()
                )
        except LimitError as limit:
            self.journal.notes.append(f"Step 5, which this method does not need, was skipped, as {limit}")
        return self._report().solved(self.found, self.known)

    def _impossible(self, finding: NoSolution, search: JointSearch) -> Result:
        if search.best is not None:
            raise EngineError("a problem with a solution was refuted; please report this")
        # Imported here, so that a run that finds a solution does not load the advice.
        from bridge.search.impossibility.impossible import impossibility

        components = search.components
        proved = impossibility(finding, components, self.settings)
        self.journal.add(StepId.PROOF)
        # Archived, so that the proof can be repeated in another tool.
        problem = self.problem
        demands = (problem.keep_always, problem.keep_reach, problem.keep_events, problem.keep_prompt)
        if not any(demands) and not isinstance(finding, AgentsLose | LiesAreKnown):
            with suppress(LimitError):
                if isinstance(finding, AllSeeingAgentLoses):
                    self.tasks["all_seeing"] = all_seeing_task(components, finding.system)
                elif (budget := small_budget(components)) is not None:
                    self.tasks["all_seeing"] = all_seeing_task(components, search_plant(components, budget))
        return self._report().impossible(proved)

    def _by_the_paper(self, solver: Solver) -> Result:
        from bridge.search.sat.arena import SupervisedPlant, whole_arena
        from bridge.search.sat.paper import PaperMethod

        components = Components(self.problem, self.budget)
        task = self.tasks.get("step5") or self.ensemble_task()
        ensemble = solver(task)
        self.journal.solved(StepId.ENSEMBLE, ensemble)
        inside = (
            None
            if ensemble.policy.is_empty
            else SupervisedPlant(task.plant, ensemble.policy, task.observable)
        )
        system = search_plant(components)
        self.journal.made(StepId.FULL_PLANT, system.automaton)
        method = PaperMethod(components, whole_arena(system, components), inside, self.settings, self.budget)
        try:
            with closing(method.pairs()) as pairs:
                for pair in pairs:
                    if result := self.finish(
                        Proposal(components, pair), solver, method.report(), Yardsticks()
                    ):
                        return result
        except LimitError:
            self.search = method.report()
            self.journal.add(StepId.COVER)
            raise
        raise AssertionError("the paper's method ends with a pair or a limit")

    def _undecided(self, limit: LimitError) -> Result:
        if isinstance(limit, StateLimitError):
            limit = with_advice(limit, self.problem.notion)
        reason = f"Stopped without an answer: {limit}."
        if isinstance(limit, StateLimitError):
            reason += f" {_SHRINKING}"
        if self.search is not None and self.search["ruled_out"]:
            sizes = " or ".join(str(tuple(sizes)) for sizes in self.search["ruled_out"])
            reason += f" Ruled out: a mask, edit function and supervisor with at most {sizes} states."
        components = Components(self.problem, replace(self.budget, time_limit=None)).sending(())
        return self._report().undecided(components, reason)

    def _report(self) -> Report:
        return Report(self.settings.method, self.budget.elapsed(), self.journal, self.tasks, self.search)
