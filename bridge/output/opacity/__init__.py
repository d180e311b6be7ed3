"""Whether the unprotected plant leaks its secret."""

from bridge.output.opacity.leak import Leak, find_leak, hearing, later_leak, leak_as_json

__all__ = ["Leak", "find_leak", "hearing", "later_leak", "leak_as_json"]
