"""The steps from a solution to a controller: verify, fix the choices, reduce, and verify again."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache, cached_property

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.checkers.symbolic import SymbolicVerification
from bridge.checkers.verify import Check, Verification, holds_against, verify
from bridge.checkers.verify.cost import late_commands
from bridge.common.errors import DesbridgeError, LimitError
from bridge.output.controller.as_solution import as_solution
from bridge.output.controller.choices import Choices, Options, Restriction
from bridge.output.controller.graph import LoopGraph
from bridge.output.controller.guarded import GuardedController, guarded_controller
from bridge.output.controller.reduction import edit_table, mask_table, supervisor_tables
from bridge.output.controller.tables import Controller, Cover
from bridge.problem import Problem
from bridge.problem.results.modular_solution import ModularSolution
from bridge.problem.results.solution import Solution


class NoControllerError(DesbridgeError):
    """The solution fails a check, or it meets its goals only by choosing differently in the same state."""

    exit_code = 1


class LargeSupervisor(Exception):
    """A preview stops here. `cover` is the controller's mask and edit function, if they are already known."""

    def __init__(self, cover: Cover | None) -> None:
        self.cover = cover


def build_controller(
    problem: Problem, solution: Solution, *, budget: Budget = DEFAULT_BUDGET
) -> Controller | GuardedController:
    """Turn a solution into small tables with one choice in each state, and verify those tables.

    The tables meet every goal of the problem, `intruder.knows` included. Where there is a choice, they also
    work when commands are sent at once, and hold against the wiser intruders that the solution withstands.
    """
    verification = verify(problem, solution, budget=budget)
    if not verification.ok:
        check = verification.failures[0]
        raise NoControllerError(
            f"the solution fails {check.name}, so it makes no controller. {check.message}"
        )
    if isinstance(solution, ModularSolution):
        if isinstance(verification, SymbolicVerification):
            kept, late = verification.kept.transition_count, verification.late_commands
        else:
            kept, late = len(verification.closed_loop.kept), late_commands(verification.closed_loop)
        return replace(guarded_controller(solution), kept=kept, needs_late_commands=late is not None)
    return Builder(solution, verification, budget).controller()


class Builder:
    """It makes the controller of a solution that has passed the verifier."""

    def __init__(
        self,
        solution: Solution,
        verification: Verification,
        budget: Budget,
        holds: Mapping[str, bool | None] | None = None,
        *,
        is_preview: bool = False,
    ) -> None:
        """`holds` says which wiser intruders the solution withstands, if that is known already.

        A preview gives the same controller sooner, for showing its rules. It leaves out a verification whose
        outcome is certain, and raises LargeSupervisor rather than merge a supervisor that stays large.
        """
        self._solution, self._verification, self._budget, self._holds = solution, verification, budget, holds
        self._is_preview = is_preview
        self._problem = verification.closed_loop.rules.problem
        budget.report("fixing the choices of the mask and the edit function")
        self._graph = LoopGraph(self._problem, verification.closed_loop, budget)
        self._choices = Choices(self._graph, budget)
        self._best_under = cache(self._best_candidate)
        self._failure: Check | None = None

    def controller(self) -> Controller:
        found, is_certain = self._search(lambda each: not each.needs_late_commands)
        if found is None:
            found, is_certain = self._search(lambda each: True)
        if found is None:
            raise (
                self._refusal()
                if is_certain
                else LimitError(
                    "the solution leaves its mask and edit function many choices, and the search for fixed "
                    "ones that meet the goals gave up"
                )
            )
        if found.weaker_against:
            flaws = _flaws(found)
            stronger, _ = self._search(lambda each: _flaws(each) < flaws)
            if stronger is not None and stronger.kept >= found.kept:
                found = stronger
        return replace(found, is_best=is_certain)

    def _search(self, will_do: Callable[[Controller], bool]) -> tuple[Controller | None, bool]:
        options, is_certain = self._choices.best(
            lambda options: (candidate := self._best_under(options)) is not None and will_do(candidate)
        )
        return None if options is None else self._best_under(options), is_certain

    def _refusal(self) -> NoControllerError:
        if self._failure is not None:
            return NoControllerError(
                f"the solution passes {self._failure.name} only because its mask or edit function can choose "
                "differently on two visits to one state. A controller has fixed choices, and all of those "
                f"that meet the other goals fail. {self._failure.message}"
            )
        return NoControllerError(
            "the solution's mask or edit function has to choose differently on two visits to one state: "
            "with any fixed choice and this supervisor, the plant blocks or misses a demand of [keep]"
        )

    def _best_candidate(self, options: Options) -> Controller | None:
        """The first candidate with the fewest flaws. The smallest tables come first."""
        best = None
        for left in self._choices.restrictions(options):
            least = (left.needs_late_commands, 0)
            for candidate in self._candidates(left) if best is None or least < _flaws(best) else ():
                best = candidate if best is None else min(best, candidate, key=_flaws)
                if _flaws(best) <= least:
                    break
            if best is not None and not any(_flaws(best)):
                break
        return best

    def _candidates(self, left: Restriction) -> Iterator[Controller]:
        """The tables for this restriction that pass the verifier."""
        problem, graph, budget = self._problem, self._graph, self._budget
        name, events = graph.plant.name, graph.plant.alphabet
        possible = {(source, events[label], to) for source, label, to in self._verification.closed_loop.kept}
        lost = sorted((name(source), event, name(to)) for source, event, to in possible - left.kept)
        budget.report("merging states")
        mask, edit = mask_table(graph, left, budget), edit_table(graph, left, budget)
        # The tables differ from `left` only in commanded events that cannot happen. If nothing was taken
        # away and no command is heard, then no intruder can tell the controller from the solution.
        is_alike = left.moves == graph.moves and not graph.hears_commands
        supervisor = None
        for supervisor in supervisor_tables(
            graph, left, self._solution.supervisor, budget, only_if_small=self._is_preview
        ):
            automata = as_solution(problem, mask, edit, supervisor, budget)
            built = Controller(problem, graph.plant, mask, edit, supervisor, automata, len(left.kept), lost)
            if is_alike and self._is_preview:
                yield replace(built, needs_late_commands=left.needs_late_commands)
                continue
            checked = verify(problem, automata, budget=budget)
            if not checked.ok:
                self._failure = checked.failures[0]
            elif len(checked.closed_loop.kept) == len(left.kept):
                yield replace(
                    built,
                    needs_late_commands=late_commands(checked.closed_loop) is not None,
                    weaker_against=[] if is_alike else self._weaker_against(checked),
                )
        if supervisor is None:
            is_settled = all(len(options) == 1 for options in graph.decisions)
            raise LargeSupervisor(Cover(problem, graph.plant, mask, edit) if is_settled else None)

    def _weaker_against(self, checked: Verification) -> list[str]:
        if self._holds is not None and not self._withstood:
            return []
        checks = holds_against(self._problem, checked, self._budget)
        return [item for item, check in checks.items() if check.ok is False and item in self._withstood]

    @cached_property
    def _withstood(self) -> list[str]:
        """The wiser intruders that the solution withstands although the problem does not ask for it."""
        holds = self._holds
        if holds is None:
            checks = holds_against(self._problem, self._verification, self._budget)
            holds = {item: check.ok for item, check in checks.items()}
        return [
            item
            for item in ("requirements", "solution")
            if holds.get(item) and item not in self._problem.knows
        ]


def _flaws(controller: Controller) -> tuple[bool, int]:
    return controller.needs_late_commands, len(controller.weaker_against)
