"""Ordinary supervisory control on model files, with no intruder."""

from bridge.supervise.monolithic import Absent, Paths, Supervision, System, read_system, supervise

__all__ = ["Absent", "Paths", "Supervision", "System", "read_system", "supervise"]
