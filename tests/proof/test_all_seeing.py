"""What goes with a refuted state, and what stays."""

import pytest

from bridge.automata import Budget
from bridge.checkers.proof.all_seeing import LOST, AllSeeingLoop
from tests.proof.twins import plant, problem_of

# The supervisor may open the way to state 2, and from there the plant goes on by itself.
SIDE_ROAD = plant("0 w 0, 0 d 1, 1 u 2, 1 v 0, 2 b 0", "", "d w", edit_observes=[], edit_editable=[])


def without(word, keys):
    loop = AllSeeingLoop(problem_of(keys), Budget())
    (state,) = loop.ends(word.split())
    loop.remove(state)
    return loop


def is_held(loop, word):
    return any(map(loop.holds, loop.ends(word.split())))


@pytest.mark.parametrize("keep", [{}, {"keep_events": ["w"]}, {"keep_prompt": ["w"]}, {"keep_always": ["0"]}])
def test_a_removed_state_takes_along_only_what_cannot_avoid_it(keep):
    loop = without("cmd_d_w d u", SIDE_ROAD | keep)
    words = ["", "cmd_w", "cmd_w w", "cmd_d_w", "cmd_d_w d", "cmd_d_w d u"]
    assert [is_held(loop, word) for word in words] == [True, True, True, False, False, False]
    assert all(bool(moves) == loop.holds(state) for state, moves in enumerate(loop.moves))
    assert all(to == LOST or loop.holds(to) for moves in loop.moves for _, to in moves)
    (gone,) = loop.ends(["cmd_d_w", "d"])
    loop.remove(gone)
    assert is_held(loop, "cmd_w w")


@pytest.mark.parametrize(
    "keep", [{"keep_events": ["d"]}, {"keep_prompt": ["d"]}, {"keep_always": ["1"]}, {"keep_reach": ["1"]}]
)
def test_nothing_is_left_if_a_demand_needs_the_removed_state(keep):
    assert without("cmd_d_w d u", SIDE_ROAD | keep).is_empty


def test_only_a_command_meets_the_demand_for_a_command():
    keys = SIDE_ROAD | {"plant_controllable": ["d"], "keep_prompt": ["d"]}
    assert without("cmd_d d u", keys).is_empty


def test_a_word_through_a_move_that_must_be_disabled_leads_nowhere():
    loop = AllSeeingLoop(problem_of(SIDE_ROAD | {"plant_avoid": ["2"]}), Budget())
    assert (loop.ends(["cmd_d"]), len(loop.ends(["cmd_w"]))) == ([], 1)


def test_a_state_that_must_disable_a_move_is_not_merged_with_one_that_may_take_it():
    moves = [[(0, LOST)], [(0, 2)], []]
    assert AllSeeingLoop(problem_of(SIDE_ROAD), Budget())._merged(moves, [0, 0, 1]) == (moves, [0, 0, 1])
