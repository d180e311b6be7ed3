"""One supervisor for all requirements: the supremal controllable and normal one."""

from dataclasses import dataclass, replace

from bridge.automata import DEFAULT_BUDGET, Budget, Model, Word, minimize
from bridge.common.errors import StateLimitError
from bridge.tools.engines import EngineSettings, Outcome, solve
from bridge.tools.engines.explain import obstacle
from bridge.tools.engines.settings import DEFAULT_SETTINGS
from bridge.tools.supervise.control_problem import ControlProblem


@dataclass(frozen=True, eq=False)
class Supervision:
    """`model` holds one automaton, the smallest closed loop; if there is none, `reason` says why."""

    model: Model | None
    outcome: Outcome
    reason: str | None = None
    word: Word | None = None


def supervise(
    system: ControlProblem,
    settings: EngineSettings = DEFAULT_SETTINGS,
    budget: Budget = DEFAULT_BUDGET,
    *,
    nonblocking: bool = True,
) -> Supervision:
    """Compute one supremal supervisor for all that `read_system` has read, as the command does."""
    # Whoever names a tool wants it to do the whole job, where it can.
    task = None if settings.name in ("auto", "builtin") else system.small_task(nonblocking, budget)
    outcome = solve(task or system.tightened_task(nonblocking, budget), settings, budget)
    if outcome.closed_loop.is_empty:
        return Supervision(None, outcome, *_why_none(system, nonblocking, budget))
    # Minimized, it is the same automaton whichever engine ran.
    closed_loop = replace(minimize(outcome.closed_loop, budget=budget), name="supervisor", role="supervisor")
    return Supervision(Model(system.events, (closed_loop,), "supervisor"), outcome)


def _why_none(system: ControlProblem, nonblocking: bool, budget: Budget) -> tuple[str, Word | None]:
    try:
        task = system.small_task(nonblocking, budget) or system.pruned_task(nonblocking, budget)
        found = obstacle(task, budget)
    except StateLimitError:
        return "the model is too large to find a run that shows why; --modular may find one", None
    blame = _blame(system, found.word) if found.illegal and found.word is not None else ""
    return found.reason + blame, found.word


def _blame(system: ControlProblem, word: Word) -> str:
    for automaton in (*system.plants, *system.requirements):
        state = automaton.run(event for event in word if event in automaton.label_of)
        if state is None:
            return f", which breaks the requirement {automaton.name!r}"
        if automaton.forbidden[state]:
            return f", which puts {automaton.name!r} in its forbidden state {automaton.states[state]!r}"
    return ""
