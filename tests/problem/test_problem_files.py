"""Problems whose plant comes from model files."""

import shutil
from dataclasses import replace

import pytest

from bridge.automata import Automaton, Budget, Event, Model
from bridge.common.errors import InputError, StateLimitError
from bridge.problem import problem_from_dict, problem_from_toml, read_problem, write_problem
from bridge.problem.text import literal
from exporters import tct_des, write_model
from tests.problem.test_problem import meaning

ROBOT = Automaton.from_names(
    "Robot",
    [("idle", "go", "vault"), ("vault", "back", "idle"), ("vault", "slip", "pit")],
    "idle",
    ["idle"],
    forbidden=["pit"],
)
DOOR = Automaton.from_names("Door", [("idle", "open", "wide"), ("wide", "shut", "idle")], "idle", ["idle"])
RULE = Automaton.from_names("Rule", [("0", "open", "1"), ("1", "go", "0")], "0", ["0"], role="requirement")
EVENTS = (Event("go"), Event("back", False), Event("slip", False, False), Event("open"), Event("shut"))
CELL = Model(EVENTS, (ROBOT, DOOR, RULE), "cell")


@pytest.fixture
def cell(tmp_path):
    """Reads the model, saved as `file`, under the given keys of [plant]."""

    def read(model=CELL, file="cell.json", **keys):
        write_model(model, tmp_path / file)
        tables = {"plant": {"file": file, "secret": ["vault"], **keys}, "intruder": {"observes": []}}
        return problem_from_dict(tables, tmp_path)

    return read


def saved(path, file, more=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    text = f'# mine\n[plant]\nfile = {literal(file)} # model\nsecret = ["vault"]\n{more}\n'
    path.write_text(text + '[intruder]\nobserves = ["go"]\n', encoding="utf-8")
    return read_problem(path)


@pytest.mark.parametrize("suffix", ["json", "wmod", "xml", "des", "ads", "cfg", "fsm", "gen"])
def test_every_format_gives_the_same_problem_and_an_archive_that_stands_alone(tmp_path, suffix):
    (tmp_path / "home").mkdir()
    written = write_model(CELL, tmp_path / "home" / f"cell.{suffix}").files
    files = [file.name for file in written if file.suffix.lower() == f".{suffix}"]
    problem = saved(tmp_path / "home" / "problem.toml", files)
    found = meaning(problem)
    assert found["states"] == {f"{robot}.{door}" for robot in ROBOT.states for door in DOOR.states}
    assert (found["initial"], found["marked"]) == ({"idle.idle"}, {"idle.idle"})
    assert (found["secret"], found["avoid"]) == ({"vault.idle", "vault.wide"}, {"pit.idle", "pit.wide"})
    assert (found["controllable"], found["unobservable"]) == ({"go", "open", "shut"}, {"slip"})
    assert [(each.name, set(each.alphabet)) for each in problem.requirements] == [("Rule", {"open", "go"})]

    content = problem.path.read_bytes()
    shutil.rmtree(tmp_path / "home")
    archived = write_problem(problem, tmp_path / "run")
    assert set(archived) == set((tmp_path / "run").iterdir())
    assert archived[0].read_bytes() == content
    assert meaning(read_problem(archived[0])) == found


@pytest.mark.parametrize(
    ("secret", "states"),
    [
        (["Robot.vault"], {"vault.idle", "vault.wide"}),
        ({"Robot": ["vault"]}, {"vault.idle", "vault.wide"}),
        ([{"Robot": ["vault", "pit"], "Door": "wide"}], {"vault.wide", "pit.wide"}),
        ([{"Robot": "vault"}, "wide"], {"vault.idle", "vault.wide", "idle.wide", "pit.wide"}),
    ],
)
def test_states_are_named_by_component(cell, secret, states):
    assert meaning(cell(secret=secret))["secret"] == states


def test_keys_override_the_file(cell):
    problem = cell(
        initial="Door.wide",
        marked=["Robot.idle"],
        avoid=[{"Robot": "pit", "Door": "wide"}],
        controllable=["back"],
        unobservable=[],
        events=["go", "back", "slip", "open", "shut", "spare"],
    )
    found = meaning(problem)
    assert (found["initial"], found["marked"]) == ({"idle.wide"}, {"idle.idle", "idle.wide"})
    assert (found["avoid"], found["controllable"], found["unobservable"]) == ({"pit.wide"}, {"back"}, set())
    assert "spare" in found["events"]
    assert "so allows 'pit.idle'" in problem.notes[0]


def test_components_and_requirements_are_picked_by_name(cell):
    alone = cell(components=["Robot"], requirements=[])
    assert (meaning(alone)["secret"], alone.requirements) == ({"vault"}, ())
    assert set(alone.plant.alphabet) == {"go", "back", "slip"}
    swapped = cell(requirements=["Door"], components=["Robot", "Rule"])
    assert [each.name for each in swapped.requirements] == ["Door"]


def test_a_saved_supervisor_is_left_out_with_a_warning(cell):
    problem = cell(replace(CELL, automata=(ROBOT, DOOR, replace(RULE, role="supervisor"))))
    assert problem.requirements == ()
    assert "left out: 'Rule'" in problem.notes[0]


def test_an_event_that_only_a_requirement_has_is_free(cell):
    problem = cell(components=["Robot"])
    assert ("vault", "open", "vault") in set(problem.plant.transitions())
    assert "only requirements have 'open'" in problem.notes[0]


def test_a_tct_requirement_of_ours_is_bare_once_tct_has_changed_it(tmp_path):
    def write(name, events):
        automaton = Automaton.from_names(name, [("0", event, "0") for event in events], "0", ["0"])
        return write_model(Model(tuple(map(Event, events)), (automaton,)), tmp_path / f"{name}.DES").files[0]

    def alphabet():
        plant = {"file": ["G.DES", "E.DES"], "requirements": ["E"], "secret": []}
        problem = problem_from_dict({"plant": plant, "intruder": {"observes": []}}, tmp_path)
        return problem.requirements[0].alphabet

    write("G", "abc")
    requirement = write("E", "ab")
    assert alphabet() == ("a", "b")
    requirement.write_bytes(write("EDITED", "a").read_bytes())
    assert alphabet() == ("a", "b", "c")


def test_a_bare_tct_requirement_disables_what_it_never_mentions(tmp_path):
    plant = Automaton.from_names("G", [("0", "11", "1"), ("1", "10", "0"), ("0", "13", "0")], "0", ["0"])
    spec = Automaton.from_names("E", [("0", "11", "0"), ("0", "10", "0")], "0", ["0"])
    for automaton in (plant, spec):
        labels = {event: int(event) for event in automaton.alphabet}
        tct_des.write_labelled(automaton, labels, tmp_path / f"{automaton.name}.DES")
    table = {"file": ["G.DES", "E.DES"], "requirements": ["E"], "secret": [1]}
    problem = problem_from_dict({"plant": table, "intruder": {"observes": [10]}}, tmp_path)
    assert (problem.controllable, problem.intruder_observes) == ({"11", "13"}, {"10"})
    assert set(problem.requirements[0].alphabet) == {"10", "11", "13"}
    assert "never mentions '13'" in problem.notes[0]


@pytest.mark.parametrize(
    ("keys", "place", "cause"),
    [
        ({"secret": ["idle"]}, "plant.secret", "'Robot.idle', 'Door.idle'"),
        ({"secret": ["Robot.valt"]}, "plant.secret", "did you mean 'Robot.vault'"),
        ({"secret": [{"Robt": "vault"}]}, "plant.secret", "did you mean 'Robot'"),
        ({"secret": [{"Door": "vault"}]}, "plant.secret, component 'Door'", "unknown state"),
        ({"secret": {"Robot": "vault", "Door": "wide"}}, "plant.secret", "either or both"),
        ({"secret": [{}]}, "plant.secret", "empty table"),
        ({"secret": [{"Robot": []}]}, "plant.secret, component 'Robot'", "no state"),
        ({"initial": []}, "plant.initial", "empty"),
        ({"components": ["robot"]}, "plant.components", "did you mean 'Robot'"),
        ({"components": []}, "plant.components", "no automaton is left"),
        ({"components": ["Robot"], "requirements": ["Robot"]}, "plant.requirements", "cannot be both"),
        ({"events": ["go"]}, "plant.events", "'back'"),
        ({"controllable": ["fly"]}, "plant.controllable", "unknown event"),
    ],
)
def test_a_mistake_is_named(cell, keys, place, cause):
    with pytest.raises(InputError) as raised:
        cell(**keys)
    assert raised.value.place == place
    assert cause in raised.value.cause


@pytest.mark.parametrize(
    ("file", "cause"),
    [("gone.wmod", "no file"), ([], "empty"), (3, "list"), (["cell.json", "./cell.json"], "twice")],
)
def test_a_bad_file_key_is_named(tmp_path, file, cause):
    write_model(CELL, tmp_path / "cell.json")
    with pytest.raises(InputError, match=f"plant.file.*{cause}"):
        saved(tmp_path / "problem.toml", file)


def test_a_component_may_be_nondeterministic(cell):
    coin = Automaton.from_names("Coin", [("up", "go", "up"), ("up", "go", "down")], ["up", "down"], ["up"])
    problem = cell(replace(CELL, automata=(ROBOT, coin)))
    found = meaning(problem)
    assert (found["initial"], problem.notes) == ({"idle.up", "idle.down"}, ())
    assert {target for _, event, target in found["transitions"] if event == "go"} == {
        "vault.up",
        "vault.down",
    }


@pytest.mark.parametrize(
    ("initial", "states", "warnings"),
    [
        (["Robot.idle", "Robot.vault"], {"idle.idle", "vault.idle"}, 0),
        ({"Robot": ["idle", "pit"], "Door": "wide"}, {"idle.wide", "pit.wide"}, 0),
        (["Robot.vault", "Door.wide"], {"vault.idle", "idle.wide"}, 1),
    ],
)
def test_each_entry_of_initial_is_a_start(cell, initial, states, warnings):
    problem = cell(initial=initial)
    assert (meaning(problem)["initial"], len(problem.notes)) == (states, warnings)


def test_a_nondeterministic_requirement_stands_for_its_language(cell):
    triples = [("0", "open", "1"), ("0", "open", "2"), ("1", "go", "0"), ("2", "shut", "0"), ("2", "go", "3")]
    rule = Automaton.from_names("Rule", triples, "0", ["0"], forbidden=["3"], role="requirement")
    problem = cell(replace(CELL, automata=(ROBOT, DOOR, rule)))
    (read,) = problem.requirements
    assert read.marked[read.run(["open", "shut"])]
    assert read.forbidden[read.run(["open", "go"])]
    assert read.run(["shut"]) is None
    assert "'Rule' is nondeterministic" in problem.notes[0]


def test_typed_automata_join_those_of_the_file(cell):
    lamp = {"initial": "dark", "transitions": [["dark", "light", "lit"], ["lit", "shut", "dark"]]}
    once = {"initial": 0, "transitions": [[0, "light", 1]]}
    problem = cell(components={"Lamp": lamp | {"controllable": ["light"]}}, requirements={"Once": once})
    assert [each.name for each in problem.parts] == ["Robot", "Door", "Lamp"]
    assert [each.name for each in problem.requirements] == ["Rule", "Once"]
    assert (problem.controllable, problem.notes) == ({"go", "open", "shut", "light"}, ())

    picked = cell(components=["Robot", {"name": "Lamp", **lamp}], requirements=[])
    assert [each.name for each in picked.parts] == ["Robot", "Lamp"]
    assert "no model file has 'light'" in picked.notes[0]
    with pytest.raises(InputError, match=r"plant\.components\.Door: another automaton"):
        cell(components={"Door": lamp})


def test_the_product_keeps_to_the_budget(tmp_path):
    write_model(CELL, tmp_path / "cell.json")
    path = saved(tmp_path / "problem.toml", "cell.json").path
    with pytest.raises(StateLimitError, match="the plant G"):
        read_problem(path, budget=Budget(max_states=5))


@pytest.mark.parametrize(
    ("model", "entry", "moved"),
    [
        ("home/sub/robot.des", "sub/robot.des", False),
        ("home/sub/robot.des", "sub\\robot.des", False),
        ("elsewhere/robot.des", "../elsewhere/robot.des", True),
        ("home/robot.des", None, True),
        ("home/TCT/robot.des", "TCT/robot.des", True),
        ("home/solution.json", "solution.json", True),
    ],
)
def test_model_files_move_only_when_they_must(tmp_path, model, entry, moved):
    path = tmp_path / "mine" / model
    path.parent.mkdir(parents=True)
    write_model(Model(EVENTS, (ROBOT,)), path)
    problem = saved(tmp_path / "mine" / "home" / "problem.toml", entry or str(path))
    shutil.rmtree(tmp_path / "mine")
    first, *others = write_problem(problem, tmp_path / "run")
    assert {file.parent.name for file in others} == {"plant" if moved else "sub"}
    assert "# model" in first.read_text(encoding="utf-8")
    assert meaning(read_problem(first)) == meaning(problem)


def test_files_of_one_name_from_two_folders_stay_apart(tmp_path):
    for folder, automaton in (("one", ROBOT), ("two", DOOR)):
        (tmp_path / folder).mkdir()
        write_model(Model(EVENTS, (automaton,)), tmp_path / folder / "part.des")
    problem = saved(tmp_path / "home" / "problem.toml", ["../one/part.des", "../two/part.des"])
    assert meaning(read_problem(write_problem(problem, tmp_path / "run")[0])) == meaning(problem)
    assert problem.plant.size == 6


def test_a_sibling_module_goes_along(tmp_path):
    lab = tmp_path / "lab"
    lab.mkdir()
    write_model(Model(EVENTS, (ROBOT,), "robot"), lab / "robot.wmod")
    (lab / "main.wmod").write_text(
        '<Module xmlns="http://waters.sourceforge.net/xsd/module" Name="main">'
        '<EventDeclList><EventDecl Kind="CONTROLLABLE" Name="go"/></EventDeclList>'
        '<ComponentList><Instance Name="first" ModuleName="robot"/></ComponentList></Module>',
        encoding="utf-8",
    )
    text = '[plant]\nfile = "../lab/main.wmod"\nsecret = ["vault"]\n[intruder]\nobserves = []'
    (tmp_path / "home").mkdir()
    problem = problem_from_toml(text, tmp_path / "home")
    shutil.rmtree(lab)
    written = write_problem(problem, tmp_path / "run")
    assert {"main.wmod", "robot.wmod"} <= {file.name for file in written}
    assert meaning(read_problem(written[0])) == meaning(problem)
    assert problem.plant.size == ROBOT.size
