"""The dangerous side: no certificate may pass for a problem that has a solution."""

import json
from dataclasses import replace
from functools import cache

import pytest

from bridge.automata import Budget
from bridge.checkers.proof import ProofCheck, check_certificate, read_certificate, sealed
from bridge.common.errors import InputError, StateLimitError
from bridge.problem import read_problem
from tests.paths import DATA
from tests.proof.forger import accepted, proves
from tests.proof.twins import CASES, INFORMED, plant, problem_of

STORED = DATA / "unfolding-certificate"
FLIPS = [f"flip{number}" for number in range(30)]
START = {"word": [], "end": 0, "horizon": 2, "lemmas": []}


def impossible(name):
    keys, change, _ = CASES[name]
    return problem_of(keys | change)


@pytest.mark.parametrize("name", CASES)
def test_every_certificate_is_refused_for_a_problem_that_is_solvable_through(name):
    assert accepted(problem_of(CASES[name][0])) == set()


@pytest.mark.parametrize("name", CASES)
def test_a_certificate_passes_for_the_same_problem_without(name):
    assert proves(CASES[name][2], impossible(name))


def test_a_stored_certificate_still_checks():
    """Its lemmas name variables by number, so this fails if the checker's clauses ever change."""
    certificate = read_certificate(STORED / "certificate.json")
    assert any(any(step["lemmas"]) for step in certificate["refuted"])
    assert check_certificate(read_problem(STORED / "problem.toml"), certificate).ok


@pytest.mark.parametrize(
    "change",
    [
        {"lemmas": []},
        {"lemmas": [[]]},
        {"lemmas": [[0, 0], [0]]},
        {"horizon": 0},
        {"horizon": -1},
        {"end": -1},
        {"end": 99},
        {"word": ["nothing"]},
    ],
    ids=str,
)
def test_a_new_digest_does_not_save_a_wrong_step(change):
    steps = [step | change for step in read_certificate(STORED / "certificate.json")["refuted"]]
    assert check_certificate(read_problem(STORED / "problem.toml"), sealed("unfolding", steps)).ok is False


def test_a_new_digest_does_not_save_a_weaker_proof():
    problem, steps = (
        read_problem(STORED / "problem.toml"),
        read_certificate(STORED / "certificate.json")["refuted"],
    )
    weaker = [sealed(proof, []) for proof in ("ordinary", "cover-game", "all-seeing", "unfolding")]
    for certificate in (sealed("unfolding", steps[:-1]), *weaker):
        assert check_certificate(problem, certificate).ok is False


@pytest.mark.parametrize("option", [{"within": ["A"]}, {"listening": True}, {"informed": 1}], ids=str)
def test_the_digest_covers_every_option(option):
    problem = impossible("a secret that the part only may have")
    assert sealed("cover-game", [], **option).items() >= option.items()
    check = check_certificate(problem, sealed("cover-game", []) | option)
    assert (check.ok, check.message) == (False, "The certificate has been changed since it was written.")


def test_the_digest_of_a_stored_certificate_stays_the_same():
    certificate = sealed("cover-game", [], within=["A"], listening=True)
    assert certificate["digest"] == "3ec13381677245533f53bc8e110df1c387c12d679b755618916ecfd955114ea5"


def test_a_certificate_of_a_later_format_is_not_read(tmp_path):
    (path := tmp_path / "certificate.json").write_text(json.dumps(sealed("ordinary", []) | {"format": 2}))
    with pytest.raises(InputError, match=r"certificate\.json"):
        read_certificate(path)


PART = "a secret that the part only may have"
NOT_NARROWED = "The plant cannot be narrowed to the components that the certificate names."


@pytest.mark.parametrize(
    ("name", "certificate", "ok", "message"),
    [
        ("replacement", sealed("ordinary", []), False, "The plant has an ordinary supervisor."),
        (
            "a forced event that keeps the task within reach",
            sealed("ordinary", []),
            True,
            "The plant has no ordinary supervisor.",
        ),
        ("a listed command", sealed("ordinary", []), True, "The plant has no ordinary supervisor."),
        ("unheard commands", sealed("cover-game", []), False, "An all-seeing agent wins the cover game."),
        (
            PART,
            sealed("cover-game", [], within=["A"]),
            True,
            "An all-seeing agent loses the cover game on 'A' alone.",
        ),
        (PART, sealed("cover-game", [], within=["C"]), False, NOT_NARROWED),
        ("replacement", sealed("cover-game", [], within=["G"]), False, NOT_NARROWED),
        (
            "replacement",
            sealed("cover-game", [], informed=1),
            False,
            "The certificate assumes an intruder who knows the solution, and the problem has none.",
        ),
        (
            "a lie that can be true",
            sealed("cover-game", [], informed=9),
            True,
            "An all-seeing agent loses the cover game against an intruder who knows the solution.",
        ),
        ("replacement", sealed("all-seeing", []), True, "An all-seeing agent with every command loses."),
        (
            "replacement",
            sealed("unfolding", [START]),
            False,
            "Step 1 of the certificate leads to no state that is left.",
        ),
        (
            "a race without keep.always",
            sealed("unfolding", [START]),
            True,
            "An all-seeing agent with every command loses, without the 1 state that the certificate refutes.",
        ),
        (
            "a race without keep.always",
            sealed("unfolding", [START, START]),
            False,
            "Step 2 of the certificate leads to no state that is left.",
        ),
        (
            "a race without keep.always",
            sealed("unfolding", [START | {"horizon": 1}]),
            False,
            "The lemmas in step 1 of the certificate do not refute its state.",
        ),
        (
            "a race without keep.always",
            sealed("unfolding", []),
            False,
            "An all-seeing agent still wins without the states that the certificate refutes.",
        ),
    ],
)
def test_the_check_says_what_it_found(name, certificate, ok, message):
    assert check_certificate(impossible(name), certificate) == ProofCheck(ok, message)


def test_a_sealed_certificate_has_just_the_keys_of_the_format():
    assert sealed("ordinary", []).keys() == {"format", "proof", "refuted", "digest"}


@cache
def huge_plant():
    """It has 2^30 states."""
    parts = {event: {"initial": 0, "transitions": [[0, event, 1], [1, event, 0]]} for event in FLIPS}
    return problem_of(
        {"plant_components": parts, "plant_secret": [], "plant_controllable": [], "intruder_observes": FLIPS}
    )


@pytest.mark.parametrize(
    "certificate",
    [sealed("cover-game", []), sealed("cover-game", [], within=FLIPS), sealed("all-seeing", [])],
    ids=["cover-game", "within", "all-seeing"],
)
@pytest.mark.parametrize(
    "change",
    [
        {},
        {"unobservable": FLIPS, "intruder_observes": []},
        {"controllable": FLIPS[:1], "keep_prompt": FLIPS[:1]},
    ],
    ids=["seen", "silent", "prompt"],
)
def test_the_checker_stops_at_the_limit_on_a_huge_plant(certificate, change):
    with pytest.raises(StateLimitError):
        check_certificate(replace(huge_plant(), **change), certificate, budget=Budget(max_states=100))


@pytest.mark.parametrize("certificate", [sealed("cover-game", [], informed=1), sealed("all-seeing", [])])
def test_a_long_unseen_way_is_followed_to_its_end(certificate):
    chain = ", ".join(f"{state} u {state + 1}" for state in range(70))
    keys = plant(chain, "70", plant_unobservable=["u"], intruder_observes=[], plant_marked=["70"], **INFORMED)
    assert check_certificate(problem_of(keys), certificate).ok is False
