"""Ordinary supervisory control on model files, with no intruder."""

from bridge.tools.supervise.control_problem import ControlProblem
from bridge.tools.supervise.modular import LocalSupervision, ModularSupervision, supervise_modular
from bridge.tools.supervise.monolithic import Supervision, supervise
from bridge.tools.supervise.reading import Absent, Paths, read_system

# Its released name.
System = ControlProblem

__all__ = [
    "Absent",
    "ControlProblem",
    "LocalSupervision",
    "ModularSupervision",
    "Paths",
    "Supervision",
    "System",
    "read_system",
    "supervise",
    "supervise_modular",
]
