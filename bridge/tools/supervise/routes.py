"""The choice between listing the closed loop and keeping it on decision diagrams."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from bridge.automata import Budget
from bridge.common.errors import InputError, StateLimitError
from bridge.tools.supervise.control_problem import ControlProblem
from bridge.tools.supervise.extended_problem import ExtendedProblem
from bridge.tools.supervise.modular import ModularSupervision
from bridge.tools.supervise.monolithic import Supervision

if TYPE_CHECKING:
    from bridge.tools.supervise.guarded import GuardedSupervision

_Answer = TypeVar("_Answer")
Listed: TypeAlias = tuple[ControlProblem, Supervision | ModularSupervision]

# Up to about this many states, the explicit engine is as quick as loading the diagrams' library.
_SURELY_SMALL = 100_000
# A larger closed loop that the diagrams have found is listed from them, which is quicker than starting over.
_MOST_STATES_FOR_THE_EXPLICIT_ENGINE = 10_000
# About two seconds. A model on which the diagrams need more is tightly coupled, and may be quicker to list.
_WORK_FOR_A_FIRST_LOOK = 150_000
_MOST_VALUES_TO_ENCODE = 256
_MOST_TRANSITIONS_TO_ENCODE = 50_000


@dataclass(frozen=True)
class Unlisted:
    """The answer from the diagrams, and why the explicit engine has not given one."""

    found: "GuardedSupervision"
    cause: str


@dataclass(frozen=True)
class Route:
    """The two ways to read one model. With `looks_first`, both give the same closed loop.

    They may not if automata are picked by name, since flattening moves guards into automata of their own.
    """

    read_extended: Callable[[], ExtendedProblem]
    read_flattened: Callable[[], ControlProblem]
    budget: Budget
    nonblocking: bool
    looks_first: bool = True

    def explicit_or_not(
        self, explicit: Callable[[ControlProblem, Budget], _Answer], most_states: int
    ) -> _Answer | Unlisted:
        """What `explicit` gives, unless the closed loop passes `most_states` or the model is too large.

        The diagrams count the states of a model that may be large first, so that no time is lost on it.
        """
        most_states = min(self.budget.max_states, most_states)
        try:
            problem = self.read_extended()
        except InputError:
            # `--use` may name an automaton that only flattening makes. Any other error comes again.
            return explicit(self.read_flattened(), self.budget)
        if not _suits_diagrams(problem):
            return explicit(self.read_flattened() if problem.extension else problem.drawn, self.budget)

        found = None
        may_be_large = problem.most_states > min(_SURELY_SMALL, self.budget.max_states)
        if may_be_large and _is_quick_to_encode(problem) and (self.looks_first or not problem.extension):
            found = self._first_look(problem)
        if found is not None and found.reachable_states > most_states:
            return Unlisted(found, _too_many(found))
        try:
            system = self.read_flattened() if problem.extension else problem.drawn
        except InputError as error:
            cause = flattening_failure(error)
        else:
            # Even a small closed loop may lie in a vast product. With an answer at hand, give that up.
            most = self.budget.max_states if found is None else min(self.budget.max_states, 10 * most_states)
            try:
                return explicit(system, replace(self.budget, max_states=most))
            except StateLimitError as error:
                cause = f"{error.component or 'the model'} is too large to list"
        from bridge.tools.supervise.guarded import supervise_with_guards

        return Unlisted(
            found or supervise_with_guards(problem, self.budget, nonblocking=self.nonblocking), cause
        )

    def supervised(
        self, explicit: Callable[[ControlProblem, Budget], Listed], *, can_write_guards: bool
    ) -> Listed | Unlisted:
        """The closed loop from whichever engine is quicker, or else the answer that is not listed."""
        outcome = self.explicit_or_not(explicit, _MOST_STATES_FOR_THE_EXPLICIT_ENGINE)
        if not isinstance(outcome, Unlisted) or not outcome.found.exists:
            return outcome
        found = outcome.found
        if can_write_guards and found.problem.extension and found.reachable_states <= self.budget.max_states:
            try:
                self.read_flattened()
            except InputError as error:
                # Whoever models with variables to this extent is better served by guards than by a list.
                return Unlisted(found, flattening_failure(error))
        try:
            return found.problem.drawn, found.listed()
        except StateLimitError:
            return Unlisted(found, _too_many(found))

    def _first_look(self, problem: ExtendedProblem) -> "GuardedSupervision | None":
        from bridge.diagrams.space import OutOfWorkError
        from bridge.tools.supervise.guarded import supervise_with_guards

        with suppress(OutOfWorkError, StateLimitError):
            return supervise_with_guards(
                problem, self.budget, nonblocking=self.nonblocking, most_work=_WORK_FOR_A_FIRST_LOOK
            )
        return None


def _too_many(found: "GuardedSupervision") -> str:
    return f"the closed loop has {found.reachable_states:,} states, too many to list"


def flattening_failure(error: InputError) -> str:
    """A flattened automaton is named after all that it holds, which can take pages."""
    cause = re.sub(r"(\|\|[^|']*)\|\|[^']*'", r"\1||...'", error.cause)
    return f"the model cannot be flattened to plain automata ({cause})"


def _is_quick_to_encode(problem: ExtendedProblem) -> bool:
    """Arithmetic between wide variables makes huge diagrams, even if only a few values ever occur."""
    is_narrow = all(variable.size <= _MOST_VALUES_TO_ENCODE for variable in problem.extension.variables)
    return (
        is_narrow and sum(each.transition_count for each in problem.automata) <= _MOST_TRANSITIONS_TO_ENCODE
    )


def _suits_diagrams(problem: ExtendedProblem) -> bool:
    """Whether diagrams can stand in for the explicit engine, which refuses a nondeterministic automaton."""
    plain = (each for each in problem.automata if each.name not in problem.extension.edges)
    return not problem.unobservable and all(each.nondeterminism is None for each in plain)
