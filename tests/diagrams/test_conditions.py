"""The diagram of an expression, against the evaluator that flattening uses."""

import random
from itertools import product

from bridge.diagrams import Space
from bridge.diagrams.conditions import Conditions
from importers.wmod.terms import BINARY_SYMBOLS, Domain, Operation, Reference, evaluator

DOMAINS = {"x": Domain(range(-3, 4)), "y": Domain(range(2, 7)), "c": Domain(("red", "green", "blue"))}


def random_term(rng, depth):
    if depth == 0:
        return rng.choice([Reference("x", True), Reference("y", True), rng.randint(-4, 5)])
    symbol = rng.choice([*sorted(BINARY_SYMBOLS), "ite", "names"])
    if symbol == "names":
        colour = Operation("ite", (random_term(rng, depth - 1), "red", rng.choice(["blue", "pink"])))
        return Operation(rng.choice(["==", "!="]), (Reference("c", False), rng.choice([colour, "green"])))
    return Operation(
        symbol, tuple(random_term(rng, rng.randrange(depth)) for _ in range(2 + (symbol == "ite")))
    )


def test_random_expressions_hold_and_divide_by_zero_where_the_evaluator_says():
    space = Space({name: len(domain.values) for name, domain in DOMAINS.items()})
    conditions, rng, seen = Conditions(space, DOMAINS), random.Random(0), set()
    for _ in range(250):
        term = Operation(rng.choice(["==", "<"]), (random_term(rng, 3), random_term(rng, 1)))
        table, value = (
            space.table([conditions.holds(term), conditions.divides_by_zero(term)]),
            evaluator(term),
        )
        for places in product(*map(range, space.sizes.values())):
            state = dict(zip(DOMAINS, places, strict=True))
            try:
                expected = bool(value({name: DOMAINS[name].values[at] for name, at in state.items()}, {}))
            except ArithmeticError:
                expected = None
            holds, fails = (table.holds(root, state) for root in table.roots)
            assert (None if fails else holds) == expected, (term, state)
            seen.add(expected)
    assert seen == {True, False, None}
