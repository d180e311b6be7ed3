import random
from itertools import product

import pytest

from bridge.diagrams import Space
from bridge.diagrams.formulas import Among, Junction, literal_count, states_of
from bridge.diagrams.guards import simplified


@pytest.mark.parametrize("seed", range(8))
def test_a_guard_separates_any_two_sets(seed):
    rng = random.Random(seed)
    space = Space({name: rng.randint(2, 4) for name in "abcde"})
    states = [
        space.only(dict(zip("abcde", each, strict=True)))
        for each in product(*map(range, space.sizes.values()))
    ]
    rng.shuffle(states)
    count = len(states) // rng.choice([2, 3, 10])
    allow, forbid = space.any_of(states[:count]), space.any_of(states[-count:])
    assert states_of(space, simplified(space, allow, forbid)) & (allow | forbid) == allow


def test_states_that_never_occur_shorten_a_guard():
    space = Space({"level": 6, "copy": 6, "lamp": 2})
    in_step = space.any_of(space.only({"level": value, "copy": value}) for value in range(6))
    low = space.among("level", range(4))
    assert simplified(space, in_step & low, in_step & ~low, ["lamp", "copy", "level"]) == Among(
        "level", (range(4),)
    )
    assert simplified(space, space.false, low) == Junction("|", ())


def test_a_condition_about_a_whole_line_stays_short():
    """Either form of cubes would take over a thousand."""
    space = Space({f"{side}{cell}": 2 for cell in range(22) for side in "xy"})
    x, y = ([space.value(f"{side}{cell}", 1) for cell in range(22)] for side in "xy")
    allow = space.all_of(x[n] | y[n] for n in range(11)) & space.any_of(x[n] & y[n] for n in range(11, 22))
    guard = simplified(space, allow, ~allow)
    assert states_of(space, guard) == allow
    assert literal_count(guard) < 200
