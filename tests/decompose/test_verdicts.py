"""Verdicts, and what a record claims beside them, against an exhaustive search that uses no SAT solver."""

import random
from collections import Counter

import pytest
from hypothesis import given, settings

from bridge import EngineSettings, SearchSettings, synthesize
from bridge.automata import product
from bridge.components import ensemble_plant
from tests.oracle import AGENTS, Oracle, coreachable
from tests.strategies import as_agents, as_problem, problems

BUILTIN = EngineSettings("builtin")
QUICK = SearchSettings(max_size=3, effort=0.03)
DISABLED = None
IN_PLANT = ("plant", "sensed", "masked")


class TooLong(Exception):
    pass


class Undecided(Exception):
    """The closed loop came to an (agent, memory, event) that has no choice yet."""


class Exhaustive:
    """Every mask, edit function and supervisor of at most `sizes` states, by backtracking on the oracle's P.

    Without `sizes` an agent's memory is all that it has seen, which covers every strategy. That ends only
    if the plant has no cycle. With `doing`, a (state, event), the plant must be able to do that too.
    """

    def __init__(self, problem, sizes=None, doing=None, most_steps=20_000):
        self.oracle = Oracle(problem)
        self.system = self.oracle.full_plant()
        self.sizes, self.doing, self.steps_left, self.choices = sizes, doing, most_steps, {}
        self.hopeful = self._hopeful_moves()
        goals = {state for state, row in self.hopeful.items() if self._does_it(state, row)}
        self.promising = coreachable({"moves": self.hopeful, "marked": goals})

    def has_solution(self):
        """None if it would take too long to tell."""
        try:
            return self._search() is None
        except TooLong:
            return None

    def _hopeful_moves(self):
        """The part of P where one agent that knew the very state could win."""
        moves, controlled = self.system["moves"], set().union(*self.oracle.controls.values())
        states = {state for state in moves if not self.oracle.violations(state)}
        while True:
            held = {
                state
                for state in states
                if all(event in controlled or to in states for event, to in moves[state].items())
            }
            inside = {state: {e: to for e, to in moves[state].items() if to in held} for state in held}
            held = coreachable({"moves": inside, "marked": self.system["marked"] & held})
            if held == states:
                return inside
            states = held

    def _search(self):
        """None on success; otherwise the choices that are to blame, so that others need not be varied."""
        try:
            return self._fault()
        except Undecided as undecided:
            key = undecided.args
        blamed = set()
        for option in self._options(*key):
            self.choices[key] = option
            fault = self._search()
            del self.choices[key]
            if fault is None or key not in fault:
                return fault
            blamed |= fault - {key}
        return blamed

    def _options(self, agent, memory, event):
        following = [(*memory, event)] if self.sizes is None else range(self.sizes[AGENTS.index(agent)])
        return [DISABLED, *following] if event in self.oracle.controls[agent] else following

    def _fault(self):
        start = (self.system["initial"], *[() if self.sizes is None else 0] * len(AGENTS))
        leaning_on, disabling, moves, pending = {start: set()}, {}, {}, [start]
        for node in pending:
            self.steps_left -= 1
            if self.steps_left < 0:
                raise TooLong
            if node[0] not in self.hopeful:
                return leaning_on[node]
            moves[node], disabling[node] = {}, set()
            for event, target in self.system["moves"][node[0]].items():
                memories, keys = self._after(node[1:], event)
                disabling[node] |= keys
                if DISABLED not in memories:
                    moves[node][event] = successor = (target, *memories)
                    if target not in self.hopeful:
                        return leaning_on[node] | keys
                    if successor not in leaning_on:
                        leaning_on[successor] = leaning_on[node] | keys
                        pending.append(successor)
            if not moves[node] and node[0] not in self.system["marked"]:
                return leaning_on[node] | disabling[node]
        marked = {node for node in moves if node[0] in self.system["marked"]}
        blocking = set(moves) - coreachable({"moves": moves, "marked": marked})
        if blocking:
            return set().union(*(leaning_on[node] | disabling[node] for node in blocking))
        if self.doing is None or any(self._does_it(node[0], moves[node]) for node in moves):
            return None
        return set().union(
            *(leaning_on[node] | disabling[node] for node in moves if node[0] in self.promising)
        )

    def _does_it(self, state, events):
        return any(kind in IN_PLANT and (state.plant, of) == self.doing for kind, of in events)

    def _after(self, memories, event):
        following, keys = [], set()
        for agent, memory in zip(AGENTS, memories, strict=True):
            key = (agent, memory, event)
            if event not in self.oracle.sees[agent]:
                following.append(memory)
            elif len(options := self._options(*key)) == 1:
                following.append(options[0])
            elif key in self.choices:
                following.append(self.choices[key])
                keys.add(key)
            else:
                raise Undecided(*key)
        return following, keys


def errand(rng, *, cycles, most_states=7):
    """A plant that has to get somewhere, with agents that each see little: few of these are trivial."""

    def some(items, chance):
        return [item for item in items if rng.random() < chance]

    size, events = rng.randint(4, most_states), list("abcd")
    delta = {}
    for state in range(1, size):
        free = [(source, event) for source in range(max(0, state - 3), state) for event in events]
        delta[rng.choice([each for each in free if each not in delta])] = state
    for _ in range(rng.randint(1, size)):
        source = rng.randrange(size - 1)
        delta.setdefault((source, rng.choice(events)), rng.randrange(0 if cycles else source + 1, size))
    ends = [state for state in range(size) if all(source != state for source, _ in delta)]
    avoid = some(ends[:-1], 0.6)
    unobservable = some(events, 0.08)
    observable = [event for event in events if event not in unobservable]
    observes = some(observable, 0.75)
    problem = {
        "plant": {
            "initial": 0,
            "transitions": [[source, event, target] for (source, event), target in delta.items()],
            "events": events,
            "marked": [state for state in ends if state not in avoid],
            "secret": rng.sample(range(1, size), rng.choice((1, 1, 2))),
            "avoid": avoid,
            "controllable": events[: rng.choice((1, 2, 2))],
            "unobservable": unobservable,
        },
        "edit": {"observes": observes, "editable": some(observes, 0.7), "bound": rng.choice((1, 1, 2))},
        "supervisor": {"marking": rng.choice(("idle", "idle", "any"))},
        "intruder": {"observes": some(events, 0.85), "commands": rng.choice(("all", "none"))},
    }
    if masked := some(observable, 0.2):
        problem["mask"] = {"sensors": {"s": masked}}
    return problem


def solved(problem, search=QUICK):
    """The result, once the oracle too has passed any solution in it."""
    result = synthesize(as_problem(problem), engine=BUILTIN, search=search)
    assert (result.verdict == "solved") == (result.solution is not None)
    if result.solution is not None:
        for solution in (result.solution, result.reduced):
            checks = Oracle(problem).checks(as_agents(solution, result.components.alphabet))
            assert all(checks.values()), checks
    return result


@pytest.fixture(scope="module", params=[False, True], ids=["no cycles", "cycles"])
def errands(request):
    """(problem, result) pairs, and the sizes up to which the exhaustive search can settle them."""
    cases = [
        errand(random.Random(seed), cycles=request.param) for seed in (*range(30, 42), *range(305, 335), 417)
    ]
    return [(problem, solved(problem)) for problem in cases], (2, 2, 2) if request.param else None


def test_verdicts_agree_with_exhaustive_search(errands):
    cases, sizes = errands
    seen = Counter()
    for problem, result in cases:
        exists = Exhaustive(problem, sizes).has_solution()
        assert (result.verdict, exists) != ("impossible", True), problem
        assert (result.verdict, exists, sizes) != ("solved", False, None), problem
        seen[result.verdict, exists] += 1
        seen["the stronger proof"] += exists is False and "cannot pool" in str(result.record["explanation"])
    assert min(seen["solved", True], seen["impossible", False]) >= 10
    assert seen["the stronger proof"] >= 1
    assert seen["undecided", True] <= 2


@settings(max_examples=80)
@given(problems())
def test_verdicts_agree_on_problems_of_every_shape(problem):
    if solved(problem).verdict != "solved":
        assert not Exhaustive(problem, (1, 2, 2)).has_solution()


@settings(max_examples=30)
@given(problems(most_states=4))
def test_the_paper_method_is_right_or_undecided(problem):
    assert solved(problem, SearchSettings("paper", max_size=2, effort=0.1)).verdict != "impossible"


def test_a_size_that_is_ruled_out_has_no_solution(errands):
    found = [
        Exhaustive(problem, sizes, most_steps=5000).has_solution()
        for problem, result in errands[0]
        if result.record["search"] is not None
        for sizes in result.record["search"]["ruled_out"]
    ]
    assert True not in found
    assert found.count(False) >= 3


def transitions(freedom):
    return {(int(source), event) for source, event, _ in freedom["transitions"]}


def test_the_behaviour_is_what_the_closed_loop_does(errands):
    for problem, result in errands[0]:
        if result.verdict == "solved":
            moves = Oracle(problem).closed_loop(as_agents(result.solution, result.components.alphabet))[
                "moves"
            ]
            done = {(node[0].plant, of) for node in moves for kind, of in moves[node] if kind in IN_PLANT}
            behaviour = result.record["behaviour"]
            assert set(behaviour["kept"]["states"]) == {str(node[0].plant) for node in moves}
            assert done == transitions(behaviour["kept"]) <= transitions(behaviour["all_seeing"])
            if "keeps all" in result.record["search"]["improvement"]:
                assert done == transitions(behaviour["all_seeing"])


def test_no_solution_does_what_the_record_puts_out_of_reach(errands):
    cases, sizes = errands
    found = []
    for problem, result in cases:
        if result.verdict == "solved":
            is_proved = "proved" in result.record["search"]["improvement"]
            most = transitions(result.record["behaviour"]["kept" if is_proved else "all_seeing"])
            for beyond in sorted(transitions(problem["plant"]) - most):
                found.append(Exhaustive(problem, sizes, beyond, most_steps=2000).has_solution())
    assert True not in found
    assert False in found


def test_a_pair_inside_the_ensemble_holds_whatever_is_commanded(errands):
    inside = [
        result
        for _, result in errands[0]
        if result.verdict == "solved" and result.record["search"]["inside_ensemble"]
    ]
    assert inside
    for result in inside:
        parts = [ensemble_plant(result.components).automaton, result.solution.mask, result.solution.edit]
        assert not product(parts).forbidden.any()
