"""The check of a solver's "no", against a real solver."""

import random
from collections import Counter

import pytest
from pysat.solvers import Glucose4

from bridge import Budget
from bridge.checkers.proof.resolution import refutes


def random_clauses(rng, count, sizes):
    return [
        [rng.choice((-1, 1)) * rng.randint(1, 12) for _ in range(rng.choice(sizes))] for _ in range(count)
    ]


def solved(clauses):
    """Whether there is a model, and the lemmas that the solver learnt."""
    with Glucose4(bootstrap_with=clauses, with_proof=True) as solver:
        answer = solver.solve()
        lines = [line.split() for line in solver.get_proof()]
    return answer, [list(map(int, line[:-1])) for line in lines if line[0] != "d"]


def test_a_solvers_proof_passes_and_nothing_refutes_a_formula_with_a_model():
    seen, borrowed = Counter(), []
    for rng in map(random.Random, range(400)):
        clauses = random_clauses(rng, 48, (2, 3, 3, 3, 3, 3, 3, 4))
        has_model, lemmas = solved(clauses)
        assert refutes(clauses, lemmas, Budget()) != has_model
        seen[has_model, refutes(clauses, [], Budget())] += 1
        if has_model:
            for forged in (borrowed, [*lemmas, []], random_clauses(rng, 30, (0, 1, 1, 2))):
                assert not refutes(clauses, forged, Budget())
        else:
            borrowed = lemmas
    assert min(seen[True, False], seen[False, False]) >= 50


@pytest.mark.parametrize("lemmas", [[[]], [[0]], [[0, 0], [0]], [[1, -1], [-1]], [[9], [-9]], [[9, -9], []]])
def test_odd_lemmas_refute_nothing(lemmas):
    assert not refutes([[1], [2, 3]], lemmas, Budget())


def test_a_lemma_may_repeat_what_is_already_known():
    clauses = [[-1, two, three] for two in (2, -2) for three in (3, -3)]
    assert refutes([*clauses, [1]], [[-1, 2]], Budget())
