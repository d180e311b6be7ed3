import random
from itertools import product

import pytest

from bridge.automata import Budget
from bridge.common.errors import StateLimitError, TimeLimitError
from bridge.diagrams import Space
from bridge.diagrams import space as module
from bridge.diagrams.space import OutOfWorkError

SIZES = {"a": 3, "one": 1, "b": 5, "c": 6}
STATES = [dict(zip(SIZES, values, strict=True)) for values in product(*map(range, SIZES.values()))]


@pytest.mark.parametrize("seed", range(5))
def test_a_set_is_counted_negated_projected_and_tabled_like_its_list(seed):
    chosen, space = random.Random(seed).sample(STATES, 25), Space(SIZES)
    states = space.any_of(map(space.only, chosen))
    assert (space.count(states), space.count(~states)) == (25, len(STATES) - 25)
    assert space.count(states, ["b", "c"]) == len({(each["b"], each["c"]) for each in chosen})
    always = [each for each in STATES if all(each | {"a": value} in chosen for value in range(3))]
    assert space.count(space.forall(states, ["a"])) == len(always)
    assert space.pick(states) in chosen
    table = space.table([states])
    assert [each for each in STATES if table.holds(table.roots[0], each)] == sorted(chosen, key=STATES.index)
    other = Space({"more": 2, **dict(reversed(SIZES.items()))})
    assert other.from_table(table) == [other.any_of(map(other.only, chosen))]


def test_ranges_of_values_come_back_as_they_went_in():
    space = Space({"x": 11, "huge": 10**9})
    for start, stop in product(range(12), repeat=2):
        if start < stop:
            assert space.between("x", range(start, stop)) == space.among("x", range(start, stop))
            assert space.ranges("x", space.among("x", range(start, stop))) == (range(start, stop),)
    assert space.ranges("huge", ~space.between("huge", range(7, 10**8))) == (range(7), range(10**8, 10**9))


def test_a_count_is_exact_far_past_floating_point():
    space = Space({f"v{number}": 3 for number in range(200)})
    assert space.count(~space.only(dict.fromkeys(space.sizes, 1))) == 3**200 - 1


def test_diagrams_that_outgrow_the_limit_are_named(monkeypatch):
    monkeypatch.setattr(module, "_NODES_PER_STATE", 1)
    monkeypatch.setattr(module, "DEFAULT_MAX_STATES", 1)
    space = Space({f"{side}{number}": 2 for side in "xy" for number in range(20)}, Budget(max_states=20_000))
    with pytest.raises(StateLimitError, match="for the pairs outgrew the limit of 20,000 nodes") as raised:  # noqa: SIM117
        with space.working_on("the pairs"):
            space.any_of(space.only({f"x{number}": 1, f"y{number}": 1}) for number in range(20))
    assert raised.value.component == "the pairs"


def test_a_tick_reports_progress_and_heeds_the_limits():
    lines = []
    space = Space(SIZES, Budget(progress=lines.append))
    with space.working_on("something"), space.working_at_most(3):
        with space.working_at_most(10):
            space.tick()
            space.tick()
        space.tick()
        with pytest.raises(OutOfWorkError):
            space.tick()
    space.tick()
    assert lines[0].startswith("something: ")
    with pytest.raises(TimeLimitError):
        Space(SIZES, Budget(time_limit=0)).tick()
