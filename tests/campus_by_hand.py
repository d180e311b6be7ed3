"""A solution of the campus that no search made, so that tests of what is shown know what to expect."""

from dataclasses import replace

from bridge.automata import Automaton, with_self_loops
from bridge.components import Alphabet
from bridge.problem import read_problem
from bridge.solution import Solution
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
