"""Stored lemmas name variables by number, so the clauses of a stored problem must never change."""

import hashlib

from bridge.automata import Budget
from bridge.checkers.proof.all_seeing import AllSeeingLoop
from bridge.checkers.proof.unfolding import unfolding_clauses
from tests.proof.twins import DILEMMA, problem_of


def test_the_clauses_are_those_that_the_first_certificates_were_written_for():
    transitions = [*DILEMMA["plant_transitions"], [*"0x5"], [*"5x0"], [*"5v2"], [*"3v0"]]
    hidden = {
        "plant_transitions": transitions,
        "plant_unobservable": ["x"],
        "plant_secret": [],
        "mask_sensors": {"m": ["b"]},
    }
    loop = AllSeeingLoop(problem_of(DILEMMA | hidden), Budget())
    clauses = [unfolding_clauses(loop, state, 2, Budget()) for state in range(3)]
    assert hashlib.sha256(repr((loop.moves, clauses)).encode()).hexdigest()[:16] == "52c988c88fbf35d6"
