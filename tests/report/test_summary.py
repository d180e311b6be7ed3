import io
import re
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given, settings
from rich.console import Console

from bridge.checkers.verify import verify
from bridge.common.errors import InputError
from bridge.output.report import words
from bridge.output.report.columns import headings, rows
from bridge.output.report.stepper import LoopStepper
from bridge.output.report.story import tell
from bridge.output.report.summary import print_summary
from bridge.problem import problem_from_dict
from bridge.problem.components import Components
from tests.campus_by_hand import HONEST, PROBLEM, ROUNDS, SOLUTION, WORD, disagreeing_steps, result_of
from tests.paths import CAMPUS, SCALE
from tests.strategies import as_problem, as_solution, problems_with_agents

# The edit function may send two events for one, and nobody sees `u`.
TALKATIVE = problem_from_dict(
    {
        "plant": {
            "transitions": [[0, "x", 1], [1, "y", 2], [2, "u", 0], [0, "y", 3]],
            "initial": 0,
            "marked": [0, 1, 2, 3],
            "secret": [1],
            "avoid": [3],
            "controllable": [],
            "unobservable": ["u"],
        },
        "edit": {"editable": ["x", "y"], "bound": 2},
        "intruder": {"observes": ["x", "y"]},
    }
)


def summary(result, **options):
    # Rich leaves the last column of an old console empty.
    width = 81 if options.get("legacy_windows") else 80
    console = Console(file=io.StringIO(), width=width, height=25, color_system=None, **options)
    print_summary(result, console)
    return console.file.getvalue()


def flat(text):
    return " ".join(text.split())


def cells(story, *columns):
    return [tuple(row.cells[column] for column in columns) for row in rows(story)]


def test_the_campus_in_columns():
    story = tell(PROBLEM, WORD)
    assert [" ".join(each.word) for each in story.rounds] == ROUNDS
    assert cells(story, *headings(story)) == [
        ("start in 0", "s3 on, s5 off", "", "{a}", "", "0 or 1"),
        ("a -> 1", "no change", "passed a", "{b, c}", "{b, c}", "0 or 1"),
        ("c -> 5 (secret)", "no change", "b for c", "", "b", "2"),
        ("e -> 6", "hid e", "", "", "", "2"),
        ("f -> 4", "no change", "passed f", "{b, c}", "f, {b, c}", "3"),
        ("c -> 7 (marked)", "no change", "b for c", "", "b", "7"),
    ]


def test_counterexamples_end_with_what_went_wrong():
    opacity, covertness = (rows(tell(PROBLEM, each.run))[-1] for each in verify(PROBLEM, HONEST).failures[:2])
    assert (opacity.cells["edit"], opacity.cells["believes"]) == ("passed c", "5: sure of the secret")
    assert covertness.cells["believes"] == "nothing fits: deception noticed"
    assert opacity.alarms == covertness.alarms == {"believes"}


def test_a_leak_between_two_sent_events_is_shown():
    story = tell(TALKATIVE, ["x", "x_sent", "y_sent", "stop", "y", "stop", "u", "y"])
    assert "mask" not in headings(story)
    assert cells(story, "plant", "edit", "believes")[1:] == [
        ("x -> 1 (secret)", "x y for x", "0 or 2 (sure of the secret just before)"),
        ("y -> 2", "deleted y", "0 or 2"),
        ("u -> 0 (unobservable)", "", "0 or 2"),
        ("y -> 3 (to avoid)", "", "0 or 2"),
    ]


def test_decoding_leaves_the_estimate_as_it_was():
    assert cells(tell(TALKATIVE, ["x", "x_sent", "stop", "decode"]), "saw", "believes")[-1] == (
        "x",
        "1: sure of the secret",
    )


@pytest.mark.parametrize(
    ("word", "cause"), [(["a", "z"], "event 2 .*'z', is not an event"), (["f"], "cannot happen in state '0'")]
)
def test_a_word_that_the_plant_cannot_follow_is_refused(word, cause):
    with pytest.raises(InputError, match=cause):
        tell(PROBLEM, word)


def test_a_long_run_keeps_its_start_its_secret_and_its_end():
    plant = {"transitions": [[at, "x", at + 1] for at in range(99)], "initial": 0, "marked": [99]}
    plant |= {"secret": [50], "controllable": []}
    story = tell(problem_from_dict({"plant": plant, "intruder": {"observes": []}}), ["x", "stop"] * 99)
    assert [row.number for row in rows(story, 6)] == [0, 1, 49, 50, 98, 99]
    assert rows(story)[0].cells["believes"] == "0, 1, 2, 3, 4 or 95 more"


@settings(max_examples=60)
@given(problems_with_agents())
def test_the_telling_run_is_as_the_verifier_would_have_it(case):
    components = Components(as_problem(case[0]))
    solution = as_solution(case[1], components.alphabet)
    loop = verify(components, solution).closed_loop
    word = LoopStepper(components.problem, solution).telling_story().word
    end = loop.automaton.run(word)
    assert loop.at_rest[end] == loop.at_rest.any()
    told = []
    for each in tell(components, word).as_json():
        told += each["word"]
        state = loop.automaton.run(told)
        assert each["state"] == components.problem.plant.states[loop.plant_states[state]]
        assert each["intruder_believes"] == loop.believes(state)


def test_the_telling_run_moves_though_the_start_is_marked():
    problem = replace(PROBLEM, plant=replace(PROBLEM.plant, marked=PROBLEM.plant.marked | True))
    story = LoopStepper(problem, SOLUTION).telling_story()
    assert [each.event for each in story.rounds] == [None, "a", "c"]


def test_a_solved_summary_fits_an_old_console():
    text = summary(result_of(), legacy_windows=True)
    assert text.isascii() and max(map(len, text.splitlines())) <= 80 and " \n" not in text
    assert text.startswith("campus: solved")
    assert len(re.findall(r"^  ok  \w+", text, re.MULTILINE)) == 6
    for line in ("c -> 5 (secret) no change b for c b 2", "the supervisor has 3 states", "5 ME TCT 250 ms"):
        assert line in flat(text)


def test_what_was_given_up_or_went_wrong_is_said():
    behaviour = result_of().record["behaviour"]
    best = {"states": ["0"], "transitions": [*behaviour["kept"]["transitions"], ["2", "f", "3"]]}
    result = result_of(
        behaviour=behaviour | {"all_seeing": best}, steps=disagreeing_steps(), warnings=["it never moves"]
    )
    for part in (
        "falls short of it by 2 -f-> 3.",
        "TCT's answer to Step 9 was wrong",
        "Warnings It never moves.",
    ):
        assert part in flat(summary(result))


def test_an_undecided_summary_gives_the_reason_and_the_sizes():
    search = {"ruled_out": [[1, 1, 1], [2, 2, 2]], "unsettled": [[3, 3, 4]]}
    text = flat(summary(result_of(None, reason="time ran out; raise --time-limit", search=search)))
    for part in (
        "campus: undecided",
        "Time ran out; raise --time-limit.",
        "(1, 1, 1) and (2, 2, 2)",
        "(3, 3, 4)",
    ):
        assert part in text


def test_names_are_neither_markup_nor_escape_codes():
    states = ("[red]0", "[/]", ":smile:", "\x1b[2J", *PROBLEM.plant.states[4:])
    problem = replace(PROBLEM, name="[bold]x", plant=replace(PROBLEM.plant, states=states))
    text = summary(result_of(problem=problem))
    assert all(name in text for name in ("[bold]x", "[red]0", "[/]", ":smile:", "\\x1b[2J"))


def test_an_impossible_summary_explains_itself(desbridge, tmp_path):
    problem = tmp_path / "no-edit.toml"
    problem.write_text(CAMPUS.read_text("utf-8").replace('editable = ["b", "c"]', "editable = []"), "utf-8")
    finished = desbridge("synthesize", problem, "-o", tmp_path / "run", "--engine", "builtin")
    text = flat(finished.out)
    assert finished.code == 1 and "impossible" in text
    assert "secret = []" not in text
    assert text.lower().count("even one") == text.count("under our definitions") == 1
    assert "A run that shows the conflict" in text and "start in 0" in text


def test_a_large_problem_has_a_short_summary_and_loads_no_graphviz(tmp_path):
    script = (
        "import sys; from bridge.cli.main import run; run(sys.argv[1:]); print('pygraphviz' in sys.modules)"
    )
    command = [sys.executable, "-c", script, "synthesize", SCALE / "chain-10.toml", "--engine", "builtin"]
    finished = subprocess.run([*command, "-o", tmp_path / "run"], capture_output=True, encoding="utf-8")
    lines = finished.stdout.splitlines()
    assert lines[-1] == "False" and len(lines) < 90
    assert re.search(r"\.\.\. \d+ events", finished.stdout)
    steps = finished.stdout.partition("\nSteps\n")[2]
    assert set(re.findall(r"^ +(\d+)  ", steps, re.MULTILINE)) == set("123456789")


def test_many_lost_transitions_are_told_by_the_events_that_lose_most():
    possible = [["0", "rare", "1"], *([str(at), "often", "0"] for at in range(1, 7))]
    behaviour = {"kept": {"transitions": []}, "all_seeing": {"transitions": possible}}
    assert words.shortfall(behaviour, 5).endswith("7 transitions, on often and rare.")
