import io
from dataclasses import replace

import pytest
from hypothesis import given, settings

from bridge.checkers.verify import verify
from bridge.common.errors import InputError
from bridge.output.archive import write_run
from bridge.output.simulate import Simulator
from bridge.problem import problem_from_dict, read_problem
from bridge.problem.components import Components
from bridge.search.synthesis.procedure import synthesize
from bridge.tools.engines import EngineSettings
from tests.campus_by_hand import PROBLEM, SOLUTION, WORD, part, result_of
from tests.oracle import Oracle, ends
from tests.paths import EXAMPLES
from tests.strategies import as_problem, as_solution, as_word, problems_with_agents

CAMPUS = Simulator(result_of())


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("simulate") / "run"
    write_run(result_of(), folder)
    return folder


@pytest.fixture
def typing(monkeypatch):
    return lambda *lines: monkeypatch.setattr(
        "sys.stdin", io.StringIO("".join(f"{line}\n" for line in lines))
    )


def test_a_whole_word_is_replayed_as_it_stands():
    walk = CAMPUS.replay(WORD)
    assert (list(walk.story.word), walk.marked, walk.refusal, walk.plant_can) == (WORD, True, None, ())
    assert not CAMPUS.replay(WORD[:-1]).marked


@pytest.mark.parametrize("trace", ["a c e f c", "a c_on e_off f c"])
def test_the_parts_fill_in_a_trace_of_the_plant(trace):
    walk = CAMPUS.replay(trace.split())
    assert walk.marked and walk.refusal is None
    assert [each.event for each in walk.story.rounds[1:]] == list("acefc")
    assert verify(PROBLEM, SOLUTION).closed_loop.automaton.run(walk.story.word) is not None


@settings(max_examples=60)
@given(problems_with_agents(varied=True))
def test_a_walk_follows_one_branch_of_the_plant_and_the_intruder_beside_it(case):
    tables, agents = case
    oracle, problem = Oracle(tables), as_problem(tables)
    alphabet, loop = Components(problem).alphabet, oracle.closed_loop(agents)
    simulator = Simulator(replace(result_of(), problem=problem, solution=as_solution(agents, alphabet)))
    walk = simulator.random_walk(5)
    states = set(loop["initial"])
    for told in walk.as_json()["rounds"]:
        after = ends({**loop, "initial": states}, as_word(told["word"], alphabet))
        states = {state for state in after if str(state[0].plant) == told["state"]}
        ((end, *_),) = states
        assert set(told["intruder_believes"]) == set(map(str, oracle.believed(end)))
    assert simulator.replay(walk.story.word, fill_in=False).refusal is None


def test_filling_in_looks_ahead():
    # To delete the first c is shorter, but then no command comes for the last one.
    edit = part("edit", "0 stop 0", "0 c_on 1", "1 b_sent 0", "1 stop 0")
    supervisor = part("supervisor", "0 cmd_a 0", "0 a 1", "1 cmd_b_c 1", "1 b_sent 2", "1 f 3", "2 f 1")
    simulator = Simulator(result_of(replace(SOLUTION, edit=edit, supervisor=supervisor)))
    assert simulator.replay(list("acef")).story.rounds[2].sent == []
    assert simulator.replay(list("acefc")).story.rounds[2].sent == ["b"]


@pytest.mark.parametrize(
    ("trace", "position", "reason"),
    [
        ("a e", 2, "the plant cannot do it in state '1'"),
        (
            "b",
            1,
            "the supervisor does not enable it here, "
            "and it could break a requirement or enter a state to avoid",
        ),
        ("a c_off", 2, "the sensor 's3' is on"),
        ("a c e_on", 3, "the sensor 's5' is off"),
        ("s3_off", 1, "the mask does not allow it here"),
        ("s3_on cmd_a", 2, "the mask has yet to set the sensor 's5'"),
        ("s3_on s5_off cmd_b", 3, "the supervisor does not allow it here"),
        ("s3_on s5_off stop", 3, "the edit function may not do that now"),
        ("s3_on s5_off cmd_a a s3_on s5_off cmd_b_c", 7, "the edit function has not finished"),
        ("s3_on s5_off cmd_a cmd_a", 4, "the supervisor has seen nothing since its last command"),
        ("decode", 1, "the intruder is not sure of the secret"),
    ],
)
def test_a_refusal_says_who_is_in_the_way(trace, position, reason):
    refusal = CAMPUS.replay(trace.split()).refusal
    assert (refusal.position, refusal.event, refusal.reason) == (
        position,
        trace.split()[position - 1],
        reason,
    )


@settings(max_examples=60)
@given(problems_with_agents())
def test_random_walks_are_runs_of_the_closed_loop_and_replay(case):
    problem = as_problem(case[0])
    components = Components(problem)
    solution = as_solution(case[1], components.alphabet)
    simulator, loop = Simulator(result_of(solution, problem)), verify(components, solution).closed_loop
    walk = simulator.random_walk(6, seed=3)
    end = loop.automaton.run(walk.story.word)
    assert end is not None and walk.marked == loop.at_rest[end]
    assert simulator.replay(walk.story.word, fill_in=False).story.word == walk.story.word
    assert simulator.replay([each.event for each in walk.story.rounds[1:]]).refusal is None


def test_only_a_solution_can_be_simulated():
    with pytest.raises(InputError, match="'undecided', so there is no closed loop"):
        Simulator(result_of(None))


def test_replaying_from_the_command_line(desbridge, run):
    told = desbridge("simulate", run, "--trace", "a c e f c")
    assert told.code == 0 and "b for c" in told.out and "This is a marked state." in told.out
    answer = desbridge("simulate", run, "--trace", "a, c,e", "--json").json
    assert (answer["ok"], answer["plant_did"], answer["next"]) == (True, ["a", "c", "e"], ["f"])
    assert answer["rounds"][2]["intruder_believes"] == ["2"] and answer["rounds"][2]["secret"]


def test_exit_codes(desbridge, run):
    refused = desbridge("simulate", run, "--trace", "a b", "--json")
    assert (refused.code, refused.json["plant_did"], refused.json["refused"]["position"]) == (1, ["a"], 2)
    mistyped = desbridge("simulate", run, "--trace", "a s3_onn")
    assert mistyped.code == 2 and "did you mean 's3_on'?" in mistyped.err
    assert desbridge("simulate", run, "--trace", "a", "--random", 3).code == 2
    assert desbridge("simulate", run.parent / "nothing", "--random", 3).code == 2


def test_awkward_names_and_seeds(desbridge, tmp_path):
    events = ["stop", "go left", "go[1,2]", "11"]
    plant = {"transitions": [[0, event, 0] for event in events], "initial": 0, "marked": [0], "secret": []}
    problem = problem_from_dict({"plant": plant | {"controllable": []}, "intruder": {"observes": []}})
    write_run(synthesize(problem, engine=EngineSettings("builtin")), tmp_path / "run")

    def plant_did(*arguments):
        return desbridge("simulate", tmp_path / "run", *arguments, "--json").json["plant_did"]

    assert plant_did("--trace", 'stop "go left" go[1,2], 11') == events
    assert len(plant_did("--random", 30)) == 30
    assert plant_did("--random", 30, "--seed", 1) == plant_did("--random", 30, "--seed", 1)
    assert plant_did("--random", 30, "--seed", 1) != plant_did("--random", 30, "--seed", 2)


def test_the_prompt_survives_mistakes(desbridge, run, typing):
    typing("b", "nonsense", "a", "c e", ":back", "", ":quit", "e")
    finished = desbridge("simulate", run, "--json")
    assert finished.code == 0 and finished.json["plant_did"] == ["a", "c"]
    assert "'b' cannot happen: the supervisor" in finished.err and "no event 'nonsense'" in finished.err


def test_the_prompt_takes_a_whole_word_line_by_line(desbridge, run, typing):
    typing("a", ":restart", *WORD, "")
    finished = desbridge("simulate", run)
    assert finished.code == 0 and "cannot happen" not in finished.out
    assert "The plant can do nothing more. Type :back" in finished.out


def test_the_prompt_ends_when_there_is_no_standard_input(desbridge, run, monkeypatch):
    monkeypatch.setattr("sys.stdin", None)
    finished = desbridge("simulate", run, "--json")
    assert (finished.code, finished.json["plant_did"]) == (0, [])


def test_a_refusal_names_the_blocking_component_and_tells_of_a_requirement():
    result = synthesize(read_problem(EXAMPLES / "baggage.toml"), engine=EngineSettings("builtin"))
    simulator = Simulator(result)
    assert simulator.replay(["load"]).refusal.reason == "the plant cannot do it with Bag in desk"
    assert "could break a requirement" in simulator.replay(["check_in", "clear", "to_chute"]).refusal.reason
