"""However a model is composed, and whether by one supervisor or several, the answer is the same."""

import json
from dataclasses import replace

import pytest
from hypothesis import given, settings

from benchmarks.classics import STATES
from benchmarks.measure import PROBLEMS
from bridge.automata import Automaton, Budget, Event, coreachable, difference, excess, product
from bridge.tools.engines import EngineSettings
from bridge.tools.engines.builtin import supremal
from bridge.tools.engines.check import Judge
from bridge.tools.supervise import ControlProblem, read_system, supervise, supervise_modular
from importers import read_model
from tests.strategies import seeds
from tests.supervise.test_supervise import BUFFER, FEEDER, PACKER, REAL_ENGINES, TURNS, automaton, save

BUILTIN = EngineSettings("builtin")
CLASSICS = PROBLEMS / "classics"


def random_problem(rng):
    def part(name, density):
        alphabet = rng.sample("abcdefg", rng.randint(1, 3))
        states = [str(number) for number in range(rng.randint(1, 3))]
        moves = [
            (a, event, rng.choice(states)) for a in states for event in alphabet if rng.random() < density
        ]
        marked = [state for state in states if rng.random() < (0.95 if state == "0" else 0.5)]
        forbidden = [state for state in states if rng.random() < (0.005 if state == "0" else 0.08)]
        return Automaton.from_names(
            name, moves, "0", marked, states=states, alphabet=alphabet, forbidden=forbidden
        )

    seen = rng.choice((1, 0.8))
    events = tuple(Event(name, rng.random() < 0.65, rng.random() < seen) for name in "abcdefg")
    plants = [part(f"G{number}", 0.7) for number in range(rng.randint(1, 4))]
    requirements = [part(f"E{number}", 0.8) for number in range(rng.randint(1, 3))]
    return ControlProblem(events, ()).part(plants, requirements), rng.random() < 0.75


@settings(max_examples=250)
@given(seeds)
def test_pruning_and_tightening_change_no_closed_loop(rng):
    problem, nonblocking = random_problem(rng)
    expected = supremal(problem.task(nonblocking)).closed_loop
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bridge.tools.supervise.control_problem._STATES_NOT_WORTH_TIGHTENING", 0)
        for task in (problem.pruned_task(nonblocking), problem.tightened_task(nonblocking)):
            assert difference(supremal(task).closed_loop, expected) is None
            assert Judge(task).fault(expected) is None


@settings(max_examples=200)
@given(seeds)
def test_local_supervisors_do_what_the_monolithic_one_does_unless_they_conflict(rng):
    problem, nonblocking = random_problem(rng)
    expected = supremal(problem.task(nonblocking)).closed_loop
    found = supervise_modular(problem, BUILTIN, nonblocking=nonblocking)
    if found.model is None:
        assert expected.is_empty
        return
    together = product([*problem.plants, *found.model.automata])
    assert not together.forbidden.any()
    if found.nonconflicting:
        assert difference(together, expected, ("closed", "marked") if nonblocking else ("closed",)) is None
    else:
        assert excess(expected, together) is None
        assert not coreachable(together)[together.run(found.conflict)]


@pytest.mark.parametrize("name", ["cluster-5", "fms", "transfer-4", "philosophers-12"])
def test_the_classics_have_their_known_sizes(name):
    found = supervise(read_system([CLASSICS / f"{name}.json"]), BUILTIN, Budget(max_states=300_000))
    assert found.model.automata[0].size == STATES[name]


def test_the_check_takes_a_model_whose_plant_is_past_the_budget():
    problem, budget = read_system([CLASSICS / "philosophers-10.json"]), Budget(max_states=10_000)
    judge = Judge(problem.fullest_task(budget=budget), budget)
    assert judge.fault(supervise(problem, BUILTIN, budget).model.automata[0]) is None
    assert judge.fault(product([*problem.plants, *problem.requirements])).check == "nonblocking"
    fault = judge.fault(judge.closed_loop_of(product(problem.requirements[1:2])))
    assert (fault.check, len(fault.word)) == ("safe", 3)


@pytest.mark.parametrize("engine", REAL_ENGINES)
def test_a_tool_gets_the_pruned_task_of_a_model_that_is_too_large(engine):
    problem = read_system([CLASSICS / "philosophers-10.json"])
    problem = problem.part(problem.plants[:4], problem.requirements[1:4])
    expected = supervise(problem, BUILTIN).model.automata[0]
    budget = Budget(max_states=problem.task().plant.size - 1)
    assert difference(supervise(problem, EngineSettings(engine), budget).model.automata[0], expected) is None


def test_the_local_supervisors_of_the_fms_conflict(desbridge, tmp_path):
    command = [
        "supervise",
        CLASSICS / "fms.json",
        "--modular",
        "--engine",
        "builtin",
        "-o",
        tmp_path / "local.json",
    ]
    finished = desbridge(*command, "--json")
    assert (finished.code, finished.json["nonconflicting"]) == (1, False)
    assert [each["states"] for each in finished.json["supervisors"]] == [18, 18, 18, 21, 44, 44, 128, 6]
    together = product(read_model(tmp_path / "local.json").automata)
    assert not coreachable(together)[together.run(finished.json["conflict"])]
    assert " ".join(finished.json["conflict"]) in desbridge(*command).out
    assert desbridge(*command, "--closed").code == 0

    stopped = desbridge(*command, "--max-states", "300", "--json")
    assert (stopped.code, stopped.json["nonconflicting"], stopped.json["exists"]) == (3, None, True)


@pytest.fixture
def line(tmp_path):
    return save(tmp_path / "line.json", FEEDER, PACKER, BUFFER, TURNS, uncontrollable="put done")


def test_every_engine_writes_the_same_local_supervisors(desbridge, line, tmp_path):
    written = set()
    for engine in REAL_ENGINES:
        finished = desbridge(
            "supervise", line, "--modular", "-o", tmp_path / "out.json", "--engine", engine, "--json"
        )
        assert (finished.code, finished.json["nonconflicting"], finished.json["engine"]) == (0, True, engine)
        written.add((tmp_path / "out.json").read_bytes())
    assert len(written) == 1
    assert [each.name for each in read_model(tmp_path / "out.json").automata] == ["sup_buffer", "sup_turns"]


def test_a_file_for_each_supervisor_replaces_none_of_the_users(desbridge, line, tmp_path):
    mine = tmp_path / "out_sup_turns.gen"
    mine.write_text("mine")
    command = ["supervise", line, "--modular", "--engine", "builtin", "-o", tmp_path / "out.gen"]
    assert (desbridge(*command).code, mine.read_text()) == (2, "mine")
    assert desbridge(*command, "--force").code == 0
    assert read_model(mine).automata[0].size == 6


def test_a_requirement_that_nothing_can_keep_is_named(desbridge, tmp_path):
    never = automaton("never", "0 go 0", "requirement", alphabet=["go", "tick"])
    model = save(tmp_path / "g.json", automaton("clock", "0 tick 0"), never, uncontrollable="tick")
    finished = desbridge("supervise", model, "--modular", "-o", tmp_path / "out.json", "--json")
    assert (finished.code, finished.json["exists"], finished.json["word"]) == (1, False, ["tick"])
    assert "'never'" in finished.json["reason"]
    assert not (tmp_path / "out.json").exists()
    assert desbridge("supervise", model, "--use", "clock", "--modular", "-o", tmp_path / "out.json").code == 2


def generator(path, alphabet, transitions, marked):
    path.write_text(
        f"<Generator> <Alphabet> {alphabet} </Alphabet> <TransRel> {transitions} </TransRel> "
        f"<InitStates> 1 </InitStates> <MarkedStates> {marked} </MarkedStates> </Generator>"
    )
    return path


@pytest.mark.parametrize(
    ("flags", "code"), [("lower lifted", 0), ("lower +C+ lifted", 0), ("lower lifted +C+", 2)]
)
def test_a_specification_that_gives_no_flags_takes_the_plants(desbridge, tmp_path, flags, code):
    plant = generator(tmp_path / "press.gen", "lower +C+ lifted", "1 lower 2 2 lifted 1", "1")
    spec = generator(tmp_path / "once.gen", flags, "1 lower 2 2 lifted 3", "1 3")
    finished = desbridge("supervise", "--plant", plant, "--spec", spec, "-o", tmp_path / "out.json", "--json")
    assert finished.code == code
    assert code or (finished.json["states"], finished.json["transitions"]) == (3, 2)


@pytest.mark.parametrize(
    "command",
    [
        "supervise many.json -o out.json --engine builtin",
        "supervise many.toml -o out.json --engine builtin",
        "crosscheck many.json --unobservable b0",
        "compare many.json many.json --product",
    ],
)
def test_the_time_limit_holds_while_composing(desbridge, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    save(
        tmp_path / "many.json",
        *(replace(automaton("M", f"0 a{n} 1, 1 b{n} 0"), name=f"M{n}") for n in range(25)),
    )
    (tmp_path / "many.toml").write_text(
        '[plant]\nfile = "many.json"\nsecret = ["M0.1"]\n[intruder]\nobserves = ["a0"]'
    )
    finished = desbridge(*command.split(), "--time-limit", "0.3", "--json")
    assert (finished.code, "--time-limit" in json.loads(finished.out)["error"]) == (3, True)


@pytest.mark.parametrize(("rule", "plants"), [("0 go 0", ("G", "H")), ("0 go 0, 0 slip 0", ("G",))])
def test_a_neighbour_is_taken_in_only_if_it_can_spare_the_supervisor_a_worry(rule, plants):
    """After `go`, G can `jolt` and then `slip`; but H never lets it jolt."""
    own = automaton("G", "0 go 1, 1 back 0, 1 jolt 2, 2 slip 0")
    neighbour = automaton("H", "0 idle 0", alphabet=["idle", "jolt"])
    events = tuple(
        Event(name, name not in ("jolt", "slip")) for name in ("go", "back", "idle", "jolt", "slip")
    )
    requirement = automaton("E", rule, "requirement", alphabet=["go", "slip"])
    found = supervise_modular(ControlProblem(events, (own, neighbour), (requirement,)), BUILTIN)
    assert (found.parts[0].plants, found.nonconflicting) == (plants, True)
    assert found.model.automata[0].run(["go"]) is not None


@pytest.mark.parametrize(
    ("keys", "plants"),
    [
        ("", 2),
        ('avoid = ["packer.1"]', 2),
        ('marked = ["feeder.0"]\nevents = ["load", "put", "take", "done", "spare"]', 2),
        ('marked = ["feeder.0", "packer.0"]', 1),
    ],
)
def test_a_problem_gives_its_components_where_they_say_it_all(line, tmp_path, keys, plants):
    problem = tmp_path / "line.toml"
    problem.write_text(
        f'[plant]\nfile = "line.json"\nsecret = ["feeder.1"]\n{keys}\n[intruder]\nobserves = ["load"]'
    )
    whole, parts = read_system([problem]), read_system([problem], by_component=True)
    assert (len(whole.plants), len(parts.plants), whole.events) == (1, plants, parts.events)
    (plant,), together = whole.plants, product(parts.plants)
    assert difference(plant, together) is None
    assert difference(*(replace(each, marked=each.forbidden) for each in (plant, together))) is None


def test_a_problem_with_a_large_plant_is_pruned_like_a_model(tmp_path):
    problem = tmp_path / "table.toml"
    model = (CLASSICS / "philosophers-12.json").as_posix()
    problem.write_text(f"[plant]\nfile = '{model}'\nsecret = ['P0.2']\n[intruder]\nobserves = ['left0']")
    budget = Budget(max_states=100_000)
    found = supervise(read_system([problem], budget=budget), BUILTIN, budget)
    assert found.model.automata[0].size == STATES["philosophers-12"]


def test_crosscheck_warns_of_a_result_whose_flags_contradict_the_model(desbridge, line, tmp_path):
    closed_loop = supervise(read_system([line]), BUILTIN).model.automata[0]
    finished = desbridge("crosscheck", line, "--result", save(tmp_path / "mine.json", closed_loop), "--json")
    assert finished.code == 0
    assert any("'put'" in warning and warning in finished.err for warning in finished.json["warnings"])
