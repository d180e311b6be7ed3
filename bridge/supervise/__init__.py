"""Ordinary supervisory control on model files, with no intruder."""

from bridge.supervise.monolithic import Absent, ControlProblem, Paths, Supervision, read_system, supervise

# Its released name.
System = ControlProblem

__all__ = ["Absent", "ControlProblem", "Paths", "Supervision", "System", "read_system", "supervise"]
