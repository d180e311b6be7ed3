"""The keys for what the supervisor is told, what must be kept, which lies are allowed and who listens."""

from dataclasses import replace

import pytest

from bridge.common.errors import InputError
from bridge.output.archive import read_run
from bridge.problem import problem_from_toml, read_problem, write_problem
from bridge.problem.lies import allowed_words
from tests.paths import CASES

CAGE = """
[plant]
initial = 0
secret = [1]
controllable = ["cage_in", "spares_in"]
unobservable = ["slip"]
transitions = [[0, "cage_in", 1], [0, "spares_in", 2], [1, "out", 0], [2, "out", 0], [0, "alarm", 0],
               [0, "slip", 0]]
[edit]
editable = ["*_in", "out"]
bound = 2
"""
LISTENER = '[intruder]\nobserves = "all"\n'
FIELDS = ("receives", "keep_prompt", "keep_events", "edit_reports", "knows")


def cage(more="", intruder=""):
    return problem_from_toml(f"{CAGE}{more}\n{LISTENER}{intruder}")


def demanding():
    return cage(
        """
        [edit.reports]
        alarm = [["alarm", "out"]]
        cage_in = ["spares_in", [], ["out", "cage_in"]]
        [supervisor]
        receives = "truth"
        [keep]
        prompt = "all"
        events = ["out"]
        """,
        'knows = ["solution", "requirements"]',
    )


def test_each_key_is_read_and_has_the_papers_default():
    assert [getattr(cage(), field) for field in FIELDS] == ["reports", set(), set(), {}, set()]
    reports = {"alarm": {("alarm", "out")}, "cage_in": {("spares_in",), (), ("out", "cage_in")}}
    expected = ["truth", {"cage_in", "spares_in"}, {"out"}, reports, {"solution", "requirements"}]
    assert [getattr(demanding(), field) for field in FIELDS] == expected


def test_a_problem_built_in_python_is_written_with_its_demands(tmp_path):
    problem = replace(demanding(), name="copy")
    again = read_problem(write_problem(problem, tmp_path)[0])
    assert [getattr(again, field) for field in FIELDS] == [getattr(problem, field) for field in FIELDS]


def test_words_that_can_no_longer_be_sent_are_not_written(tmp_path):
    again = read_problem(write_problem(replace(demanding(), editable={"cage_in"}), tmp_path)[0])
    assert again.edit_reports == {"alarm": set(), "cage_in": {()}}


def test_patterns_stand_for_events_and_for_their_reports():
    problem = cage('[edit.reports]\n"*" = []\ncage_in = ["*", "!out"]')
    assert problem.edit_reports.pop("cage_in") == {("cage_in",), ("spares_in",)}
    assert problem.edit_reports == dict.fromkeys(("spares_in", "out", "alarm"), frozenset())


def test_the_other_limits_on_editing_still_apply():
    problem = cage(
        'may = ["insert"]\n[edit.reports]\n'
        'cage_in = ["out", [], ["out", "cage_in"], ["out", "out", "cage_in"]]'
    )
    assert allowed_words(problem, "cage_in") == {("cage_in",), ("out", "cage_in")}
    assert [note.split(": ")[-1] for note in problem.notes] == [
        'edit.may lacks "replace"',
        'edit.may lacks "delete"',
        "it has 3 events, and edit.bound is 2",
    ]


@pytest.mark.parametrize(
    ("more", "intruder", "message"),
    [
        ('[supervisor]\nreceives = "true"', "", 'supervisor.receives: expected "reports" or "truth"'),
        ("", 'knows = ["map"]', 'intruder.knows: expected "requirements" or "solution"'),
        ("", 'knows = "solution"', "intruder.knows: expected a list"),
        ("[keep]\nprompt = true", "", "keep.prompt: expected a list"),
        ('[keep]\nevents = ["otu"]', "", "keep.events: unknown event 'otu'"),
        ("[keep]\nreach = [[]]", "", "keep.reach: an entry is an empty list"),
        ("reports = []", "", "edit.reports: expected a table"),
        ("[edit.reports]\nalram = []", "", "edit.reports.alram: unknown event"),
        ("[edit.reports]\nslip = []", "", "edit.reports.slip: event 'slip' is unobservable"),
        ('[edit.reports]\nout = "cage_in"', "", "edit.reports.out: expected a list"),
        ('[edit.reports]\nout = ["alarm"]', "", "edit.reports.out: event 'alarm' is not in edit.editable"),
        ('[edit.reports]\nout = [["out", "alarm"]]', "", "'alarm' is not in edit.editable"),
        ('[edit.reports]\nout = [["out", "cage*"]]', "", "edit.reports.out: a word names its events"),
        ("[edit.reports]\nalarm = [[]]", "", "its own report always goes out first"),
    ],
)
def test_a_bad_value_exits_2_with_the_file_the_key_and_the_cause(
    desbridge, tmp_path, more, intruder, message
):
    file = tmp_path / "cage.toml"
    file.write_text(f"{CAGE}{more}\n{LISTENER}{intruder}", encoding="utf-8")
    finished = desbridge("opacity", file)
    assert finished.code == 2
    assert "cage.toml" in finished.err
    assert message in " ".join(finished.err.split())


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("receives", "true"),
        ("knows", "solution"),
        ("knows", {"map"}),
        ("keep_prompt", {"out"}),
        ("keep_events", {"nothing"}),
        ("edit_reports", [("out", ())]),
        ("edit_reports", {"slip": ()}),
        ("edit_reports", {"out": "cage_in"}),
        ("edit_reports", {"out": [{"out", "cage_in"}]}),
        ("edit_reports", {"out": [("nothing",)]}),
    ],
)
def test_a_bad_value_in_python_names_its_field(field, value):
    with pytest.raises(InputError, match=f"Problem.{field}"):
        replace(cage(), **{field: value})


def test_an_event_to_keep_that_never_happens_gets_a_warning():
    text = CAGE.replace(
        "initial = 0", 'initial = 0\nevents = ["cage_in", "spares_in", "out", "alarm", "slip", "x"]'
    )
    (note,) = problem_from_toml(f'{text}[keep]\nevents = ["x", "out"]\n{LISTENER}').notes
    assert "keep.events: no transition has 'x'" in note


def test_an_empty_entry_to_keep_is_refused_but_a_stored_run_with_one_opens(desbridge, tmp_path):
    assert desbridge("synthesize", CASES / "keep-empty.toml", "-o", tmp_path / "run").code == 2
    stored = read_run(CASES.parent / "run-with-empty-keep")
    assert (stored.verdict, stored.problem.keep_always[0].states) == ("impossible", set())
