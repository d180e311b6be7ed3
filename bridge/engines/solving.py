"""The one way to call an engine."""

import time

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.engines.builtin import supremal
from bridge.engines.outcome import Outcome
from bridge.engines.settings import DEFAULT_SETTINGS, EngineSettings
from bridge.engines.task import Task
from bridge.errors import EngineError


def require_available(settings: EngineSettings) -> None:
    if settings.name not in ("auto", "builtin"):
        raise EngineError(f"the engine {settings.name} is not available")


def solve(
    task: Task, settings: EngineSettings = DEFAULT_SETTINGS, budget: Budget = DEFAULT_BUDGET
) -> Outcome:
    require_available(settings)
    started = time.perf_counter()
    best = supremal(task, budget)
    return Outcome(best.closed_loop, "builtin", time.perf_counter() - started, lambda: best.policy(budget))
