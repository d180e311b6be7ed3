"""Synthesis engines behind one interface: `solve` a `Task`, and get a checked `Outcome`.

Each name is imported when first used, so that `--help` can list the engines without loading them.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bridge.tools.engines.outcome import Disagreement, Outcome
    from bridge.tools.engines.settings import EngineName, EngineSettings
    from bridge.tools.engines.solving import require_available, solve
    from bridge.tools.engines.task import Task

__all__ = ["Disagreement", "EngineName", "EngineSettings", "Outcome", "Task", "require_available", "solve"]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in __all__:
            for module in ("settings", "task", "outcome", "solving"):
                if name in (names := vars(import_module(f"{__name__}.{module}"))):
                    return names[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
