"""Procedure 1 of the paper, step by step. docs/method.md says where we depart from it, and why."""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from bridge.automata import Budget, difference, keep_states
from bridge.components import Components, System, ensemble_plant, search_plant, supervisor_plant
from bridge.decompose.arena import Arena, Enclosure, whole_arena, winning_arena
from bridge.decompose.joint import JointMethod
from bridge.decompose.method import Method, SearchSettings
from bridge.decompose.pair import Pair, completed
from bridge.decompose.paper import PaperMethod
from bridge.decompose.refutation import Refuted
from bridge.engines import EngineSettings, Outcome, Task, require_available, solve
from bridge.engines.builtin import supremal
from bridge.errors import EngineError, LimitError, StateLimitError
from bridge.impossibility.all_seeing import all_seeing_loses, all_seeing_task
from bridge.impossibility.distributed import agents_lose
from bridge.impossibility.impossible import Impossible
from bridge.problem import Problem
from bridge.results.result import Result, Search
from bridge.results.solution import Solution
from bridge.synthesis.journal import Journal
from bridge.synthesis.reduction import reduced_policy
from bridge.verify import verify

_STEP_6 = "the mask (M) and the edit function (E)"
_SHRINKING = (
    "Or make the problem smaller: list fewer supervisor.commands, mask fewer sensors, lower edit.bound, "
    "or leave out parts of the plant that have no bearing on the secret."
)


def synthesize(
    problem: Problem,
    *,
    engine: EngineSettings | None = None,
    search: SearchSettings | None = None,
    budget: Budget | None = None,
) -> Result:
    """Find a verified mask, edit function and supervisor, or prove that there are none.

    A limit gives the verdict "undecided", not an error. An engine that fails raises EngineError.
    """
    settings = engine or EngineSettings()
    require_available(settings)
    procedure = Procedure(problem, search, budget)
    return procedure.run(lambda task: solve(task, settings, procedure.budget), proof_first=True)


@dataclass(frozen=True)
class Candidate:
    """What Step 6 offers. Unless it `is_final`, a better one may follow even if Step 9 succeeds."""

    pair: Pair
    is_final: bool
    search: Search


class Procedure:
    """`run` does all the steps. They can also be taken one by one, with a person in place of the engine."""

    def __init__(
        self, problem: Problem, search: SearchSettings | None = None, budget: Budget | None = None
    ) -> None:
        self.problem, self.search, self.budget = problem, search or SearchSettings(), budget or Budget()
        self.journal = Journal(problem, self.search.method, self.budget)

    @property
    def components(self) -> Components:
        if self.journal.components is None:
            self.journal.components = Components(self.problem, self.budget)
        return self.journal.components

    def run(self, solver: Callable[[Task], Outcome], *, proof_first: bool = False) -> Result:
        """`proof_first` asks the all-seeing agent before Step 5, which can cost far more than a proof."""
        try:
            if proof_first and self.search.method == "joint":
                self._winning_arena()
            ensemble_task = self.ensemble_task()
            with closing(self.candidates(ensemble_task, solver(ensemble_task))) as candidates:
                for candidate in candidates:
                    kept = self.journal.verified
                    if kept is not None and candidate.pair.is_like(kept.solution.mask, kept.solution.edit):
                        self.journal.search = candidate.search
                        break
                    task = self.supervisor_task(candidate.pair)
                    if self.accept(candidate, task, solver(task)) and candidate.is_final:
                        break
        except (Impossible, LimitError) as ending:
            return self.conclude(ending)
        return self.conclude()

    def ensemble_task(self) -> Task:
        """Steps 1 to 4: the weak intruder, the plant P_ME and its requirement."""
        journal, alphabet = self.journal, self.components.alphabet
        intruder = self.components.weak_intruder.automaton(self.budget)
        estimates = keep_states(intruder, np.array([state != "unsafe" for state in intruder.states]))
        journal.step(1, "what a command-deaf intruder can believe", estimates)
        journal.step(2, "that weak intruder (Iw)", intruder)
        plant = ensemble_plant(self.components).automaton
        journal.step(3, "the system against it (P_ME)", plant)
        journal.step(4, "the good states of P_ME", keep_states(plant, ~plant.forbidden))
        # "Safe and marker-reachable" is not nonblocking: we ask for safety, and Step 6 for a marked state.
        together = alphabet.mask | alphabet.edit
        journal.tasks["step5"] = Task("Step 5", plant, together.controllable, together.observable, False)
        return journal.tasks["step5"]

    def candidates(self, task: Task, ensemble: Outcome) -> Generator[Candidate]:
        """Step 6, given Step 5's ME. Raises Impossible, or LimitError if it ends without an answer."""
        self.journal.engine_step(5, "mask and edit function as one (ME)", ensemble)
        method = self._method(
            None if ensemble.policy.is_empty else Enclosure(task.plant, ensemble.policy, task.observable)
        )
        try:
            with closing(method.pairs()) as pairs:
                for pair in pairs:
                    self.journal.step(6, _STEP_6, pair.mask, pair.edit)
                    yield Candidate(pair, method.is_final, method.report())
        except Refuted as refuted:
            raise agents_lose(self.components, refuted) from None
        finally:
            if self.journal.verified is None:
                self.journal.step(6, _STEP_6)
                self.journal.search = method.report()

    def supervisor_task(self, pair: Pair) -> Task:
        """Steps 7 and 8: the plant P_S and its requirement."""
        journal, senses = self.journal, self.components.alphabet.supervisor
        plant = supervisor_plant(self.components, pair.mask, pair.edit).automaton
        journal.step(7, "the system under M and E (P_S)", plant)
        journal.step(8, "the good states of P_S", keep_states(plant, ~plant.forbidden))
        journal.tasks["step9"] = Task("Step 9", plant, senses.controllable, senses.observable, True)
        return journal.tasks["step9"]

    def accept(self, candidate: Candidate, task: Task, outcome: Outcome) -> bool:
        """Step 9's S, if there is one, is reduced, and both are put to the verifier."""
        self.journal.engine_step(9, "the supervisor (S)", outcome)
        if outcome.policy.is_empty:
            if self.search.method == "joint":
                raise EngineError("Step 9 found no supervisor where Step 6 had shown one; please report this")
            return False
        pair, senses = candidate.pair, self.components.alphabet.supervisor
        solution = Solution(pair.mask, pair.edit, completed(outcome.policy, senses))
        reduced = replace(
            solution, supervisor=completed(reduced_policy(task, outcome.policy, self.budget), senses)
        )
        full, small = (verify(self.components, each, budget=self.budget) for each in (solution, reduced))
        for failure in (*full.failures, *small.failures):
            raise EngineError(f"the verifier rejected the result, so please report this: {failure.message}")
        if (
            difference(full.closed_loop.automaton, small.closed_loop.automaton, budget=self.budget)
            is not None
        ):
            raise EngineError("the reduced supervisor has another closed loop; please report this")
        self.journal.step(10, "the verified closed loop", full.closed_loop.automaton)
        self.journal.search = candidate.search
        self.journal.keep(solution, reduced, full)
        return True

    def conclude(self, ending: Impossible | LimitError | None = None) -> Result:
        """The result, after a candidate was accepted or after what ended the run."""
        journal = self.journal
        if journal.verified is not None:
            if ending is not None:
                journal.notes.append(f"this is the first solution found, not improved, because {ending}")
            return journal.result(
                "solved", "The verifier passed the mask, the edit function and the supervisor."
            )
        if isinstance(ending, Impossible):
            return journal.result("impossible", str(ending), ending.explanation)
        reason = f"Stopped without an answer: {ending}."
        if isinstance(ending, StateLimitError):
            reason += f" {_SHRINKING}"
        if journal.search is not None and "witness" in journal.search:
            reason += " A mask and an edit function had been found, but were not yet verified."
        elif journal.search is not None:
            sizes = " or ".join(str(tuple(sizes)) for sizes in journal.search["ruled_out"])
            reason += (
                f" Ruled out: a mask, edit function and supervisor with at most {sizes} states."
                if sizes
                else " No size was ruled out."
            )
        return journal.result("undecided", reason)

    def _method(self, ensemble: Enclosure | None) -> Method:
        components, budget = self.components, self.budget
        if self.search.method == "joint":
            return JointMethod(components, self._winning_arena(), ensemble, self.search, budget)
        plant = whole_arena(self._system(), components.alphabet)
        return PaperMethod(components, plant, ensemble, self.search, budget)

    def _system(self) -> System:
        system = search_plant(self.components)
        self.journal.step(6, "the system against the intruder (P)", system.automaton)
        return system

    def _winning_arena(self) -> Arena:
        """W. Raises Impossible if even the all-seeing agent loses."""
        components, journal = self.components, self.journal
        if journal.winning is None:
            system = self._system()
            task = all_seeing_task(components, system)
            winning = supremal(task, self.budget)
            if not winning.closed_loop.is_empty:
                journal.winning = winning_arena(system, winning, components.alphabet, self.budget)
            journal.step(6, "what an all-seeing agent keeps (W)", winning.closed_loop)
            if journal.winning is None:
                # Archived, so that the proof can be repeated in another tool.
                journal.tasks["all_seeing"] = task
                raise all_seeing_loses(components, system, self.budget)
        return journal.winning
