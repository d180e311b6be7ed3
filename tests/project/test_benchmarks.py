"""The benchmarks run, and notice a wrong answer. Their figures are not tested."""

import json
import sys
from collections import Counter

import pytest

from benchmarks import formats, scale, stages, step5, suite
from benchmarks.measure import Run
from tests.paths import CAMPUS, CASES, EXAMPLES


@pytest.fixture(autouse=True)
def usual_collection(monkeypatch):
    """The benchmarks tune the garbage collector, which would outlast the test."""
    monkeypatch.setattr("gc.set_threshold", lambda *_: None)


def test_the_sets_are_all_there(tmp_path):
    sets = {name: suite.cases(name, tmp_path) for name in suite.SETS}
    assert {name: len(cases) for name, cases in sets.items()} == {
        "lab": 40, "hard": 34, "questions": 36, "suite": 106, "grid": 3, "demands": 36, "unplanted": 60
    }  # fmt: skip
    assert Counter(case.label for case in sets["suite"]) == {"solvable": 56, "impossible": 20, "open": 30}
    assert all(case.path.is_file() for cases in sets.values() for case in cases)


@pytest.mark.parametrize(
    ("case", "flags", "counts", "code"),
    [
        (suite.Case(CAMPUS, "solvable", 10), [], "| 1 | 0 | 0 | 0 | 1 | 50% |", 0),
        (suite.Case(CAMPUS, "solvable", 5), ["--variant", "blind"], "| 1 | 0 | 0 | 0 | 0 | 100% |", 0),
        (suite.Case(EXAMPLES / "drone.toml", "solvable"), [], "| 0 | 1 | 0 | 1 |", 1),
        (suite.Case(EXAMPLES / "absent.toml", "solvable"), [], "| 0 | 0 | 0 | 1 |", 1),
    ],
    ids=["right", "varied", "wrong", "an error"],
)
def test_the_suite_counts_verdicts_and_fails_on_a_wrong_one(monkeypatch, capsys, case, flags, counts, code):
    monkeypatch.setattr(suite, "cases", lambda *_: [case])
    monkeypatch.setattr(sys, "argv", ["suite", "lab", "--engine", "builtin", *flags])
    assert suite.main() == code
    assert f"| 1 lab, solvable {counts}" in capsys.readouterr().out


def test_the_stages_benchmark_shows_what_a_stage_is_worth(monkeypatch, capsys):
    monkeypatch.setattr(stages, "cases", lambda *_: [suite.Case(CASES / "keeps-3-of-11.toml")])
    monkeypatch.setattr(sys, "argv", ["stages", "lab", "--effort", "0.5"])
    stages.main()
    rows = [line.split(" | ") for line in capsys.readouterr().out.splitlines() if "%" in line]
    assert any("1" in row[2:] for row in rows) and not all("1" in row[2:] for row in rows)


def test_step_5_has_one_digest_for_each_language(capsys):
    def digest(path, engine):
        step5.main(str(path), engine)
        return json.loads(capsys.readouterr().out)["language"]

    assert digest(CAMPUS, "builtin") == digest(CAMPUS, "tct") != digest(EXAMPLES / "clinic.toml", "builtin")


@pytest.mark.parametrize("odd_one", [None, "tct"])
def test_the_scale_benchmark_fails_when_engines_differ(monkeypatch, capsys, odd_one):
    def step_5(_, engine):
        answer = {"states": 10, "seconds": 1, "language": str(engine == odd_one), "mended": False}
        return Run(1, 50, 0, json.dumps(answer), "")

    monkeypatch.setattr(scale, "step_5", step_5)
    monkeypatch.setattr(scale, "whole", lambda _: Run(2, 50, 0, "", ""))
    monkeypatch.setattr(sys, "argv", ["scale", "--repeats", "1"])
    assert scale.main() == capsys.readouterr().out.count("| NO |") == (odd_one is not None)


def test_the_formats_benchmark_has_a_row_for_each_format(monkeypatch, capsys):
    monkeypatch.setattr(formats, "SIZES", (10, 40))
    monkeypatch.setattr(sys, "argv", ["formats", "--repeats", "1"])
    formats.main()
    table = capsys.readouterr().out
    assert all(f"| {kind} |" in table for kind in formats.FORMATS)
