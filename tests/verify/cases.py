"""Small problems with right and wrong solutions, each given to both the verifier and the oracle."""

import random
from functools import cache, cached_property

from bridge.checkers.verify import verify
from bridge.problem.alphabet import Alphabet
from tests.oracle import Oracle, ends
from tests.strategies import (
    as_problem,
    as_solution,
    as_word,
    busy_problem,
    edit_function,
    likely_solution,
    random_agents,
    random_problem,
    supremal_supervisor,
    with_demands,
)

# The oracle's wiser intruder takes too long on a larger closed loop.
_MOST_STATES = 100

VAULT = {
    "plant": {
        "initial": "hall",
        "marked": ["hall"],
        "secret": ["vault"],
        "controllable": ["left", "right"],
        "transitions": [
            ["hall", "left", "vault"],
            ["vault", "back", "hall"],
            ["hall", "right", "shop"],
            ["shop", "back", "hall"],
        ],
    },
    "edit": {"editable": ["back", "left", "right"], "bound": 2},
    "intruder": {"observes": ["left", "right", "back"], "commands": "none"},
}
AS_SHOPPING = {"left": ["right"]}


class Case:
    def __init__(self, tables, agents):
        self.tables, self.agents, self.oracle = tables, agents, Oracle(tables)
        self.problem = as_problem(tables)
        self.alphabet = Alphabet(self.problem)
        self.solution = as_solution(agents, self.alphabet)

    @cached_property
    def verification(self):
        return verify(self.problem, self.solution)

    @cached_property
    def loop(self):
        """The oracle's closed loop."""
        return self.oracle.closed_loop(self.agents)

    @property
    def failures(self):
        return {check.name: check for check in self.verification.failures}

    def knowing(self, *items):
        return Case(varied(self.tables, intruder={"knows": list(items)}), self.agents)

    def word(self, check):
        return as_word(check.run, self.alphabet)

    def ends(self, check):
        """The states of the oracle's closed loop in which the check's run can end."""
        return ends(self.loop, self.word(check))


def varied(tables, **changes):
    """The problem with some keys of some tables changed."""
    return tables | {name: tables.get(name, {}) | keys for name, keys in changes.items()}


def by_hand(tables, words, commands=None):
    """The case with an edit function that reports `words`, and a supervisor that may always send `commands`.

    With no commands given, the supervisor is the supremal one.
    """
    oracle = Oracle(tables)
    agents = oracle.free_agents() | {"edit": edit_function(oracle, words)}
    if commands is None:
        return Case(tables, agents | {"supervisor": supremal_supervisor(oracle, agents)})
    for issue in set(oracle.issues) - {("command", tuple(sorted(each))) for each in commands}:
        del agents["supervisor"]["moves"][0][issue]
    return Case(tables, agents)


@cache
def random_cases(count=160):
    """A sixth have agents drawn at random, which are nearly always wrong. The others are often right."""
    cases = []
    for seed in range(count):
        rng = random.Random(seed)
        tables = with_demands(rng, busy_problem(rng) if seed % 3 else random_problem(rng, varied=True))
        oracle = Oracle(tables)
        agents = likely_solution(rng, oracle) if seed % 6 else random_agents(rng, oracle, lawful=False)
        cases.append(Case(tables, agents))
    return [case for case in cases if case.verification.closed_loop.automaton.size <= _MOST_STATES]
