"""Ordinary supervisory control on model files, with no intruder."""

from importlib import import_module
from typing import TYPE_CHECKING

from bridge.tools.supervise.control_problem import ControlProblem
from bridge.tools.supervise.extended_problem import ExtendedProblem
from bridge.tools.supervise.modular import LocalSupervision, ModularSupervision, supervise_modular
from bridge.tools.supervise.monolithic import Supervision, supervise
from bridge.tools.supervise.reading import Absent, Paths, read_extended_system, read_system

if TYPE_CHECKING:
    from bridge.tools.supervise.guarded import GuardedSupervision, supervise_with_guards
    from bridge.tools.supervise.guarded_module import write_guards

# Its released name.
System = ControlProblem

__all__ = [
    "Absent",
    "ControlProblem",
    "ExtendedProblem",
    "GuardedSupervision",
    "LocalSupervision",
    "ModularSupervision",
    "Paths",
    "Supervision",
    "System",
    "read_extended_system",
    "read_system",
    "supervise",
    "supervise_modular",
    "supervise_with_guards",
    "write_guards",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The names that need decision diagrams are imported when first used."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = "guarded_module" if name == "write_guards" else "guarded"
        return getattr(import_module(f"{__name__}.{module}"), name)
