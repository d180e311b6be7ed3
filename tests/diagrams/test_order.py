import random
from itertools import pairwise

from bridge.diagrams.order import variable_order


def test_a_shuffled_chain_is_put_in_line_and_loose_variables_are_kept():
    chain = [f"v{number}" for number in range(40)]
    names = random.Random(0).sample([*chain, "loose"], 41)
    order = variable_order(names, [*pairwise(chain), ["v3", "unknown"]])
    assert sorted(order) == sorted(names)
    assert [name for name in order if name != "loose"] in (chain, chain[::-1])
