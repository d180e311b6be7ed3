"""`verify --proof` takes a certificate only where it proves that problem, and so does `synthesize`."""

import json
import random
import shutil

import pytest

from bridge import EngineSettings, problem_from_dict, synthesize, write_run
from bridge.checkers.proof import check_certificate, sealed
from bridge.common.errors import EngineError
from bridge.problem import write_problem
from bridge.search.findings import NoOrdinarySupervisor
from tests.paths import DATA

BUILTIN = EngineSettings("builtin")
STORED = DATA / "unfolding-certificate"


def small(transitions, observes, commands="all", edit=None, **plant):
    plant = {"transitions": transitions, "initial": 0, "controllable": [], "secret": [], **plant}
    return problem_from_dict(
        {"plant": plant, "intruder": {"observes": observes, "commands": commands}, "edit": edit or {}}
    )


def dilemma(*spare, bound=1):
    """The supervisor must know whether u or v happened. Only a spare event can tell it alone."""
    transitions = [[0, "u", 1], [0, "v", 2], [1, "a", 3], [1, "b", 4], [2, "a", 4], [2, "b", 3]]
    plant = {
        "marked": [3],
        "secret": [1],
        "avoid": [4],
        "controllable": ["a", "b"],
        "events": [*"uvab", *spare],
    }
    return small(transitions, [*"uvab"], "none", {"editable": ["u", "v", *spare], "bound": bound}, **plant)


CHAIN = [[0, "a", 1], [1, "b", 2]]
OVERHEARD = {"marked": [2], "secret": [1, 2], "controllable": ["a", "b"]}
# For each proof: a problem that needs it, and one much like it that has a solution.
TWINS = {
    "ordinary": (small(CHAIN, [], marked=[2], avoid=[1]), small(CHAIN, [], marked=[2])),
    "cover-game": (
        small(CHAIN, ["a"], marked=[2], secret=[1, 2]),
        small(CHAIN, ["a"], marked=[2], secret=[1]),
    ),
    "all-seeing": (small(CHAIN, [], **OVERHEARD), small(CHAIN, [], "none", **OVERHEARD)),
    "unfolding": (dilemma(), dilemma("wink", bound=2)),
}


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proofs")
    for proof, (problem, _) in TWINS.items():
        write_run(synthesize(problem, engine=BUILTIN), folder / proof)
    return folder


@pytest.fixture(params=TWINS)
def run(request, originals, tmp_path):
    """A folder that is named after its proof."""
    return shutil.copytree(originals / request.param, tmp_path / request.param)


def certificate_of(folder):
    return json.loads((folder / "certificate.json").read_bytes())


def store(certificate, folder):
    (folder / "certificate.json").write_text(json.dumps(certificate), encoding="utf-8")


def test_each_proof_passes_from_the_problem_alone(desbridge, run, tmp_path):
    assert certificate_of(run)["proof"] == run.name
    assert desbridge("verify", run).code == 2
    (bare := tmp_path / "bare").mkdir()
    for name in ("problem.toml", "certificate.json"):
        shutil.copy(run / name, bare)
    finished = desbridge("verify", bare, "--proof", "--json")
    assert (finished.code, finished.json["ok"], finished.json["notion"]) == (0, True, "current-state opacity")


def test_no_certificate_exits_2(desbridge, run):
    (run / "certificate.json").unlink()
    assert desbridge("verify", run, "--proof").code == 2


def test_a_certificate_that_is_cut_short_is_refused(desbridge, run):
    content = (run / "certificate.json").read_bytes().rstrip()
    for length in (0, 1, len(content) // 2, len(content) - 1):
        (run / "certificate.json").write_bytes(content[:length])
        assert desbridge("verify", run, "--proof").code == 1


@pytest.mark.parametrize("run", ["unfolding"], indirect=True)
@pytest.mark.parametrize(
    "change",
    [
        {"proof": "all-seeing"},
        {"proof": "by faith"},
        {"digest": "0"},
        {"refuted": []},
        {"refuted": [{}]},
        {"refuted": None},
        {"format": "1"},
    ],
    ids=str,
)
def test_an_altered_certificate_is_refused(desbridge, run, change):
    store(certificate_of(run) | change, run)
    assert desbridge("verify", run, "--proof").code == 1


def test_a_certificate_beside_a_solvable_problem_is_refused(desbridge, run, tmp_path):
    solvable = TWINS[run.name][1]
    assert synthesize(solvable, engine=BUILTIN).verdict == "solved"
    shutil.copy(write_problem(solvable, tmp_path / "other")[0], run / "problem.toml")
    finished = desbridge("verify", run, "--proof", "--json")
    assert (finished.code, finished.json["ok"]) == (1, False)


def test_a_stored_run_folder_still_passes(desbridge):
    assert desbridge("verify", STORED, "--proof").code == 0


def test_no_forged_lemmas_refute_the_start_of_a_solvable_problem():
    problem, rng = TWINS["unfolding"][1], random.Random(0)
    for _ in range(60):
        lemmas = [[rng.randint(-4, 4) for _ in range(rng.randint(0, 2))] for _ in range(3)]
        for forged in (lemmas, [[0, 0], *lemmas, [0]]):
            step = {"word": [], "end": rng.randint(0, 1), "horizon": rng.randint(0, 3), "lemmas": forged}
            assert not check_certificate(problem, sealed("unfolding", [step])).ok


def no_supervisor(*_):
    raise NoOrdinarySupervisor(None)


NO_GAMES = {"bridge.search.incumbent.Incumbent.judge": lambda *_: False}
FAULTS = {
    "ordinary": {"bridge.search.joint.ordinary_supervisor": no_supervisor},
    "cover-game": {"bridge.search.covers.games.cover_game": lambda *_, **__: None},
    "all-seeing": NO_GAMES | {"bridge.search.sat.proposals.all_seeing_loop": lambda *_: None},
    "unfolding": NO_GAMES
    | {
        "bridge.search.sat.sizes.SizeSearch._take_turn": lambda *_: None,
        "bridge.search.sat.unfolding.Unfolding.is_survivable": lambda *_: False,
    },
}


@pytest.mark.parametrize("proof", FAULTS)
def test_the_checker_stops_a_search_that_refutes_a_solvable_problem(monkeypatch, proof):
    checked = []

    def check(problem, certificate, **limits):
        checked.append(certificate["proof"])
        return check_certificate(problem, certificate, **limits)

    monkeypatch.setattr("bridge.search.impossibility.certify.check_certificate", check)
    for name, fault in FAULTS[proof].items():
        monkeypatch.setattr(name, fault)
    with pytest.raises(EngineError):
        synthesize(TWINS[proof][1], engine=BUILTIN)
    assert checked == [proof]
