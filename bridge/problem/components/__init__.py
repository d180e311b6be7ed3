"""The paper's component automata, one file each. A trailing `# 3` is that case of the paper's definition."""

from bridge.problem.alphabet import Alphabet, ControlConstraint, ExtendedEvent
from bridge.problem.components.beliefs import DETECTED, UNSAFE
from bridge.problem.components.components import Components
from bridge.problem.components.composition import Goal
from bridge.problem.components.intruder import Intruder
from bridge.problem.components.system import (
    System,
    ensemble_plant,
    full_plant,
    search_plant,
    supervisor_plant,
)

__all__ = [
    "DETECTED",
    "UNSAFE",
    "Alphabet",
    "Components",
    "ControlConstraint",
    "ExtendedEvent",
    "Goal",
    "Intruder",
    "System",
    "ensemble_plant",
    "full_plant",
    "search_plant",
    "supervisor_plant",
]
