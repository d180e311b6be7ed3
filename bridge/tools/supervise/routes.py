"""The choice between listing the closed loop and keeping it on decision diagrams."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from bridge.automata import Budget
from bridge.common.errors import InputError, StateLimitError
from bridge.tools.supervise.control_problem import ControlProblem
from bridge.tools.supervise.extended_problem import ExtendedProblem

if TYPE_CHECKING:
    from bridge.tools.supervise.guarded import GuardedSupervision

_Listed = TypeVar("_Listed")

# Listing this many states takes about as long as loading the diagrams' library.
_SURELY_SMALL = 100_000
# About two seconds. A model on which the diagrams need more is tightly coupled, and may be quicker to list.
_WORK_FOR_A_FIRST_LOOK = 40_000


@dataclass(frozen=True)
class Unlisted:
    """The answer from the diagrams, and why the closed loop is not listed."""

    found: "GuardedSupervision"
    cause: str


def listed_or_not(
    read_extended: Callable[[], ExtendedProblem],
    read_flattened: Callable[[], ControlProblem],
    by_listing: Callable[[ControlProblem], _Listed],
    budget: Budget,
    *,
    nonblocking: bool,
    most_states: int | None = None,
    looks_first: bool = True,
) -> _Listed | Unlisted:
    """What `by_listing` gives, unless the model is too large for that and the diagrams can take it.

    With `looks_first`, the diagrams count the states of a model that may be large before it is listed, so
    that no time is lost on one that has more than `most_states`, by default the budget's limit.
    """
    most_states = min(budget.max_states, most_states or budget.max_states)
    try:
        problem = read_extended()
    except InputError:
        # `--use` may name an automaton that only flattening makes. Any other error comes again.
        return by_listing(read_flattened())
    if not _suits_diagrams(problem):
        return by_listing(read_flattened() if problem.extension else problem.drawn)

    found = None
    if (looks_first or not problem.extension) and problem.most_states > min(_SURELY_SMALL, most_states):
        found = _on_diagrams(problem, budget, nonblocking, _WORK_FOR_A_FIRST_LOOK)
    if found is not None and found.reachable_states > most_states:
        return Unlisted(found, f"the closed loop has {found.reachable_states:,} states, too many to list")
    try:
        system = read_flattened() if problem.extension else problem.drawn
    except InputError as error:
        cause = f"the model cannot be flattened to plain automata ({error.cause})"
    else:
        try:
            return by_listing(system)
        except StateLimitError as error:
            cause = f"{error.component or 'the model'} has too many states to list"
    from bridge.tools.supervise.guarded import supervise_with_guards

    return Unlisted(found or supervise_with_guards(problem, budget, nonblocking=nonblocking), cause)


def _suits_diagrams(problem: ExtendedProblem) -> bool:
    """Whether diagrams can stand in for the explicit engine, which refuses a nondeterministic automaton."""
    plain = (each for each in problem.automata if each.name not in problem.extension.edges)
    return not problem.unobservable and all(each.nondeterminism is None for each in plain)


def _on_diagrams(
    problem: ExtendedProblem, budget: Budget, nonblocking: bool, most_work: int
) -> "GuardedSupervision | None":
    from bridge.diagrams.space import OutOfWorkError
    from bridge.tools.supervise.guarded import supervise_with_guards

    with suppress(OutOfWorkError, StateLimitError):
        return supervise_with_guards(problem, budget, nonblocking=nonblocking, most_work=most_work)
    return None
