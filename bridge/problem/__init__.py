"""The problem file: reading and checking."""

from bridge.problem.problem import Command, Marking, Problem

__all__ = ["Command", "Marking", "Problem"]
