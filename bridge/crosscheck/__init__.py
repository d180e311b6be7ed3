"""One task on every engine, and the answers compared."""

from bridge.crosscheck.entries import Answer, Comparison, Status, crosscheck, tasks_of_problem

__all__ = ["Answer", "Comparison", "Status", "crosscheck", "tasks_of_problem"]
