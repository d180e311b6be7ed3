"""`crosscheck` on model files: by listing the states where that can be done, and otherwise on diagrams."""

from collections.abc import Sequence
from pathlib import Path

from bridge.automata import Budget
from bridge.tools.crosscheck.entries import Crosscheck, crosscheck
from bridge.tools.crosscheck.joint import read_results
from bridge.tools.engines import EngineSettings
from bridge.tools.supervise import ControlProblem
from bridge.tools.supervise.routes import Route, Unlisted

# Flattened, a supervisor with guards follows all that it tests, and so gets about as large as the model.
_MOST_STATES_FOR_A_JOINT_RESULT = 20_000


def crosscheck_model(
    route: Route, results: Sequence[Path], settings: EngineSettings, *, together: bool, on_diagrams: bool
) -> tuple[list[Crosscheck], list[str]]:
    """The one comparison, and the warnings about the model."""
    brought, budget = read_results(results, together=together), route.budget

    def by_listing(system: ControlProblem, budget: Budget) -> tuple[list[Crosscheck], list[str]]:
        task = system.fullest_task(route.nonblocking, budget)
        return crosscheck([task], results, settings, budget, together=together), list(system.notes)

    if on_diagrams:
        from bridge.tools.supervise.guarded import supervise_with_guards

        found = supervise_with_guards(route.read_extended(), budget, nonblocking=route.nonblocking)
    else:
        most = (
            _MOST_STATES_FOR_A_JOINT_RESULT if any(each.is_joint for each in brought) else budget.max_states
        )
        outcome = route.explicit_or_not(by_listing, most)
        if not isinstance(outcome, Unlisted):
            return outcome
        found = outcome.found
    from bridge.tools.crosscheck.on_diagrams import crosscheck_on_diagrams

    comparison = crosscheck_on_diagrams(found, brought, route.read_flattened, settings, budget)
    return [comparison], list(found.problem.drawn.notes)
