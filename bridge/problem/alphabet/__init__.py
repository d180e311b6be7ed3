"""The names of the events that a solution is written in. The search and the verifier both go by these."""

from bridge.problem.alphabet.extended import Alphabet, ControlConstraint, ExtendedEvent, Kind

FEW_SENSORS = 3
"""Up to this many are set in any order, in a small system.

With more, the orders would swamp a composition.
"""
SMALL_SUPERVISOR = 200
"""In states."""

__all__ = ["FEW_SENSORS", "SMALL_SUPERVISOR", "Alphabet", "ControlConstraint", "ExtendedEvent", "Kind"]
