"""Ordinary supervisory control on model files, with no intruder."""

from bridge.supervise.control_problem import ControlProblem
from bridge.supervise.modular import LocalSupervision, ModularSupervision, supervise_modular
from bridge.supervise.monolithic import Supervision, supervise
from bridge.supervise.reading import Absent, Paths, read_system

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
