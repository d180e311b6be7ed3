"""Ordinary synthesis on binary decision diagrams, for models whose states are too many to list."""

from bridge.diagrams.encoding import encode
from bridge.diagrams.space import Diagram, NodeTable, Space
from bridge.diagrams.steps import Step
from bridge.diagrams.synthesis import ClosedLoop, closed_loop
from bridge.diagrams.system import System

__all__ = ["ClosedLoop", "Diagram", "NodeTable", "Space", "Step", "System", "closed_loop", "encode"]
