"""A solution of the campus that no search made, so that tests of what is shown know what to expect."""

from dataclasses import replace

from bridge.automata import Automaton, with_self_loops
from bridge.checkers.verify import verify
from bridge.problem import read_problem
from bridge.problem.components import Alphabet
from bridge.problem.results.result import Result
from bridge.problem.results.solution import Solution
from bridge.tools.engines import Disagreement
from tests.paths import CAMPUS

PROBLEM = read_problem(CAMPUS)
ALPHABET = Alphabet(PROBLEM)

# The vehicle drives a c e f c. The mask hides e, and each c is reported as b.
ROUNDS = [
    "s3_on s5_off cmd_a",
    "a stop s3_on s5_off cmd_b_c",
    "c_on b_sent stop s3_on s5_off",
    "e_off",
    "f stop s3_on s5_off cmd_b_c",
    "c_on b_sent stop s3_on s5_off",
]
WORD = " ".join(ROUNDS).split()


def part(name, *transitions):
    """From transitions such as "0 a 1". What the part does not control is self-looped where it is missing."""
    automaton = Automaton.from_names(
        name, map(str.split, transitions), "0", alphabet=ALPHABET.names, role="supervisor"
    )
    others = set(ALPHABET.names) - getattr(ALPHABET, name).controllable
    return replace(with_self_loops(automaton, others), marked=~automaton.marked)


SOLUTION = Solution(
    part("mask", "0 s3_on 0", "0 s5_off 0"),
    part("edit", "0 stop 0", "0 c_on 1", "1 b_sent 0"),
    part("supervisor", "0 cmd_a 0", "0 a 1", "1 cmd_b_c 1", "1 b_sent 2", "2 f 1"),
)
# It reports c as it is, so the intruder follows the vehicle into building 5.
HONEST = replace(SOLUTION, edit=part("edit", "0 stop 0", "0 c_on 1", "1 c_sent 0"))


def result_of(solution=SOLUTION, problem=PROBLEM, **changes):
    """A result with the given solution, or none, and with `changes` to its record."""
    kept = {
        "states": list("015647"),
        "transitions": [list(each) for each in ("0a1", "1c5", "5e6", "6f4", "4c7")],
    }
    sizes = {"mask": 1, "edit": 2, "supervisor": 11, "reduced": 3}
    record = {
        "format": 1,
        "problem": problem.name,
        "verdict": "solved",
        "reason": "",
        "method": "joint",
        "seconds": 0.5,
        "events": [event.as_json() for event in Alphabet(problem).events],
        "steps": [
            {"step": 3, "name": "the plant P_ME", "states": 1099, "transitions": 2126, "seconds": 0.001},
            {"step": 5, "name": "ME", "states": 101, "transitions": 298, "seconds": 0.25, "engine": "tct"},
        ],
        "search": None,
        "sizes": {key: {"states": size, "transitions": 10 * size} for key, size in sizes.items()},
        "checks": verify(PROBLEM, SOLUTION).as_json()["checks"],
        "behaviour": {"kept": kept, "all_seeing": kept, "plant": {"states": 8, "transitions": 9}},
        "explanation": None,
        "warnings": [],
        "notes": [],
        "versions": {"desbridge": "0.1.0"},
        "checksums": {},
    }
    if solution is None:
        record |= {"verdict": "undecided", "sizes": {}, "checks": [], "behaviour": None}
    return Result(problem, record | changes, solution, solution)


def disagreeing_steps():
    wrong = Disagreement("tct", "Step 9", "supremal", ("s3_on", "cmd_a"), "it forbids a safe word", "a route")
    size = {"states": 1, "transitions": 1, "seconds": 0.1}
    return [{"step": 9, "name": "S", **size, "engine": "tct", "disagreements": [wrong.as_json()]}]
