"""The dangerous side: no certificate may pass for a problem that has a solution."""

import json

import pytest

from bridge.automata import Budget
from bridge.checkers.proof import check_certificate, read_certificate, sealed
from bridge.common.errors import InputError, StateLimitError
from bridge.problem import read_problem
from tests.paths import DATA
from tests.proof.forger import accepted, proves
from tests.proof.twins import CASES, problem_of

STORED = DATA / "unfolding-certificate"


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


@pytest.mark.parametrize(
    ("name", "within"), [("replacement", ["G"]), ("a secret that the part only may have", ["C"])]
)
def test_only_components_of_the_plant_can_be_named(name, within):
    check = check_certificate(impossible(name), sealed("cover-game", [], within=within))
    assert (check.ok, "cannot be narrowed" in check.message) == (False, True)


@pytest.mark.parametrize("proof", ["ordinary", "cover-game", "all-seeing"])
@pytest.mark.parametrize("keys", ["silent", "seen", "prompt"])
def test_the_checker_stops_at_the_limit_on_a_huge_plant(proof, keys):
    """It has 2^30 states."""
    events = [f"flip{number}" for number in range(30)]
    parts = {event: {"initial": 0, "transitions": [[0, event, 1], [1, event, 0]]} for event in events}
    plain = {"plant_components": parts, "plant_secret": [], "plant_controllable": [], "intruder_observes": []}
    problem = problem_of(
        plain
        | {
            "silent": {"plant_unobservable": events},
            "seen": {"intruder_observes": events},
            "prompt": {"plant_controllable": ["flip0"], "keep_prompt": "all"},
        }[keys]
    )
    with pytest.raises(StateLimitError):
        check_certificate(problem, sealed(proof, []), budget=Budget(max_states=500))
