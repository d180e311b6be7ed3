"""Stored lemmas name variables by number, so the clauses of a stored problem must never change."""

import hashlib

import pytest

from bridge.automata import Budget
from bridge.checkers.proof import unfolding_certificate
from bridge.checkers.proof.all_seeing import AllSeeingLoop
from bridge.checkers.proof.unfolding import unfolding_clauses
from tests.proof.twins import DILEMMA, plant, problem_of

BRANCHING = DILEMMA | {
    "plant_transitions": [*DILEMMA["plant_transitions"], [*"0x5"], [*"5x0"], [*"5v2"], [*"3v0"]],
    "plant_secret": [],
    "mask_sensors": {"m": ["b"]},
}
LOOPING = plant(
    "0 x 1, 1 u 2, 0 c 2, 2 c 0, 2 a 2",
    "",
    "c",
    mask_sensors={"m": ["u"]},
    edit_observes=[],
    edit_editable=[],
)


@pytest.mark.parametrize(
    ("keys", "horizon", "digest"),
    [
        (BRANCHING, 2, "907b4fb6647f1448"),
        (LOOPING, 3, "9ab429b4b2ce9fa1"),
        (LOOPING | {"mask_sensors": {"m": ["u"], "n": ["a"]}}, 2, "5d668b6ce04b7ab0"),
    ],
)
def test_the_clauses_are_those_that_the_first_certificates_were_written_for(keys, horizon, digest):
    loop = AllSeeingLoop(problem_of(keys | {"plant_unobservable": ["x"]}), Budget())
    clauses = [unfolding_clauses(loop, state, horizon, Budget()) for state in range(len(loop.moves))]
    assert hashlib.sha256(repr((loop.moves, clauses)).encode()).hexdigest()[:16] == digest


def test_a_claim_whose_clauses_have_a_model_is_left_out():
    certificate = unfolding_certificate(problem_of(DILEMMA), [([], 1)], lambda clauses: None, Budget())
    assert (certificate["proof"], certificate["refuted"]) == ("unfolding", [])
