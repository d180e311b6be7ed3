"""The order of the modular search, and when it stops. docs/large-plants.md tells it in words."""

from dataclasses import dataclass, replace

from bridge.automata import Budget
from bridge.checkers.symbolic import SymbolicVerification
from bridge.common.errors import EngineError, StateLimitError
from bridge.problem import Problem
from bridge.problem.network import network_of
from bridge.problem.results.guarded import Tables
from bridge.search import limits
from bridge.search.modular.covers import local_covers
from bridge.search.modular.inside import Inside
from bridge.search.modular.knowledge import KnowledgeAutomaton
from bridge.search.modular.policies import policies
from bridge.search.modular.split import LocalCover, split_of
from bridge.search.modular.supervisor import Supervisors
from bridge.search.modular.system import JoinedSystem
from bridge.search.modular.winning import winning_of
from bridge.search.settings import SearchSettings
from bridge.search.synthesis.journal import Journal, StepId


@dataclass(frozen=True)
class Found:
    """A solution that the verifier has passed."""

    verification: SymbolicVerification
    knowledge: KnowledgeAutomaton

    @property
    def kept(self) -> int:
        return self.verification.kept.transition_count

    @property
    def merit(self) -> tuple[bool, int]:
        return self.verification.late_commands is None, self.kept

    @property
    def share(self) -> float:
        """Of the transitions that the ordinary supervisor keeps. It is 1 if those are not known."""
        ordinary = self.verification.cost.ordinary_transitions
        return self.kept / ordinary if ordinary else 1.0


class ModularSearch:
    """`best` only ever gets better, so it can be taken at any moment, after a limit or Ctrl-C too."""

    def __init__(self, problem: Problem, settings: SearchSettings, budget: Budget, journal: Journal) -> None:
        self.problem, self._settings, self._journal = problem, settings, journal
        self._tell, self._budget = budget.report, replace(budget, progress=self._report)
        self.activity = "the first local cover"
        self.network = network_of(problem)
        self.best: Found | None = None
        self.limit: StateLimitError | None = None
        """The first thing that grew too large, if anything did."""

    @property
    def keeps_nearly_all(self) -> bool:
        return self.best is not None and self.best.merit[0] and self.best.share >= limits.MODULAR_NEARLY_ALL

    def run(self) -> None:
        """Raises TimeLimitError. Any other limit only ends the work on one cover."""
        idle = 0
        for cover in local_covers(self.problem, self.network, self._settings, self._budget):
            before = self.best
            self._journal.add(
                StepId.COVER,
                len(cover.mask.off) + cover.edit.size,
                len(cover.mask.moves) + len(cover.edit.rules),
            )
            try:
                self._try(cover)
            except StateLimitError as limit:
                self.limit = self.limit or limit.with_traceback(None)
            idle = idle + 1 if before is not None and self.best is before else 0
            if self.keeps_nearly_all or idle >= limits.LOCAL_COVERS * self._settings.effort:
                return

    def _report(self, activity: str) -> None:
        self.activity = activity
        self._tell(
            activity
            + ("" if self.best is None else f"; the best so far keeps {self.best.kept:,} transitions")
        )

    def _try(self, cover: LocalCover) -> None:
        problem, network, budget = self.problem, self.network, self._budget
        inside = Inside(problem, network, cover, split_of(problem, network, cover), budget)
        most_nodes = (limits.KNOWLEDGE_NODES if self.best is None else limits.KNOWLEDGE_NODES_FOR_MORE) * max(
            self._settings.effort, 1
        )
        knowledge = KnowledgeAutomaton(inside, budget, int(most_nodes))
        self._journal.add(StepId.SUPERVISOR_PLANT, len(knowledge.states), knowledge.transition_count)
        if not knowledge.states or (winning := winning_of(JoinedSystem(network, knowledge, budget))) is None:
            return
        states, local = winning.size()

        def could_gain() -> bool:
            """Going by the states that this cover could keep, and by the transitions on its local events."""
            if self.best is None or not self.best.merit[0]:
                return True
            kept = self.best.verification.kept
            own = sum(kept.counts[event] for event in inside.split.local_events)
            others = (kept.transition_count - own) * states // kept.state_count
            return kept.transition_count < limits.MODULAR_NEARLY_ALL * (local + others)

        if not could_gain():
            return
        supervisors = Supervisors(winning)
        for policy in policies(knowledge):
            if not could_gain():
                return
            # Merged states may send a command where none is needed, which now and then spoils a goal.
            for merged in (True, False):
                supervisor = supervisors.following(policy, merged=merged)
                size = len(supervisor.knowledge)
                if self.best is not None and policy.period > 1 and size > limits.TURN_STATES:
                    return
                if self._offer(Tables(cover.mask, cover.edit, supervisor), knowledge):
                    break

    def _offer(self, tables: Tables, knowledge: KnowledgeAutomaton) -> bool:
        """Whether the tables are a solution that needs no late commands."""
        supervisor = tables.supervisor
        self._journal.add(StepId.SUPERVISOR, len(supervisor.knowledge), supervisor.transition_count)
        found = Found(SymbolicVerification(self.problem, tables, self._budget), knowledge)
        for check in found.verification.checks:
            # To settle on one command can put a goal out of reach. Any other failure is a fault.
            if check.ok is False and check.name not in ("nonblocking", "keep", "public_opacity"):
                raise EngineError(f"the verifier rejected the result, so please report this: {check.message}")
        if not found.verification.ok:
            return False
        if found.merit > ((False, -1) if self.best is None else self.best.merit):
            self.best = found
            self._journal.add(StepId.VERIFICATION, found.verification.kept.state_count, found.kept)
        return found.merit[0]
