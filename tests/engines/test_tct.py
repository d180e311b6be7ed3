"""TCT's known errors, its limits, and when `auto` passes it over."""

import pytest

from bridge.automata import Automaton, difference
from bridge.common.errors import EngineError
from bridge.tools.engines import EngineSettings, Task, solve
from bridge.tools.engines.known_cases import known_cases


def task_of(plant):
    return Task("the step", plant, frozenset(plant.alphabet), frozenset(plant.alphabet), False)


def ring(size):
    return Automaton.from_numbers(
        "ring", "ab", size, range(size), [1] + [0] * (size - 1), [*range(1, size), 0]
    )


def flower(petals):
    return Automaton.from_names("flower", [("0", f"e{n}", "0") for n in range(petals)], "0", ["0"])


def test_the_four_state_case_is_caught_and_mended():
    case = known_cases()[-1]
    outcome = solve(case.task, EngineSettings("tct"))

    (disagreement,) = outcome.disagreements
    assert disagreement.as_json()["word"] == ["1"]
    assert "supcon" in disagreement.route
    assert outcome.engine == "tct"
    assert difference(outcome.closed_loop, case.task.plant) is None


def test_a_task_on_which_supscop_never_ends_takes_the_safe_route(monkeypatch, survivors):
    monkeypatch.setattr("bridge.tools.engines.tct._PATIENCE_SECONDS", 1)
    moves = (
        "0 a 3, 1 b 9, 2 a 5, 2 c 1, 3 a 5, 3 b 11, 4 b 4, 4 c 5, 5 a 9, 5 b 10, 5 c 7, 6 a 1, 6 c 11, "
        "7 c 4, 8 b 10, 8 c 6, 9 a 1, 9 b 11, 9 c 11, 10 a 11, 10 c 9, 11 c 4"
    )
    states = list(map(str, range(12)))
    triples = map(str.split, moves.split(","))
    plant = Automaton.from_names("plant", triples, "0", states=states, alphabet="abc", forbidden=["8"])
    requirement = Automaton.from_names("requirement", ["0a1", "0c1", "1c0"], "0")
    task = Task("the step", plant, frozenset("ac"), frozenset("abc"), False, requirement)

    outcome = solve(task, EngineSettings("tct"))
    assert (outcome.engine, outcome.closed_loop.size) == ("tct", 15)
    assert "had not finished" in outcome.notes[0]
    assert not survivors()


@pytest.mark.parametrize(("plant", "why"), [(ring(6001), "6,001 states"), (flower(501), "500 labels")])
def test_auto_says_why_it_passes_tct_over(plant, why):
    outcome = solve(task_of(plant))
    assert outcome.engine == "builtin"
    assert why in outcome.notes[0]


def test_pitct_takes_more_labels_than_classic_tct(settings_of):
    task = task_of(flower(1100))
    assert solve(task, settings_of("tct")).closed_loop.transition_count == 1100
    with pytest.raises(EngineError, match="too few labels"):
        solve(task, settings_of("classic stand-in"))


def test_named_tct_refuses_what_would_exhaust_the_memory(scratch):
    with pytest.raises(EngineError, match=r"would need .* MB .* --engine builtin"):
        solve(task_of(ring(50_000)), EngineSettings("tct"))
    assert not list(scratch.iterdir())


def test_a_long_temporary_path_does_not_hang_pitct(tmp_path, monkeypatch):
    deep = tmp_path.joinpath(*["ü folder" * 5] * 7)
    deep.mkdir(parents=True)
    monkeypatch.setattr("tempfile.tempdir", str(deep))
    assert solve(task_of(ring(3)), EngineSettings("tct", call_seconds=30)).closed_loop.size == 3
