"""The whole search: the answers that it must not miss, what it logs, and how it ends."""

import tomllib
from dataclasses import replace

import pytest

from bridge import EngineSettings, SearchSettings, problem_from_dict, read_problem, synthesize
from bridge.search import stages
from tests.paths import CAMPUS, CASES, ROOT

BUILTIN = EngineSettings("builtin")
DEMANDS = ROOT / "benchmarks" / "problems" / "demands"


def run(problem, **settings):
    problem = read_problem(CASES / f"{problem}.toml") if isinstance(problem, str) else problem
    return synthesize(problem, engine=BUILTIN, search=SearchSettings(**settings))


@pytest.mark.parametrize(
    ("case", "kept", "effort"),
    [("ward", 60, 0.2), ("keeps-3-of-11", 11, 0.5), ("max-size-advice", 4, 0.2), ("eleven-events", 25, 0.2)],
)
def test_an_easy_answer_is_not_missed(case, kept, effort):
    record = run(case, effort=effort).record
    assert record["behaviour"]["kept_transitions"] == kept
    assert record["search"]["found_by"] in [stage.name for stage in stages.STAGES]
    assert "--max-size" not in record["search"]["improvement"]


@pytest.mark.parametrize("name", ["prompt-building-1", "prompt-building-7", "prompt-fleet-5"])
def test_nothing_is_held_back_without_having_to_ask(name):
    problem = replace(read_problem(DEMANDS / f"{name}.toml"), keep_prompt=frozenset())
    assert run(problem).record["behaviour"]["held_back"] == []


def test_a_story_is_told_where_no_honest_run_can_serve_as_an_alibi():
    assert run(read_problem(DEMANDS / "solution-maze-30.toml")).record["holds_against"]["solution"] is True


@pytest.mark.parametrize("name", ["building-5x4x1-1", "maze-2-2"])
def test_every_event_editable_gives_no_worse_a_solution(name):
    path = ROOT / "benchmarks" / "problems" / "lab" / f"{name}.toml"
    tables = tomllib.loads(path.read_text(encoding="utf-8")) | {"edit": {"editable": "all", "bound": 2}}
    own, wide = (
        run(each).record["behaviour"] for each in (read_problem(path), problem_from_dict(tables, path.parent))
    )
    assert wide["kept_transitions"] >= own["kept_transitions"]
    assert len(wide["held_back"]) <= len(own["held_back"]) and wide["deceived"] <= 12


def test_verbose_tells_of_each_stage_and_twice_of_each_cover(desbridge, tmp_path):
    def log(*flags):
        return desbridge(
            "synthesize", CAMPUS, "-o", tmp_path / "run", "--force", "--engine", "builtin", *flags
        ).err

    assert "cover game: tried 1 cover" in log("--verbose") and "positions" not in log("-v")
    assert "commands: keeps 5" in log("-vv")
    assert "cover game" not in log()


def test_a_flag_is_suggested_only_if_it_could_help(monkeypatch):
    campus = read_problem(CAMPUS)
    assert "raise --max-size" in run(campus, max_size=1, effort=0.02).reason
    assert "raise --effort" in run(campus, effort=1e-6).reason
    monkeypatch.setattr(stages, "STAGES", stages.STAGES[:1])
    assert "--" not in run(campus).reason
