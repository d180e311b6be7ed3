"""Keep a plant's secret from an intruder, with a mask, an edit function and a supervisor.

In this example a robot must be able to visit a vault, and the intruder must never be sure that it is there:

>>> problem = desbridge.problem_from_toml('''
... [plant]
... initial = "hall"
... secret = ["vault"]
... controllable = ["left", "right"]
... transitions = [["hall", "left", "vault"], ["vault", "back", "hall"],
...                ["hall", "right", "shop"], ["shop", "back", "hall"]]
... [keep]
... always = ["vault"]
... [edit]
... editable = ["left", "right"]
... [intruder]
... observes = "all"
... commands = "none"
... ''')
>>> result = desbridge.synthesize(problem, engine="builtin", time_limit=30)
>>> result.verdict
'solved'
>>> desbridge.verify(problem, result.solution).ok
True

Each name has an example of its own. In those, `examples` is the folder of that name in desbridge's
repository, and `run` is what `desbridge synthesize examples/campus.toml -o run` writes.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from bridge import __version__ as __version__

if TYPE_CHECKING:
    from bridge.automata import Automaton
    from bridge.common.errors import DesbridgeError, EngineError, InputError, LimitError
    from bridge.output.archive import check_proof, read_run, write_run
    from bridge.output.opacity import find_leak
    from bridge.output.report.summary import print_summary
    from bridge.output.simulate import Simulator
    from bridge.problem import Problem, problem_from_dict, problem_from_toml, read_problem
    from bridge.problem.results.result import Result
    from bridge.problem.results.solution import Solution
    from desbridge.solving import synthesize, verify
    from desbridge.writing import write_controller, write_report
    from exporters import write_model
    from importers import read_model

# The reference lists the names in this order, which is that of their use.
__all__ = [  # noqa: RUF022
    "read_problem",
    "problem_from_toml",
    "problem_from_dict",
    "Problem",
    "find_leak",
    "synthesize",
    "Result",
    "Solution",
    "verify",
    "check_proof",
    "print_summary",
    "Simulator",
    "write_report",
    "write_controller",
    "write_run",
    "read_run",
    "read_model",
    "write_model",
    "Automaton",
    "DesbridgeError",
    "InputError",
    "LimitError",
    "EngineError",
]

# A name is imported when it is first used, so that `import desbridge` loads none of the large libraries.
_NAMES_BY_MODULE = {
    "bridge.automata": ("Automaton",),
    "bridge.common.errors": ("DesbridgeError", "EngineError", "InputError", "LimitError"),
    "bridge.output.archive": ("check_proof", "read_run", "write_run"),
    "bridge.output.opacity": ("find_leak",),
    "bridge.output.report.summary": ("print_summary",),
    "bridge.output.simulate": ("Simulator",),
    "bridge.problem": ("Problem", "problem_from_dict", "problem_from_toml", "read_problem"),
    "bridge.problem.results.result": ("Result",),
    "bridge.problem.results.solution": ("Solution",),
    "desbridge.solving": ("synthesize", "verify"),
    "desbridge.writing": ("write_controller", "write_report"),
    "exporters": ("write_model",),
    "importers": ("read_model",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(module), name)
        raise AttributeError(f"module 'desbridge' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
