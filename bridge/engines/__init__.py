"""Synthesis engines behind one interface: `solve` a `Task`, and get a checked `Outcome`."""

from bridge.engines.outcome import Disagreement, Outcome
from bridge.engines.settings import EngineName, EngineSettings
from bridge.engines.solving import require_available, solve
from bridge.engines.task import Task

__all__ = ["Disagreement", "EngineName", "EngineSettings", "Outcome", "Task", "require_available", "solve"]
