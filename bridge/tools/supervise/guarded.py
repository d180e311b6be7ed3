"""The supremal supervisor as guards on the controllable events, found on decision diagrams."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from bridge.automata import DEFAULT_BUDGET, Budget, Model, Word, all_marked, minimize
from bridge.common.errors import InputError
from bridge.diagrams import ClosedLoop, Diagram, System, closed_loop
from bridge.diagrams.formulas import Formula, case_count, literal_count
from bridge.diagrams.runs import shortest_run
from bridge.tools.engines import Outcome
from bridge.tools.engines.check import spoken
from bridge.tools.supervise.extended_problem import ExtendedProblem
from bridge.tools.supervise.guard_terms import term_of, text_of
from bridge.tools.supervise.monolithic import Supervision
from importers.wmod.terms import Domain, Term

_MOST_CASES_ON_ONE_EDGE = 1_000
_MOST_EDGES_FOR_AN_EVENT = 600


@dataclass(frozen=True, eq=False)
class GuardedSupervision:
    """The supremal supervisor of `problem`. Its guards and sizes are worked out when they are first used."""

    problem: ExtendedProblem
    loop: ClosedLoop
    nonblocking: bool
    seconds: float

    @property
    def exists(self) -> bool:
        return self.loop.states.satisfiable()

    @cached_property
    def reachable_states(self) -> int:
        """The exact number of states of the closed loop, which is not minimized."""
        with self.loop.system.space.working_on("counting the states"):
            return self.loop.system.space.count(self.loop.states)

    @property
    def has_hidden_choices(self) -> bool:
        """Whether the closed loop is nondeterministic, so that the events do not tell its state."""
        system = self.loop.system
        branching = (
            step.branching & self.loop.allowed(e)
            for e, step in system.steps.items()
            if step.branching.satisfiable()
        )
        return system.space.count(system.initial) > 1 or any(each.satisfiable() for each in branching)

    @cached_property
    def guards(self) -> dict[str, str]:
        """A guard for each event that the supervisor sometimes disables although the model allows it.

        Each is a text such as `Buffer == empty | Machine != busy`, or else `false`.
        """
        return {event: text_of(term) for event, term in self._terms.items()}

    def edges(self) -> tuple[dict[str, list[Term]], str | None]:
        """For each guarded event, the guards of its edges. Also an event that Waters may never compile.

        Waters splits a nested guard into a number of cases that grows exponentially, but it is quick on
        many edges with a plain conjunction each. So a guard with many cases is written in that way.
        """
        edges = {event: [] if term == 0 else [term] for event, term in self._terms.items()}
        counts = {event: case_count(formula) for event, formula in self._formulas.items()}
        for event in sorted(counts, key=counts.__getitem__, reverse=True):
            if counts[event] <= _MOST_CASES_ON_ONE_EDGE:
                break
            formula = self._formulas[event]
            is_hopeful = literal_count(formula) <= _MOST_EDGES_FOR_AN_EVENT
            if not is_hopeful or not (cases := self.loop.cases(event, formula, _MOST_EDGES_FOR_AN_EVENT)):
                return edges, event
            edges[event] = [term_of(case, self._domains) for case in cases]
        return edges, None

    @cached_property
    def _formulas(self) -> dict[str, Formula]:
        # Every tool can test a variable, whereas testing an automaton's state is Supremica's own notation.
        return dict(self.loop.guards(rather_not={automaton.name for automaton in self.problem.automata}))

    @cached_property
    def _terms(self) -> dict[str, Term]:
        return {event: term_of(formula, self._domains) for event, formula in self._formulas.items()}

    @cached_property
    def _domains(self) -> Mapping[str, Domain]:
        return self.problem.extension.domains(self.problem.automata)

    def listed(self) -> Supervision:
        """The smallest closed loop, as `supervise` gives it. Raises StateLimitError if it is too large."""
        from bridge.diagrams.listing import listed

        events, budget = self.problem.drawn.events, self.loop.system.space.budget
        if self.has_hidden_choices:
            raise InputError(
                "the model is nondeterministic, so its supervisor can only be given with --guards"
            )
        started, alphabet = time.perf_counter(), [event.name for event in events]
        whole = listed(self.loop, alphabet, with_marking=self.nonblocking)
        seconds = self.seconds + time.perf_counter() - started
        smallest = minimize(whole, budget=budget)
        outcome = Outcome(whole, "diagrams", seconds, lambda: minimize(all_marked(smallest), budget=budget))
        return Supervision(Model(events, (smallest,), "supervisor"), outcome)

    def why_none(self) -> tuple[str, Word | None]:
        """Why no supervisor exists, and the run that this reason speaks of, if there is one."""
        system = self.loop.system
        if not system.initial.satisfiable():
            return "the plant has no initial state", None
        unstoppable = [event for event in system.steps if event in self.loop.uncontrollable]
        forced = system.reachable(events=unstoppable)
        illegal = system.illegal(unstoppable, forced)
        if illegal.satisfiable():
            return self._violation(system, illegal, unstoppable)
        legal = system.reachable(~system.forbidden)
        doomed = forced & ~system.coreachable(system.marked, legal)
        if doomed.satisfiable() and (run := shortest_run(system, doomed, unstoppable)):
            after = f"nothing can stop the plant from doing {spoken(run[0])}, after which " if run[0] else ""
            return f"{after}no marked state can be reached safely", run[0]
        return (
            "every way to a marked state risks a run that cannot be stopped and is forbidden or blocks",
            None,
        )

    def _violation(self, system: System, illegal: Diagram, unstoppable: list[str]) -> tuple[str, Word | None]:
        if (run := shortest_run(system, illegal, unstoppable)) is None:
            return (
                "nothing can stop the plant from breaking a requirement or entering a forbidden state",
                None,
            )
        word, end = run
        if (end & system.forbidden).satisfiable():
            doing = f"doing {spoken(word)}, which leads to" if word else "starting in"
            return f"nothing can stop the plant from {doing} a forbidden state", word
        event = next(
            e for e in unstoppable if e in system.refused and (end & system.refused[e]).satisfiable()
        )
        state, edges_of = system.space.pick(end), self.problem.extension.edges_of
        knowing = [each for each in self.problem.drawn.requirements if event in each.label_of]
        lacking = [
            each
            for each in knowing
            if not any(edge.event == event and edge.source == state[each.name] for edge in edges_of(each))
        ]
        culprits = lacking[:1] or [each for each in knowing if each.name in self.problem.extension.edges]
        broken = f"the requirement {culprits[0].name!r}" if len(culprits) == 1 else "a requirement"
        word = (*word, event)
        return f"nothing can stop the plant from doing {spoken(word)}, which breaks {broken}", word


def supervise_with_guards(
    problem: ExtendedProblem,
    budget: Budget = DEFAULT_BUDGET,
    *,
    nonblocking: bool = True,
    most_work: int | None = None,
) -> GuardedSupervision:
    """Synthesize on decision diagrams for what `read_extended_system` read. No state is ever listed.

    With `most_work`, OutOfWorkError is raised once the fixpoints have taken that many steps.
    """
    started = time.perf_counter()
    system = problem.encoded(budget)
    with system.space.working_at_most(most_work):
        loop = closed_loop(system, problem.drawn.unstoppable, nonblocking=nonblocking)
    return GuardedSupervision(problem, loop, nonblocking, time.perf_counter() - started)
