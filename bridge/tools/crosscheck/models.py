"""`crosscheck` on model files: by listing the states where that can be done, and otherwise on diagrams."""

from collections.abc import Callable, Sequence
from pathlib import Path

from bridge.automata import Budget
from bridge.tools.crosscheck.entries import Crosscheck, crosscheck
from bridge.tools.crosscheck.joint import read_results
from bridge.tools.engines import EngineSettings
from bridge.tools.supervise import ControlProblem, ExtendedProblem
from bridge.tools.supervise.routes import Unlisted, listed_or_not

# Flattened, a supervisor with guards follows all that it tests, and so gets about as large as the model.
_MOST_STATES_FOR_A_JOINT_RESULT = 20_000


def crosscheck_model(
    read_extended: Callable[[], ExtendedProblem],
    read_flattened: Callable[[], ControlProblem],
    results: Sequence[Path],
    settings: EngineSettings,
    budget: Budget,
    *,
    nonblocking: bool = True,
    together: bool = False,
    on_diagrams: bool = False,
    looks_first: bool = True,
) -> tuple[list[Crosscheck], list[str]]:
    """The one comparison, and the warnings about the model."""
    brought = read_results(results, together=together)

    def by_listing(system: ControlProblem) -> tuple[list[Crosscheck], list[str]]:
        task = system.fullest_task(nonblocking, budget)
        return crosscheck([task], results, settings, budget, together=together), list(system.notes)

    if on_diagrams:
        from bridge.tools.supervise.guarded import supervise_with_guards

        found = supervise_with_guards(read_extended(), budget, nonblocking=nonblocking)
    else:
        outcome = listed_or_not(
            read_extended,
            read_flattened,
            by_listing,
            budget,
            nonblocking=nonblocking,
            most_states=_MOST_STATES_FOR_A_JOINT_RESULT if any(each.is_joint for each in brought) else None,
            looks_first=looks_first,
        )
        if not isinstance(outcome, Unlisted):
            return outcome
        found = outcome.found
    from bridge.tools.crosscheck.on_diagrams import crosscheck_on_diagrams

    comparison = crosscheck_on_diagrams(found, brought, read_flattened, settings, budget)
    return [comparison], list(found.problem.drawn.notes)
