"""Problem files whose plant is typed in."""

import codecs
import tomllib
from copy import deepcopy
from dataclasses import replace

import pytest
from hypothesis import given, settings

from bridge.automata import Budget, difference
from bridge.common.errors import InputError, TimeLimitError
from bridge.problem import Notion, problem_from_dict, problem_from_toml, read_problem, write_problem
from tests.paths import CAMPUS, SCALE, SUITE
from tests.strategies import as_problem, problems

TEXT = CAMPUS.read_text(encoding="utf-8")
TABLES = tomllib.loads(TEXT)
ABSENT = object()
POWERS = (
    *("name", "controllable", "unobservable", "sensors", "editable", "edit_observes", "edit_bound"),
    *("commands", "marking", "intruder_observes", "heard_commands", "unheard_commands"),
    *("notion", "edit_may"),
)


def campus_with(changes):
    tables = deepcopy(TABLES)
    for place, value in changes.items():
        *headers, key = place.split(".")
        table = tables
        for header in headers:
            table = table.setdefault(header, {})
        if value is ABSENT:
            del table[key]
        else:
            table[key] = value
    return tables


def meaning(problem):
    plant, near = problem.plant, problem.keep_near
    return {
        **{key: getattr(problem, key) for key in POWERS},
        "states": set(plant.states),
        "events": set(plant.alphabet),
        "transitions": set(plant.transitions()),
        "initial": {plant.states[state] for state in plant.initial_states},
        "marked": set(plant.names_of(plant.marked)),
        "avoid": set(plant.names_of(plant.forbidden)),
        "secret": {plant.states[state] for state in problem.secret},
        "reach": [{plant.states[state] for state in demand.states} for demand in problem.keep_reach],
        "always": [{plant.states[state] for state in demand.states} for demand in problem.keep_always],
        "near": None
        if near is None
        else {(plant.states[true], plant.states[believed]) for true, believed in near},
    }


def test_the_campus_reads_as_written():
    problem = read_problem(CAMPUS)
    assert meaning(problem) == {
        "name": "campus",
        "states": set("01234567"),
        "events": set("abcdef"),
        "transitions": {tuple(map(str, triple)) for triple in TABLES["plant"]["transitions"]},
        "initial": {"0"},
        "marked": {"7"},
        "avoid": {"2"},
        "secret": {"5"},
        "controllable": set("abc"),
        "unobservable": set(),
        "sensors": {"s3": {"c"}, "s5": {"e"}},
        "editable": set("bc"),
        "edit_observes": set("abcdef"),
        "edit_bound": 1,
        "commands": None,
        "marking": "idle",
        "intruder_observes": set("bcdef"),
        "heard_commands": None,
        "unheard_commands": {frozenset("a")},
        "notion": Notion(),
        "edit_may": {"delete", "insert", "replace"},
        "reach": [],
        "always": [],
        "near": None,
    }
    assert (problem.path, problem.notes) == (CAMPUS, ())


def test_every_benchmark_reads_without_a_warning():
    paths = [*SUITE.glob("*.toml"), *SCALE.glob("*.toml")]
    assert len(paths) > 100
    assert [path.name for path in paths if read_problem(path).notes] == []


def test_defaults(tmp_path):
    path = tmp_path / "bare.toml"
    path.write_text(
        '[plant]\ninitial = "x"\nmarked = ["x"]\nsecret = ["x"]\ncontrollable = []\ntransitions = []\n'
        "[intruder]\nobserves = []",
        encoding="utf-8",
    )
    problem = read_problem(path)
    assert (problem.name, problem.plant.size, problem.sensors, problem.editable) == ("bare", 1, {}, set())
    assert (problem.edit_observes, problem.edit_bound, problem.commands) == (None, 1, None)
    assert (problem.marking, problem.heard_commands) == ("idle", None)


def test_an_integer_and_its_digits_are_one_name():
    changed = campus_with({"plant.secret": ["5"], "plant.initial": "0", "plant.marked": [7, "7"]})
    assert meaning(problem_from_dict(changed)) == meaning(read_problem(CAMPUS))


def test_declared_states_and_events_need_no_transition():
    problem = problem_from_dict(
        campus_with({"plant.states": list(range(9)), "plant.events": list("abcdefg"), "plant.avoid": [8]})
    )
    assert problem.plant.names_of(problem.plant.forbidden) == ["8"]
    assert "g" in problem.observable


def test_several_starts_and_every_state_marked_by_default():
    found = meaning(problem_from_dict(campus_with({"plant.initial": [0, 3], "plant.marked": ABSENT})))
    assert (found["initial"], found["marked"]) == ({"0", "3"}, found["states"])


def test_goals_read_as_written_and_survive_writing(tmp_path):
    changes = {
        "opacity": {"notion": "k-step", "k": 2, "strong": True},
        "edit.may": ["replace", "delete"],
        "keep": {"reach": [5, [3, 4]], "always": [7], "near": [[5, 3], [[1, 6], 0]]},
    }
    problem = problem_from_dict(campus_with(changes))
    found = meaning(problem)
    assert (problem.notion, problem.edit_may) == (Notion("k-step", 2, True), {"replace", "delete"})
    assert (found["reach"], found["always"]) == ([{"5"}, {"3", "4"}], [{"7"}])
    assert found["near"] == {("5", "3"), ("1", "0"), ("6", "0")}
    assert [demand.entry for demand in problem.keep_reach] == ["5", "3 or 4"]
    assert meaning(read_problem(write_problem(problem, tmp_path)[0])) == found


def test_an_empty_near_asks_for_the_truth(tmp_path):
    problem = problem_from_dict(campus_with({"keep.near": []}))
    assert read_problem(write_problem(problem, tmp_path)[0]).keep_near == set()


@pytest.mark.parametrize("column", [1, 2], ids=["event", "state"])
@pytest.mark.parametrize("twin", ["café ", "Café", "cafe\u0301", "café\u00a0", "ca\u200bfé", "\uff43afé"])
def test_names_that_look_alike_are_kept_apart_with_a_warning(twin, column):
    triples = [[0, "a", 7], [0, "b", 7]]
    triples[0][column], triples[1][column] = "café", twin
    plant = {"transitions": triples, "initial": 0, "secret": [0], "controllable": []}
    problem = problem_from_dict({"plant": plant, "intruder": {"observes": []}})
    (note,) = problem.notes
    assert repr(twin) in note or ascii(twin) in note
    assert problem.plant.transition_count == 2


def test_reading_keeps_to_the_time_limit():
    long = campus_with({"plant.transitions": TABLES["plant"]["transitions"] * 100})
    with pytest.raises(TimeLimitError):
        problem_from_dict(long, budget=Budget(time_limit=0))


def test_listed_commands_and_who_hears_them():
    changes = {"supervisor.commands": [["a"], ["c", "b"], ["b", "c"], ["c"]]}
    problem = problem_from_dict(campus_with(changes | {"intruder.commands": [["a"], ("c", "b")]}))
    assert problem.commands == {frozenset("a"), frozenset("bc"), frozenset("c")}
    assert set(filter(problem.intruder_hears, problem.commands)) == {frozenset("bc")}
    assert not problem_from_dict(campus_with({"intruder.commands": "none"})).intruder_hears(frozenset("b"))


@pytest.mark.parametrize(
    ("changes", "place", "cause"),
    [
        ({"plnat": {}}, "plnat", "did you mean 'plant'"),
        ({"plant.secrets": [5]}, "plant.secrets", "did you mean 'secret'"),
        ({"edit.secret": [5]}, "edit.secret", "belongs under [plant]"),
        ({"mask.s3": ["c"]}, "mask.s3", "[mask.sensors]"),
        ({"intruder.Observes": []}, "intruder.Observes", "did you mean 'observes'"),
        ({"plant": ABSENT}, "plant", "missing"),
        ({"plant": [1]}, "plant", "expected a table"),
        ({"plant.secret": ABSENT}, "plant.secret", "missing"),
        ({"plant.initial": ABSENT}, "plant.initial", "missing"),
        ({"intruder": ABSENT}, "intruder.observes", "missing"),
        ({"name": []}, "name", "cannot name"),
        ({"plant.initial": 9}, "plant.initial", "unknown state '9'"),
        ({"plant.initial": [[0]]}, "plant.initial", "cannot name a state"),
        ({"plant.marked": [77]}, "plant.marked", "did you mean '7'"),
        ({"plant.marked": 7}, "plant.marked", "expected a list"),
        ({"plant.secret": [True]}, "plant.secret", "true cannot name a state"),
        ({"plant.secret": [5.0]}, "plant.secret", "cannot name a state"),
        ({"plant.avoid": ["z"]}, "plant.avoid", "unknown state 'z'"),
        ({"plant.controllable": "abc"}, "plant.controllable", "expected a list"),
        ({"plant.controllable": ["A"]}, "plant.controllable", "did you mean 'a'"),
        ({"plant.unobservable": ["z"]}, "plant.unobservable", "unknown event 'z'"),
        ({"plant.events": list("abcde")}, "plant.transitions, entry 4", "unknown event 'f'"),
        ({"plant.states": [0, 1]}, "plant.transitions, entry 2", "unknown state '5'"),
        ({"plant.transitions": [[0, "a", 7], [0, "a"]]}, "plant.transitions, entry 2", "[source, event"),
        ({"plant.transitions": ["0a7"]}, "plant.transitions, entry 1", "[source, event"),
        ({"plant.transitions": [[0, "", 7]]}, "plant.transitions, entry 1", "cannot name an event"),
        ({"plant.components": ["G"]}, "plant.components", "needs plant.file"),
        ({"plant.file": "g.json"}, "plant.transitions", "not both"),
        ({"mask.sensors.s5": ["e", "c"]}, "mask.sensors.s5", "'s3' and 's5' overlap in event 'c'"),
        ({"mask.sensors.s5": []}, "mask.sensors.s5", "no event"),
        ({"mask.sensors.s5": ["z"]}, "mask.sensors.s5", "unknown event"),
        ({"mask.sensors": ["c"]}, "mask.sensors", "expected a table"),
        ({"plant.unobservable": ["e"]}, "mask.sensors.s5", "unobservable"),
        ({"plant.unobservable": ["b"]}, "edit.editable", "cannot see"),
        ({"plant.unobservable": ["d"]}, "edit.observes", "unobservable"),
        ({"edit.observes": ["b"]}, "edit.editable", "'c' is editable, but the edit function cannot see it"),
        ({"plant.initial": []}, "plant.initial", "empty"),
        ({"opacity.notion": "k_step"}, "opacity.notion", '"initial-state", "k-step" or "infinite-step"'),
        ({"opacity.notion": "k-step"}, "opacity.k", "missing"),
        ({"opacity.notion": "k-step", "opacity.k": 0}, "opacity.k", "at least 1"),
        ({"opacity.notion": "k-step", "opacity.k": "2"}, "opacity.k", "whole number"),
        ({"opacity.k": 2}, "opacity.k", '"k-step"'),
        ({"opacity.notion": "infinite-step", "opacity.k": 2}, "opacity.k", '"k-step"'),
        ({"opacity.notion": "initial-state", "opacity.strong": True}, "opacity.strong", '"infinite-step"'),
        ({"opacity.notion": "infinite-step", "opacity.strong": "no"}, "opacity.strong", "true or false"),
        ({"edit.may": ["remove"]}, "edit.may", '"delete", "insert" or "replace"'),
        ({"edit.may": "insert"}, "edit.may", "expected a list"),
        ({"keep.reach": [9]}, "keep.reach", "unknown state '9'"),
        ({"keep.always": 5}, "keep.always", "expected a list"),
        ({"keep.near": [5, 2]}, "keep.near, entry 1", "[true state, believed state]"),
        ({"keep.near": [[5, 2], [5, 9]]}, "keep.near, entry 2", "unknown state '9'"),
        ({"plant.reach": [5]}, "plant.reach", "belongs under [keep]"),
        ({"edit.bound": 0}, "edit.bound", "at least 1"),
        ({"edit.bound": True}, "edit.bound", "whole number"),
        ({"edit.bound": "2"}, "edit.bound", "whole number"),
        ({"supervisor.commands": [["a"], []]}, "supervisor.commands, entry 2", "empty"),
        ({"supervisor.commands": [["a", "d"]]}, "supervisor.commands, entry 1", "'d' is uncontrollable"),
        ({"supervisor.commands": ["a"]}, "supervisor.commands, entry 1", "a list of events"),
        ({"supervisor.marking": "all"}, "supervisor.marking", '"idle" or "any"'),
        ({"intruder.observes": ["z"]}, "intruder.observes", "unknown event"),
        ({"intruder.commands": "some"}, "intruder.commands", '"all" or "none"'),
        ({"intruder.commands_except": [["e"]]}, "intruder.commands_except, entry 1", "uncontrollable"),
        ({"supervisor.commands": [["a"]], "intruder.commands": [["b"]]}, "intruder.commands", "not one of"),
    ],
)
def test_a_mistake_is_named(changes, place, cause):
    with pytest.raises(InputError) as raised:
        problem_from_dict(campus_with(changes))
    assert raised.value.place == place
    assert cause in raised.value.cause


@pytest.mark.parametrize("value", [1.5, True, "", "z", -1, [], [[]], [[[0]]], [{}], {}, {"a": {}}, None])
def test_any_value_at_any_key_is_read_or_refused(value):
    places = [f"{header}.{key}" for header, table in TABLES.items() if header != "name" for key in table]
    refused = 0
    places += ["edit.may", "keep.reach", "keep.always", "keep.near", "plant.components", "plant.requirements"]
    places += ["opacity", "opacity.notion", "opacity.k", "opacity.strong", "plant.requirements.R.initial"]
    for place in [*TABLES, *places, "supervisor.commands", "supervisor.marking", "intruder.commands"]:
        try:
            problem_from_dict(campus_with({place: value}))
        except InputError:
            refused += 1
    assert refused >= 5


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"plant.secret": []}, "nothing to hide"),
        ({"plant.initial": 1}, "never reach '0', '2', '3'"),
        ({"plant.marked": []}, "no marked state"),
        ({"plant.transitions": [*TABLES["plant"]["transitions"], [0, "a", 7]]}, "both '1' and '7'"),
        ({"opacity.notion": "initial-state"}, "no initial state is secret"),
        ({"opacity.notion": "initial-state", "plant.secret": [0]}, "every initial state is secret"),
        ({"edit.may": []}, "can change nothing"),
        ({"edit.may": ["insert"]}, "edit.bound"),
        ({"keep.near": [[[], 0]]}, "names no state"),
        ({"edit.editable": ABSENT}, "can change nothing"),
        ({"supervisor.commands": [["a"], ["c"]]}, "no command holds 'b'"),
        ({"supervisor.commands": [["a", "b", "c"]]}, "['a'] is not one of"),
    ],
)
def test_a_likely_slip_gets_a_warning(changes, warning):
    (note,) = problem_from_dict(campus_with(changes)).notes
    assert warning in note


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TEXT.replace("initial = 0", "initial = gate"), ["line 5", "needs quotes"]),
        (TEXT.replace('"campus"', "“campus”"), ["line 3", "straight quotes"]),
        ('[plant]\nfile = "C:\\models\\g.des"', ["line 2", "single quotes"]),
        (TEXT[: TEXT.index("[0, ")], ["end of document"]),
        (TEXT.replace("initial = 0", "initial =\u00a00"), ["line 5", "no-break"]),
        ("<Module/>", ["desbridge init"]),
        ("", ["plant", "missing"]),
        ("name = " + "[" * 5000, ["nested too deeply"]),
        ("[plant]\nname" + '.a."b"' * 20_000 + " = 1", ["line 2", "nested too deeply"]),
        ("name = " + ("{a" + ".a" * 500 + " = ") * 4 + "1}}}}\n[plant]", ["name", "cannot name"]),
        (TEXT.replace("initial = 0", "initial = 0x" + "f" * 5000), ["plant.initial", "cannot name"]),
        ('[plant]\nfile = "models\\tank.wmod"\nsecret = []', ["plant.file", "single quotes"]),
        ("[plant]\nrequirements = []\n[plant.requirements.R]", ["line 3", "remove it"]),
        (TEXT.replace("initial = 0", "initial = 8"), ["plant.initial", "unknown state"]),
    ],
    ids=range(14),
)
def test_a_bad_file_exits_2_with_its_name(desbridge, tmp_path, text, words):
    path = tmp_path / "bad.toml"
    path.write_text(text, encoding="utf-8")
    finished = desbridge("opacity", path)
    assert finished.code == 2
    assert all(word in finished.err for word in ["bad.toml", *words])


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "windows-1252"])
def test_the_way_that_a_file_was_saved_changes_nothing(tmp_path, encoding, line_end):
    text = TEXT.replace('"e"', '"café €"').rstrip()
    path = tmp_path / "saved.toml"
    path.write_bytes(text.replace("\n", line_end).encode(encoding))
    assert meaning(read_problem(path)) == meaning(problem_from_toml(text))
    assert "café €" in read_problem(path).plant.alphabet
    assert [encoding in note for note in read_problem(path).notes] == [True] * (encoding == "windows-1252")


def test_the_bytes_that_were_read_are_written(tmp_path):
    path, content = tmp_path / "mine.toml", codecs.BOM_UTF8 + TEXT.replace("\n", "\r\n").encode()
    path.write_bytes(content)
    problem = read_problem(path)
    path.unlink()
    assert write_problem(problem, tmp_path / "run") == [tmp_path / "run" / "problem.toml"]
    assert (tmp_path / "run" / "problem.toml").read_bytes() == content


def test_a_varied_problem_is_not_written_as_the_original(tmp_path):
    varied = replace(read_problem(CAMPUS), marking="any", edit_bound=3)
    assert meaning(read_problem(write_problem(varied, tmp_path)[0])) == meaning(varied)


def test_awkward_names_survive_writing(tmp_path):
    odd = 'a "b" \\ \n\x7f # 🙂'
    plant = {"transitions": [[odd, odd, "007"]], "initial": odd, "marked": ["007"], "secret": [odd]}
    problem = problem_from_dict(
        {
            "name": odd,
            "plant": plant | {"controllable": {odd}},
            "mask": {"sensors": {odd: [odd]}},
            "intruder": {"observes": (odd,)},
        }
    )
    assert meaning(read_problem(write_problem(problem, tmp_path)[0])) == meaning(problem)


@settings(max_examples=60)
@given(problems())
def test_a_problem_built_in_code_reads_back(tmp_path_factory, tables):
    problem = as_problem(tables)
    again = read_problem(write_problem(problem, tmp_path_factory.mktemp("run"))[0])
    assert meaning(again) == meaning(problem)
    for before, after in zip(problem.requirements, again.requirements, strict=True):
        assert set(before.alphabet) == set(after.alphabet)
        assert difference(before, after) is None
