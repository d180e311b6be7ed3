"""The parts of the SAT search, each on a graph small enough to judge by eye."""

from itertools import product

import pytest

from bridge import Budget, problem_from_dict
from bridge.problem.components import Components, full_plant
from bridge.search.game.rules import Rules
from bridge.search.limits import Meter, OutOfWork
from bridge.search.sat.agents import DISABLED, Agent, LabelConstraint, Strategy, Team
from bridge.search.sat.arena import REFUSED, Arena
from bridge.search.sat.exploration import Exploration
from bridge.search.sat.formula import Formula
from bridge.search.sat.invariant import Invariant
from bridge.search.sat.listed_game import all_seeing_loop
from bridge.search.sat.ranking import Ranking
from bridge.search.sat.unfolding import Unfolding

U, V, LEFT, RIGHT = range(4)
# The plant does u or v. Then only left, or only right, is allowed.
FORK = Arena(
    0,
    [[(U, 1), (V, 2)], [(LEFT, 3), (RIGHT, REFUSED)], [(LEFT, REFUSED), (RIGHT, 3)], []],
    [False, False, False, True],
    [0, 1, 2, 3],
    {U: 0, V: 1},
    ("u", "v", "left", "right"),
)
SEEING = LabelConstraint(frozenset({LEFT, RIGHT}), (U, V, LEFT, RIGHT))
BLIND = LabelConstraint(frozenset({LEFT, RIGHT}), (LEFT, RIGHT))


@pytest.fixture
def formula():
    with Formula(Meter(Budget())) as formula:
        formula.meter.allow(10**7)
        yield formula


def test_a_formula_blames_the_assumptions_that_clash_and_stops_when_its_work_is_spent(formula):
    a, b, c = (formula.variable() for _ in range(3))
    formula.add([-a, -b])
    assert (formula.solve([a, c]), formula.holds(b)) == (True, False)
    assert (formula.solve([c, a, b]), formula.blamed()) == (False, {a, b})
    formula.meter.spent += 10**8
    with pytest.raises(OutOfWork):
        formula.solve()


def behaviour(table):
    def allows(word, memory=0):
        return memory != DISABLED and (not word or allows(word[1:], table[memory][word[0]]))

    return frozenset(filter(allows, (word for length in range(6) for word in product((0, 1), repeat=length))))


def test_numbering_the_states_in_one_order_loses_no_agent(formula):
    agent = Agent(formula, LabelConstraint(frozenset({1}), (0, 1)), 3)
    team, found = Team(formula, [agent]), []
    while formula.solve():
        found.append(agent.table())
        formula.add(team.otherwise(team.strategy(), product(range(3), (0, 1))))
    rows = [{0: seen, 1: own} for seen in range(3) for own in (DISABLED, *range(3))]
    assert len(found) < len(rows) ** 3
    assert set(map(behaviour, found)) == set(map(behaviour, product(rows, repeat=3)))


def test_a_teams_memory_has_a_digit_for_each_agent():
    strategy = Strategy([[{0: 1}, {0: 0, 1: DISABLED}], [{0: 2}, {}, {1: 0}]])
    assert strategy.digits(strategy[0][0]) == [1, 2]
    assert (strategy[5][1], strategy.digits(strategy[4][1])) == (DISABLED, [0, 0])


def test_distances_count_only_the_plants_events():
    assert FORK.to_marked == {0: 1, 1: 0, 2: 0, 3: 0}
    assert (FORK.way_to(3), FORK.enabling) == ([U, LEFT], {(0, 0): [0], (0, 1): [0]})


@pytest.mark.parametrize(
    ("row", "fault"), [({}, 1), ({RIGHT: DISABLED}, 2), ({LEFT: DISABLED, RIGHT: DISABLED}, 1)]
)
def test_a_walk_finds_the_nearest_refusal_or_deadlock(formula, row, fault):
    assert Exploration(FORK, Strategy([[row]]), formula.meter, FORK).fault == fault


@pytest.mark.parametrize(
    ("constraint", "size", "exists"), [(SEEING, 2, True), (SEEING, 1, False), (BLIND, 3, False)]
)
def test_the_invariant_and_the_ranking_admit_just_the_agents_that_get_through(
    formula, constraint, size, exists
):
    team = Team(formula, [Agent(formula, constraint, size)])
    safety, ranking = (
        Invariant(team, FORK, formula.true),
        Ranking(team, FORK, FORK.to_marked, FORK.marked.__getitem__),
    )
    while is_open := formula.solve():
        walk = Exploration(FORK, team.strategy(), formula.meter, FORK)
        if walk.fault is None:
            break
        for node in safety.learn(walk):
            formula.add([-safety.reached(node), ranking.near(node, 0)])
        ranking.learn(walk.strategy, walk.nodes, 0)
    assert is_open == exists


@pytest.mark.parametrize(
    ("constraint", "start", "horizon", "survives"),
    [(SEEING, 0, 2, True), (BLIND, 0, 2, False), (BLIND, 0, 1, True), (BLIND, 1, 2, True)],
)
def test_an_unfolding_is_lost_only_if_the_blind_must_choose_before_the_horizon(
    formula, constraint, start, horizon, survives
):
    onlooker = LabelConstraint(frozenset(), (U, V))
    assert Unfolding(formula, FORK, [constraint, onlooker]).is_survivable(start, horizon) == survives


@pytest.mark.parametrize(
    ("always", "reach", "kept"),
    [([], [], {0, 1, 2}), ([1], [], {0, 1}), ([], [1, 2], {0, 1, 2}), ([1], [2], set()), ([1, 2], [], set())],
)
def test_keep_always_prunes_and_keep_reach_only_judges(always, reach, kept):
    moves = [["0", "out", "1"], ["1", "back", "0"], ["0", "quit", "2"]]
    plant = {"initial": "0", "marked": ["0", "2"], "secret": [], "controllable": ["out", "quit"]}
    keep = {"always": [*map(str, always)], "reach": [*map(str, reach)]}
    tables = {
        "plant": plant | {"transitions": moves},
        "keep": keep,
        "intruder": {"observes": "all", "commands": "none"},
    }
    components = Components(problem_from_dict(tables))
    system = full_plant(components)
    winning = all_seeing_loop(Rules(components), system, {}, Meter(Budget()))
    assert set(() if winning is None else system.plant_states[winning.states].tolist()) == kept
