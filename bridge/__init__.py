"""Privacy-preserving supervisory control, with a bridge to TCT, Supremica and libFAUDES.

The names here do the main job. Each is imported when first used, so that importing any one package, or
asking the command line for help, loads nothing else.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from bridge.common import notebook, short_paths

if TYPE_CHECKING:
    from bridge.automata import Automaton as Automaton
    from bridge.automata import Budget as Budget
    from bridge.automata import Event as Event
    from bridge.automata import Model as Model
    from bridge.common.errors import DesbridgeError as DesbridgeError
    from bridge.common.errors import EngineError as EngineError
    from bridge.common.errors import InputError as InputError
    from bridge.common.errors import LimitError as LimitError
    from bridge.output.archive import read_run as read_run
    from bridge.output.archive import write_run as write_run
    from bridge.problem import Problem as Problem
    from bridge.problem import problem_from_dict as problem_from_dict
    from bridge.problem import problem_from_toml as problem_from_toml
    from bridge.problem import read_problem as read_problem
    from bridge.problem.results.result import Result as Result
    from bridge.problem.results.solution import Solution as Solution
    from bridge.search.settings import SearchSettings as SearchSettings
    from bridge.search.synthesis.procedure import synthesize as synthesize
    from bridge.tools.engines import EngineSettings as EngineSettings

__version__ = "0.1.0"

_NAMES_BY_MODULE = {
    "output.archive": ("read_run", "write_run"),
    "automata": ("Automaton", "Budget", "Event", "Model"),
    "search.settings": ("SearchSettings",),
    "tools.engines": ("EngineSettings",),
    "common.errors": ("DesbridgeError", "EngineError", "InputError", "LimitError"),
    "problem": ("Problem", "problem_from_dict", "problem_from_toml", "read_problem"),
    "search.synthesis.procedure": ("synthesize",),
    "problem.results.result": ("Result",),
    "problem.results.solution": ("Solution",),
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}


def _draw_svg(automaton: "Automaton") -> str | None:
    from exporters.svg import picture

    return picture(automaton)


def _summarize_html(result: "Result") -> str:
    return str(import_module("bridge.output.report.notebook").summary_html(result))


notebook.draw_svg, notebook.summarize_html = _draw_svg, _summarize_html
short_paths.install()

if not TYPE_CHECKING:
    __all__ = sorted(_MODULE_OF)

    def __getattr__(name: str) -> object:
        if name in short_paths.GROUP_OF:
            return import_module(f"bridge.{name}")
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'bridge' has no attribute {name!r}")
        return getattr(import_module(f"bridge.{_MODULE_OF[name]}"), name)

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
