"""Variables, guards and actions."""

import pytest

from bridge.automata import product
from bridge.common.errors import InputError
from importers.wmod import flatten, read
from tests.formats.wmod_text import automaton, edge, line_of, module, saved, variable

X = variable("x", "range(0, 2)", "x == 0")
Y = variable("y", "range(0, 2)", "y == 1")


@pytest.fixture
def reading(tmp_path):
    return lambda *components: read(saved(tmp_path, module(*components, events="a b c u")))


def always(name, events, guard=None, action=None, kind="PLANT"):
    return automaton(name, "s", edge("s", events, "s", guard, action), kind=kind)


def outline(model):
    return [(one.name, one.role, one.size) for one in model.automata]


def allows(model, word, *roles):
    chosen = [one for one in model.automata if one.role in roles]
    return product(chosen, alphabet="abcu").run(word) is not None


def test_a_plant_keeps_its_states_and_each_variable_becomes_an_automaton(reading):
    edges = edge("idle", "a", "busy", action="x += 1; y = 0"), edge("busy", "b", "idle", "x > 1")
    marked_x = variable("x", "range(0, 2)", "x == 0", accepting="x != 1", forbidden="x == 2")
    model = reading(automaton("M", "idle busy", *edges), marked_x, Y)
    assert outline(model) == [("M", "plant", 2), ("x", "plant", 3), ("y", "plant", 2)]
    assert model.automaton("M").states == ("idle", "busy")
    x = model.automaton("x")
    assert set(x.transitions()) == {("0", "a", "1"), ("1", "a", "2"), ("2", "b", "2")}
    assert (x.names_of(x.marked), x.names_of(x.forbidden)) == (["0", "2"], ["2"])
    assert model.automaton("y").marked.all()
    assert "'M' were flattened into 'x', 'y'" in model.notes[0]


def test_actions_apply_together(reading):
    swapped = reading(always("M", "a", action="x = y; y = x"), X, Y).automaton("x||y")
    assert set(swapped.transitions()) == {("0.1", "a", "1.0"), ("1.0", "a", "0.1")}


def test_synchronizing_edges_must_agree(reading):
    model = reading(always("M", "a", action="x += 1"), always("N", "a", action="x = 1"), X)
    assert list(model.automaton("x").transitions()) == [("0", "a", "1")]


def test_a_primed_guard_chooses_among_values(reading):
    colour = variable("v", "[red, green, blue]", "v != blue")
    v = reading(always("M", "a", "v == red and next(v) != v"), colour).automaton("v")
    assert [v.states[state] for state in v.initial_states] == ["red", "green"]
    assert set(v.transitions()) == {("red", "a", "green"), ("red", "a", "blue")}


def test_a_guard_that_picks_the_target_folds_the_automaton_into_its_variable(reading):
    edges = edge("s", "a", "s", "x < 1", "x += 1"), edge("s", "a", "t", "x == 1")
    (folded,) = reading(automaton("M", "s t", *edges), X).automata
    assert folded.name == "M||x"
    assert set(folded.transitions()) == {("s.0", "a", "s.1"), ("s.1", "a", "t.1")}


def test_a_guard_may_test_a_state_even_one_named_like_a_variable(reading):
    machine = automaton("M", "idle x", edge("idle", "a", "x"))
    model = reading(machine, always("N", "b", "M == x"), X)
    assert [allows(model, word, "plant") for word in ("b", "ab")] == [False, True]


def test_a_requirement_on_a_plant_variable_leaves_the_plant_free(reading):
    model = reading(
        always("M", "a", action="x += 1"), always("N", "u"), always("R", "u", "x < 2", kind="SPEC"), X
    )
    assert outline(model) == [
        ("M", "plant", 1),
        ("N", "plant", 1),
        ("R", "requirement", 3),
        ("x", "plant", 3),
    ]
    assert allows(model, "aau", "plant")
    assert [allows(model, word, "requirement") for word in ("au", "aau")] == [True, False]


def test_a_variable_that_only_a_requirement_uses_is_part_of_it(reading):
    model = reading(always("M", "u"), always("R", "u", action="x += 1", kind="SPEC"), X)
    assert outline(model) == [("M", "plant", 1), ("R", "requirement", 3)]
    assert allows(model, "uuu", "plant")
    assert not allows(model, "uuu", "requirement")


def test_a_plant_follows_a_requirement_without_being_held_back_by_it(reading):
    once = automaton("R", "s t", edge("s", "u", "t"), kind="SPEC")
    model = reading(always("M", "a", "R == t"), once)
    assert outline(model) == [("M", "plant", 1), ("R", "requirement", 2), ("R_guards", "plant", 2)]
    assert [allows(model, word, "plant") for word in ("a", "uua")] == [False, True]
    assert "depends on 'R'" in model.notes[1]


def test_independent_variables_do_not_multiply(reading):
    names = [f"v{number}" for number in range(40)]
    setter = always("M", "a", None, "; ".join(f"{name} = 1 - {name}" for name in names))
    model = reading(setter, *(variable(name, "range(0, 1)", f"{name} >= 0") for name in names))
    assert [one.size for one in model.automata] == [1] + [2] * 40


def test_a_huge_range_costs_only_the_values_reached(reading):
    edges = edge("s", "a", "t", action="x += 1"), edge("t", "a", "end", action="x += 1")
    model = reading(automaton("M", "s t end", *edges), variable("x", "range(0, 2000000000)", "x == 5"))
    assert list(model.automaton("M||x").states) == ["s.5", "t.6", "end.7"]


def test_a_division_by_zero_that_cannot_happen_is_no_fault(reading):
    edges = edge("s", "a", "t", action="x = 1"), edge("t", "b", "t", "2 / x == 2")
    model = reading(automaton("M", "s t", *edges), always("N", "c", "2 / y > 0 and y != 0", "y -= 1"), X, Y)
    assert [allows(model, word, "plant") for word in ("abbc", "cc")] == [True, False]


WIDE = variable("x", "range(0, 999999999)", "x == 0")
REFUSED = {
    "'z' is not a constant, variable": ([always("M", "a", "z == 1")], '"z"'),
    "'s' is used as a number": ([always("M", "a", "x == s"), X], '<BinaryExpression Operator="=="'),
    "divides by zero when x = 0": ([always("M", "a", "1 / x > 0"), X], 'Operator="&gt;"'),
    "this divides by zero": ([always("M", "a", "1 / 0")], 'Operator="/"'),
    "an action must assign": ([always("M", "a", action="x < 1"), X], 'Operator="&lt;"'),
    "function \\sqrt is not supported": ([always("M", "a", "sqrt(x)"), X], "<FunctionCall"),
    "no value in the range of 'x'": ([variable("x", "range(0, 2)", "x == 3")], 'Operator="=="'),
    "own value alone": ([variable("x", "range(0, 2)", "x < y"), Y], 'Operator="&lt;"'),
    "'R' is tied to 'x'": (
        [always("M", "a", "next(x) > 0"), always("R", "u", "x == 1", kind="SPEC"), X],
        "<VariableComponent",
    ),
    "'x' gives more than the limit of 50 states": ([always("M", "a", action="x += 1"), WIDE], "<VariableC"),
    "steps of evaluating guards": ([always("M", "a", "next(x) > x"), WIDE], "<VariableComponent"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_flattened_is_refused_by_name_and_line(tmp_path, monkeypatch, cause):
    monkeypatch.setattr(flatten, "MAX_FLATTENED_STATES", 50)
    components, culprit = REFUSED[cause]
    text = module(*components, events="a u")
    with pytest.raises(InputError) as caught:
        read(saved(tmp_path, text))
    assert cause in caught.value.cause
    assert caught.value.place == line_of(text, culprit)


def test_a_problem_names_secrets_by_state_and_value(tmp_path, desbridge):
    edges = edge("idle", "a", "busy", action="x += 1"), edge("busy", "b", "idle")
    saved(tmp_path, module(automaton("Machine", "idle busy", *edges), X, events="a b"))
    problem = """
        [plant]
        file = "test.wmod"
        secret = [{ Machine = "busy", x = "2" }]
        [intruder]
        observes = ["a", "b"]
    """
    finished = desbridge("opacity", saved(tmp_path, problem, "problem.toml"), "--json")
    assert (finished.code, finished.json["observation"]) == (1, ["a", "b", "a"])
