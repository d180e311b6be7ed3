"""The paper's component automata, one file each. A trailing `# 3` is that case of the paper's definition."""

from bridge.components.alphabet import Alphabet, ControlConstraint, ExtendedEvent
from bridge.components.components import Components
from bridge.components.intruder import DETECTED, UNSAFE, Intruder
from bridge.components.system import (
    Goal,
    PrivacyGoal,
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
    "PrivacyGoal",
    "System",
    "ensemble_plant",
    "full_plant",
    "search_plant",
    "supervisor_plant",
]
