"""The whole procedure, by both methods."""

import json
import os
import subprocess
import sys
import tomllib
from functools import cache

import pytest

from bridge import EngineSettings, InputError, SearchSettings, problem_from_dict, read_problem, synthesize
from bridge.search.synthesis.procedure import Procedure
from bridge.tools.engines import solve
from tests.oracle import AGENTS, IN_PLANT, Oracle, explore
from tests.paths import CAMPUS, ROOT, SUITE
from tests.strategies import as_agents

BUILTIN = EngineSettings("builtin")


def campus(**plant):
    problem = tomllib.loads(CAMPUS.read_text(encoding="utf-8"))
    problem["plant"] |= plant
    return problem


@cache
def campus_result(method, engine):
    return synthesize(read_problem(CAMPUS), engine=EngineSettings(engine), search=SearchSettings(method))


def marked_plant_runs(problem, result):
    """What the plant has done in each marked run, by the oracle. The plant must have no cycle."""
    loop = Oracle(problem).closed_loop(as_agents(result.solution, result.components.alphabet))

    def successors(key):
        state, done = key
        return {
            (kind, of): [(target, done + of if kind in IN_PLANT else done)]
            for (kind, of), (target,) in loop["moves"][state].items()
        }

    return {done for state, done in explore([(*loop["initial"], "")], successors) if state in loop["marked"]}


@pytest.mark.parametrize("engine", ["tct", "builtin"])
@pytest.mark.parametrize("method", ["joint", "paper"])
def test_the_campus_vehicle_drives_as_in_the_paper(method, engine):
    result = campus_result(method, engine)
    assert (result.verdict, result.record["method"]) == ("solved", method)
    assert marked_plant_runs(campus(), result) == {"acefc"}
    assert all(Oracle(campus()).checks(as_agents(result.solution, result.components.alphabet)).values())
    steps = result.record["steps"]
    assert {step["step"] for step in steps} >= set(range(1, 10))
    assert {step["step"]: step["engine"] for step in steps if "engine" in step} == {5: engine, 9: engine}


def test_the_campus_gets_small_agents_over_the_whole_alphabet():
    result = campus_result("joint", "builtin")
    assert (result.solution.mask.size, result.solution.edit.size) == (1, 2)
    for name in AGENTS:
        agent = getattr(result.solution, name)
        assert (agent.name, agent.alphabet) == (name, result.components.alphabet.names)
        assert agent.marked.all()


@pytest.mark.parametrize("engine", ["tct", "auto", "faudes"])
@pytest.mark.parametrize("method", ["joint", "paper"])
def test_the_solution_does_not_depend_on_the_engine(method, engine):
    if engine == "faudes":
        pytest.importorskip("faudes")

    def transitions(result):
        solutions = (result.solution, result.reduced)
        return [list(getattr(each, name).transitions()) for each in solutions for name in AGENTS]

    assert transitions(campus_result(method, engine)) == transitions(campus_result(method, "builtin"))


WRITE_RUNS = """
import json, sys
from bridge import *
records = []
for number, (path, method) in enumerate(json.loads(sys.argv[2])):
    search = SearchSettings(method, effort=0.2)
    result = synthesize(read_problem(path), engine=EngineSettings("builtin"), search=search)
    records.append(write_run(result, f"{sys.argv[1]}/{number}").record)
print(json.dumps([{key: each[key] for key in each if key not in ("seconds", "steps")} for each in records]))
"""


def test_no_file_of_a_run_depends_on_the_hash_seed(tmp_path):
    jobs = [(CAMPUS, "joint"), (CAMPUS, "paper"), (SUITE / "decoy-820.toml", "joint")]
    jobs += [(CAMPUS.with_name(f"{name}.toml"), "joint") for name in ("drone", "factory")]

    def records(seed):
        command = [sys.executable, "-c", WRITE_RUNS, tmp_path / seed, json.dumps(jobs, default=str)]
        return json.loads(
            subprocess.check_output(command, cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": seed})
        )

    first = records("1")
    assert {record["verdict"] for record in first} == {"solved", "impossible"}
    assert "solution.json" in first[0]["checksums"]
    assert records("2") == first


def test_the_plant_is_not_left_standing_where_that_would_do():
    problem = campus(marked=[0, 7])
    result = synthesize(problem_from_dict(problem), engine=BUILTIN)
    assert marked_plant_runs(problem, result) == {"", "acefc"}
    behaviour = result.record["behaviour"]
    assert behaviour["kept"] == behaviour["all_seeing"]
    assert set(behaviour["kept"]["states"]) == set("015647")
    assert result.record["warnings"] == []


def test_a_plant_that_never_moves_gets_a_warning():
    problem = campus(marked=[0, 7])
    del problem["edit"]
    result = synthesize(problem_from_dict(problem), engine=BUILTIN)
    assert result.verdict == "solved"
    assert result.record["behaviour"]["kept"] == {"states": ["0"], "transitions": []}
    assert any("never moves" in warning for warning in result.record["warnings"])


def by_the_paper(name, **settings):
    """The result, and for each Step 9 whether it had a supervisor."""
    attempts = []

    def solver(task):
        outcome = solve(task, BUILTIN, procedure.budget)
        if task.nonblocking:
            attempts.append(not outcome.closed_loop.is_empty)
        return outcome

    procedure = Procedure(read_problem(SUITE / f"{name}.toml"), SearchSettings("paper", **settings))
    result = procedure.run(solver)
    assert result.record["search"]["candidates"] == len(attempts)
    return result, attempts


def test_the_paper_method_takes_another_pair_when_step_9_fails():
    for name in ("decoy-703", "decoy-1250", "decoy-692", "decoy-548", "decoy-537"):
        result, succeeded = by_the_paper(name, max_size=2)
        if result.verdict == "solved" and len(succeeded) > 1:
            break
    assert succeeded[-2:] == [False, True]


def test_the_paper_method_ends_undecided_when_no_pair_leaves_a_supervisor():
    result, succeeded = by_the_paper("decoy-70", max_size=2, effort=0.2)
    assert (result.verdict, set(succeeded), result.solution) == ("undecided", {False}, None)
    assert "--max-size" in result.reason
    assert result.record["search"]["ruled_out"] == []


def test_undecided_names_the_sizes_that_were_ruled_out_and_the_flag_to_raise():
    result = synthesize(read_problem(CAMPUS), engine=BUILTIN, search=SearchSettings(max_size=1, effort=0.05))
    assert (result.verdict, result.solution) == ("undecided", None)
    [sizes] = result.record["search"]["ruled_out"]
    assert sizes[:2] == [1, 1]
    assert str(tuple(sizes)) in result.reason
    assert "--max-size" in result.reason


def test_the_search_ends_without_a_time_limit():
    result = synthesize(read_problem(CAMPUS), engine=BUILTIN, search=SearchSettings(effort=1e-9))
    assert result.verdict == "undecided"
    assert "--effort" in result.reason


@pytest.mark.parametrize(
    "settings", [{"method": "best"}, {"max_size": 0}, {"effort": 0}, {"effort": float("nan")}]
)
def test_senseless_settings_are_refused(settings):
    with pytest.raises(InputError):
        SearchSettings(**settings)


@pytest.mark.parametrize("method", ["joint", "paper"])
def test_events_may_be_called_anything(method):
    names = {"a": "stop", "b": "門 1", "c": "c", "d": "c_on", "e": "decode", "f": "cmd_c"}
    text = CAMPUS.read_text(encoding="utf-8")
    for old, new in names.items():
        text = text.replace(f'"{old}"', f'"{new}"')
    problem = tomllib.loads(text)
    result = synthesize(problem_from_dict(problem), search=SearchSettings(method, effort=3))
    assert marked_plant_runs(problem, result) == {"".join(names[event] for event in "acefc")}


@pytest.mark.parametrize(
    "plant",
    [
        {"transitions": [], "marked": [0], "controllable": []},
        {"transitions": [[0, "u", 0]], "marked": [0], "controllable": [], "unobservable": ["u"]},
        {"transitions": [[0, "u", 1], [1, "u", 0]], "marked": [1], "controllable": []},
        {"transitions": [[0, "a", 1]], "marked": [1], "controllable": ["a"]},
    ],
    ids=["no events", "an unseen loop", "no commands", "no mask or edit function"],
)
@pytest.mark.parametrize("method", ["joint", "paper"])
def test_the_barest_problems_are_solved(plant, method):
    problem = {"plant": {"initial": 0, "secret": [], **plant}, "intruder": {"observes": []}}
    result = synthesize(problem_from_dict(problem), search=SearchSettings(method))
    assert len(result.record["behaviour"]["kept"]["transitions"]) == len(plant["transitions"])
    assert all(Oracle(problem).checks(as_agents(result.solution, result.components.alphabet)).values())
