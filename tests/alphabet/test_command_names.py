"""Where commands are too many to list, a solution's file has only their names to tell what they enable."""

import re
from itertools import combinations

import pytest
from hypothesis import given

from bridge import problem_from_dict
from bridge.problem.alphabet import Alphabet
from bridge.problem.alphabet.command_names import CommandNames
from bridge.problem.alphabet.commands import hears_some, largest_unheard
from tests.oracle import Oracle
from tests.strategies import as_problem, problems

AWKWARD = {
    "plain": list("abcdefg"),
    "joined": ["a", "b", "a_b", "c", "b_c", "a_b_c", "_", "__"],
    "like our own words": ["all", "but", "all_but", "a", "but_a", "x1", "x3", "x1_"],
    "not ASCII": ["門", "窓", "é", "è", "a b", "a.b", "a_b", "1"],
}


def commands_over(events):
    return [frozenset(each) for size in range(len(events)) for each in combinations(events, size + 1)]


@pytest.mark.parametrize("events", AWKWARD.values(), ids=AWKWARD)
def test_each_command_has_a_legal_name_that_a_later_reader_takes_for_it(events):
    taken = {"cmd_a", "cmd_all", "cmd_x1"}
    writer, reader = CommandNames(events, taken), CommandNames(events[::-1], taken)
    for command in commands_over(events):
        name = writer.name(command)
        assert re.fullmatch(r"cmd_\w+", name, re.ASCII)
        assert name not in taken
        assert reader.command(name) == command


@pytest.mark.parametrize(
    ("name", "events"),
    [("cmd_a", "a"), ("cmd_a_b_c", "abc"), ("cmd_all", "abcdefg"), ("cmd_all_but_b_g", "acdef")],
)
def test_names_stay_as_stored_runs_have_them(name, events):
    assert CommandNames("abcdefg", ()).name(frozenset(events)) == name
    assert CommandNames("abcdefg", ()).command("cmd_x5") == {"a", "c"}


@pytest.mark.parametrize(
    "name", ["a", "cmd_", "cmd_z", "cmd_b_a", "cmd_a_a", "cmd_x0", "cmd_x8", "cmd_a_b", "cmd_all_but_"]
)
def test_a_name_that_says_nothing_or_two_things_is_no_commands(name):
    assert CommandNames(["a", "b", "a_b"], ()).command(name) is None


@pytest.mark.parametrize("more", [0, 20], ids=["listed", "too many to list"])
@pytest.mark.parametrize("events", AWKWARD.values(), ids=AWKWARD)
def test_an_alphabet_of_some_commands_is_made_again_from_its_names(events, more):
    controllable = events + [f"e{number}" for number in range(more)]
    transitions = [[0, event, 0] for event in (*controllable, "cmd_a", "cmd_all")]
    plant = {"transitions": transitions, "initial": 0, "secret": [], "controllable": controllable}
    problem = problem_from_dict({"plant": plant, "intruder": {"observes": []}})
    wanted = [*commands_over(events)[::5], frozenset(controllable)]
    written = Alphabet(problem, commands=wanted)
    assert set(written.commands) == set(wanted)
    assert written["cmd_a"].kind == "plant"
    assert Alphabet(problem, commands=written.names).events == written.events


@given(problems(most_controllable=3))
def test_the_largest_unheard_commands_are_those_of_the_full_list(tables):
    oracle, problem = Oracle(tables), as_problem(tables)
    unheard = set(map(frozenset, oracle.commands - oracle.heard))
    assert set(largest_unheard(problem)) == {
        each for each in unheard if not any(each < other for other in unheard)
    }
    assert hears_some(problem) == bool(oracle.heard)
