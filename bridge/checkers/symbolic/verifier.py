"""All the checks of a solution whose supervisor is not listed, and what its closed loop keeps."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property

from oxidd.util import DDMemoryError

from bridge.automata import DEFAULT_BUDGET, Budget, Word
from bridge.checkers.symbolic.checks import first_checks, goal_checks, public_check, table_checks, undecided
from bridge.checkers.symbolic.closed_loop import SymbolicLoop
from bridge.checkers.symbolic.cost import Kept, cost_against
from bridge.checkers.symbolic.goals import marked_states
from bridge.checkers.symbolic.graph import Searches
from bridge.checkers.symbolic.inside import TrueInside
from bridge.checkers.symbolic.locality import Locality
from bridge.checkers.symbolic.ordinary import Ordinary
from bridge.checkers.symbolic.outside import Outside
from bridge.checkers.verify import Check, ClosedLoop, Cost, Verification, holds_against, verify
from bridge.checkers.verify.verification import UnlistedVerification
from bridge.checkers.verify.verifier import PUBLIC_OPACITY
from bridge.common.errors import LimitError
from bridge.problem import Problem
from bridge.problem.network import network_of
from bridge.problem.results.guarded import Tables
from bridge.problem.results.modular_solution import ModularSolution

# What the inside alone cannot decide is left to the explicit verifier, for a supervisor of this many states.
_MOST_STATES_LISTED = 3_000
_MOST_STATES_IN_ITS_LOOP = 60_000


class SymbolicVerification(UnlistedVerification):
    """A check that is neither proved nor refuted has `ok` None, and then the solution is not verified.

    `closed_loop` lists the closed loop when it is first read, and raises LimitError if that is too large.
    The other members need a solution that passed.
    """

    problem: Problem
    tables: Tables
    loop: SymbolicLoop | None
    """None if the solution's split into inside and outside does not hold."""
    _budget: Budget

    def __init__(self, problem: Problem, tables: Tables, budget: Budget) -> None:
        vars(self).update(problem=problem, tables=tables, _budget=budget, loop=None, notes=())
        network = network_of(problem)
        locality = Locality(problem, network, tables)
        reason = locality.complaint
        if problem.commands is not None:
            reason = "A supervisor that is not listed cannot be held to the list in supervisor.commands."
        if failed := table_checks(problem, tables):
            reason = "Not decided, as the solution does not pass another check."
        if reason is not None:
            vars(self)["checks"] = tuple(failed.get(each.name, each) for each in undecided(problem, reason))
            return
        outside = Outside([network.automata[place] for place in locality.outside], budget)
        with _within_memory(outside):
            inside = TrueInside(network, locality, outside, budget)
            loop = vars(self)["loop"] = SymbolicLoop(problem, tables, inside, Searches(outside), budget)
            checks = first_checks(loop)
            if all(check.ok for check in checks.values()):
                checks |= goal_checks(loop, loop.graph, self._ordinary if problem.keep_prompt else None)
                if "solution" in problem.knows:
                    checks[PUBLIC_OPACITY] = public_check(loop, PUBLIC_OPACITY, budget)
        left_open = undecided(problem, "Not decided, as the solution does not pass another check.")
        vars(self)["checks"] = tuple(checks.get(check.name, check) for check in left_open)

    @cached_property
    def closed_loop(self) -> ClosedLoop:
        listed = ModularSolution(self.problem, self.tables).listed(budget=self._budget)
        return verify(self.problem, listed, budget=self._budget).closed_loop

    @cached_property
    def kept(self) -> Kept:
        """The states and transitions of the plant that stay possible."""
        loop = self._passed
        with _within_memory(loop.outside):
            plant_states = {node: point.watched[0] for node, point in loop.points.items()}
            return Kept(loop.inside, loop.graph, loop.reached, plant_states)

    @cached_property
    def late_commands(self) -> Check | None:
        """The goal that fails if every command is sent at once, or None if none does."""
        loop = self._passed
        with _within_memory(loop.outside):
            if loop.prompt_graph is loop.graph:
                return None
            return next((each for each in goal_checks(loop, loop.prompt_graph).values() if not each.ok), None)

    @cached_property
    def cost(self) -> Cost:
        """What is given up against the ordinary supervisor. A limit leaves those fields None."""
        late = self.late_commands
        try:
            with _within_memory(self._passed.outside):
                return cost_against(self._ordinary, self._passed, self.kept, late)
        except LimitError as limit:
            return Cost(late, reason=str(limit))

    @property
    def deceived(self) -> set[str]:
        """The events that are masked or falsified in some run."""
        loop, events = self._passed, set()
        for (source, (move, *_), _, _), news in loop.steps:
            point, event = loop.points[source], move.event
            if type(news) is tuple and event in self.problem.observable and event not in events:
                is_masked = any(
                    event in self.problem.sensors[each] for each in self.tables.mask.off[point.mask]
                )
                is_false = self.tables.edit.answer(point.edit, event)[0] != (event,)
                if (is_masked or is_false) and (loop.reached[source] & move.enabled).satisfiable():
                    events.add(event)
        return events

    def example(self) -> Word | None:
        """The plant's events along a short run to the secret and on to a marked state, if one is found."""
        loop = self._passed
        with _within_memory(loop.outside):
            graph, inside = loop.prompt_graph, loop.inside
            secret = (node for node, point in loop.points.items() if point.watched[0] in inside.secret)
            if (there := loop.run_to(graph.region(dict.fromkeys(secret, loop.outside.true)), graph)) is None:
                return None
            back = loop.run_from([there[1:]], marked_states(loop), graph)
            return (*there[0], *(back[0] if back else ()))

    def holds_against(self) -> dict[str, Check]:
        found = {}
        for item in ("requirements", "solution"):
            try:
                found[item] = replace(self._against(item), name=item)
            except LimitError as limit:
                found[item] = Check(item, None, f"Not decided, as {limit}.")
        if any(check.ok is None for check in found.values()) and (listed := self.listed()) is not None:
            exact = holds_against(self.problem, listed, self._budget)
            found = {item: exact[item] if check.ok is None else check for item, check in found.items()}
        return found

    def listed(self) -> Verification | None:
        """What the explicit verifier says of the listed solution, or None if that is too large."""
        budget = replace(self._budget, max_states=min(self._budget.max_states, _MOST_STATES_IN_ITS_LOOP))
        with suppress(LimitError):
            solution = ModularSolution(self.problem, self.tables).listed(_MOST_STATES_LISTED, budget)
            return verify(self.problem, solution, budget=budget)
        return None

    def _against(self, item: str) -> Check:
        if failed := [check for check in self.checks if not check.ok and check.name != PUBLIC_OPACITY]:
            return Check(item, None, failed[0].message)
        loop = self._passed
        with _within_memory(loop.outside):
            if item == "solution":
                return public_check(loop, item, self._budget)
            wiser = replace(self.problem, knows=frozenset({"requirements"}))
            locality = Locality(wiser, loop.inside.network, self.tables)
            if locality.complaint is not None:
                return Check(item, None, f"Not decided for a plant of this size. {locality.complaint}")
            inside = TrueInside(loop.inside.network, locality, loop.outside, self._budget)
            checks = first_checks(SymbolicLoop(wiser, self.tables, inside, loop.searches, self._budget))
        failed = sorted(
            (check for check in checks.values() if not check.ok), key=lambda check: check.ok is None
        )
        message = (
            "An intruder who knows the requirements neither notices the cover nor becomes sure of the secret."
        )
        return failed[0] if failed else Check(item, True, message)

    @property
    def _passed(self) -> SymbolicLoop:
        if self.loop is None:
            raise LimitError(self.checks[0].message)
        return self.loop

    @cached_property
    def _ordinary(self) -> Ordinary:
        return Ordinary(self.problem, self._passed.inside, self._passed.searches, self._budget)

    def __repr__(self) -> str:
        return f"SymbolicVerification(checks={self.checks!r})"


def verify_tables(problem: Problem, tables: Tables, budget: Budget = DEFAULT_BUDGET) -> Verification:
    """Check the tables of a solution against a problem, whoever made them.

    If the inside alone leaves a check open and nothing fails, the explicit verifier decides. If the solution
    is too large for that, this raises LimitError.
    """
    verification = SymbolicVerification(problem, tables, budget)
    if verification.ok or verification.failures:
        return verification
    if (listed := verification.listed()) is not None:
        return listed
    reason = next(check.message for check in verification.checks if check.ok is None)
    raise LimitError(
        f"the solution is too large to list, and cannot be verified as it is. {reason.rstrip('.')}"
    )


@contextmanager
def _within_memory(outside: Outside) -> Iterator[None]:
    try:
        yield
    except DDMemoryError:
        raise outside.overflow() from None
