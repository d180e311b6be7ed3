"""Problems with a solution each, to make controllers of."""

from dataclasses import replace
from functools import cache

from bridge import EngineSettings, problem_from_dict, read_problem, synthesize
from bridge.automata import Automaton, with_self_loops
from bridge.checkers.verify import read_solution
from bridge.output.controller import build_controller
from bridge.problem.components import Alphabet
from bridge.problem.results.solution import Solution
from tests import campus_by_hand
from tests.paths import EXAMPLES, ROOT

HOSPITAL = ROOT / "tests" / "data" / "hospital"
AWKWARD = [
    *('a"b\\', "*/ x (* y *) {z}", "'''\n\"\"\"", "??/", "é門\u202e", "%s $N {{ x }}"),
    *("go", "GO", "go!", "go_2", "int", "END_CASE", "_", "9" * 80, "9" * 81),
]


def by_hand(problem, **parts):
    """Each part from transitions such as "0 a 1". Whatever else it does not control is self-looped."""
    alphabet = Alphabet(problem)

    def automaton(name):
        rows = [each.split() if isinstance(each, str) else each for each in parts.get(name, ())]
        made = Automaton.from_names(name, rows, "0", alphabet=alphabet.names, role="supervisor")
        others = set(alphabet.names) - getattr(alphabet, name).controllable
        return replace(with_self_loops(made, others), marked=~made.marked)

    return Solution(*map(automaton, ("mask", "edit", "supervisor")))


def awkward():
    """A ring of events with awkward names. The second is reported as the third and the fourth."""
    size, (first, second, *rest) = len(AWKWARD), AWKWARD
    problem = problem_from_dict(
        {
            "name": " ".join(AWKWARD),
            "plant": {
                "transitions": [[at, event, (at + 1) % size] for at, event in enumerate(AWKWARD)],
                "initial": 0,
                "marked": [0],
                "secret": [2],
                "controllable": [first],
            },
            "mask": {"sensors": {name: [name] for name in rest[2:6]}},
            "edit": {"editable": [second, *rest[:2]], "bound": 2},
            "intruder": {"observes": [], "commands": "none"},
        }
    )
    names = Alphabet(problem)
    switches = [names.sensor_off[rest[2]], *(names.sensor_on[name] for name in rest[3:6])]
    sent = [names.sent[name] for name in rest[:2]]
    return problem, by_hand(
        problem,
        mask=[("0", switch, "0") for switch in switches],
        edit=["0 stop 0", ("0", names.happened[second], "1"), ("1", sent[0], "2"), ("2", sent[1], "0")],
        supervisor=[("0", *names.commands.values(), "0")],
    )


def powerless():
    """No sensor, no edit, no command, and nothing that anybody sees."""
    plant = {"transitions": [[0, "a", 1]], "initial": 0, "marked": [1], "secret": [1], "controllable": []}
    problem = problem_from_dict({"plant": plant | {"unobservable": ["a"]}, "intruder": {"observes": []}})
    return problem, by_hand(problem)


def truthful():
    """Both reports are deleted, and the supervisor still knows when the plant must not fall."""
    steps = [[0, "enter", 1], [1, "leave", 0], [1, "fall", 2], [0, "fall", 0]]
    plant = {"transitions": steps, "initial": 0, "marked": [0], "secret": [1], "avoid": [2]}
    problem = problem_from_dict(
        {
            "plant": plant | {"controllable": ["leave", "fall"]},
            "supervisor": {"receives": "truth"},
            "edit": {"editable": ["enter", "leave"]},
            "intruder": {"observes": ["enter", "leave"], "commands": "none"},
        }
    )
    supervisor = ["0 cmd_fall 0", "0 enter 1", "1 cmd_leave 1", "1 leave 0"]
    return problem, by_hand(problem, edit=["0 stop 0"], supervisor=supervisor)


def signalling(*transitions, marked, **tables):
    """After `ask`, the edit function may say `ask` or `other`, and the supervisor enables `x` or `y`."""
    plant = {"transitions": [each.split() for each in transitions], "initial": "0", "marked": marked}
    plant |= {"secret": [], "controllable": ["x", "y"], "events": ["ask", "other", "x", "y"]}
    problem = problem_from_dict(
        {
            "plant": plant,
            "edit": {"editable": ["ask", "other"]},
            "intruder": {"observes": [], "commands": "none"},
        }
        | tables
    )
    return problem, by_hand(
        problem,
        edit=["0 stop 0", "0 ask 1", "1 ask_sent 0", "1 other_sent 0"],
        supervisor=["0 ask_sent 1", "0 other_sent 2", "1 cmd_x 0", "2 cmd_y 0"],
    )


NEEDS_BOTH = ("0 ask 1", "1 x 2", "1 y 0", "2 ask 3", "3 x 2", "3 y 4")
"""To reach state 4, first `x` and then `y`."""


def solved(path):
    result = synthesize(read_problem(path), engine=EngineSettings("builtin"))
    return result.problem, result.solution


CASES = {
    "campus": lambda: (campus_by_hand.PROBLEM, campus_by_hand.SOLUTION),
    "hospital": lambda: (
        read_problem(HOSPITAL / "hospital-robot.toml"),
        read_solution(HOSPITAL / "hospital-robot.solution.json"),
    ),
    "awkward": awkward,
    "powerless": powerless,
    "truthful": truthful,
    **{
        name: lambda name=name: solved(EXAMPLES / f"{name}.toml")
        for name in ("clinic", "factory", "tanker", "trolley", "van")
    },
}


LARGE_CASES = {"warehouse": lambda: solved(EXAMPLES / "warehouse.toml")}


@cache
def case(name):
    """The problem, its solution and the controller."""
    problem, solution = (CASES | LARGE_CASES)[name]()
    return problem, solution, build_controller(problem, solution)
