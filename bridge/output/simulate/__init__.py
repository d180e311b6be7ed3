"""Runs of the closed loop of a solution."""

from bridge.output.simulate.simulator import Refusal, Simulator, Walk

__all__ = ["Refusal", "Simulator", "Walk"]
