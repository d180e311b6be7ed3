"""One task on every engine, and the answers compared."""

from bridge.tools.crosscheck.entries import Answer, Crosscheck, Status, crosscheck, tasks_of_problem

# Its released name.
Comparison = Crosscheck

__all__ = ["Answer", "Comparison", "Crosscheck", "Status", "crosscheck", "tasks_of_problem"]
