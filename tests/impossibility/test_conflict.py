"""The run that shows a conflict, and the words that go with it."""

import pytest

from bridge import Budget, read_problem
from bridge.problem.components import Components
from bridge.problem.components.composition import GOALS
from bridge.search.findings import NoSolution
from bridge.search.impossibility.conflict import conflict_of
from bridge.search.impossibility.run import shown_run
from bridge.search.joint import JointSearch
from bridge.search.settings import SearchSettings
from tests.paths import DATA
from tests.proof.twins import CASES, plant, problem_of


def conflict(problem):
    components = Components(problem)
    with pytest.raises(NoSolution) as finding:
        JointSearch(components, SearchSettings()).run()
    return conflict_of(finding.value, components, Budget())


@pytest.mark.parametrize(
    ("name", "run", "words"),
    [
        ("the truthful supervisor", "cmd_s s stop", "of 's' blinds the supervisor"),
        ("a stuck supervisor with nothing due", "cmd_s s stop", "must not hold back 's' and 'c'"),
        ("an event outside keep.prompt", "cmd_d d", "must not hold back 'd', because keep.prompt lists it"),
        ("a prompt event that is in a command", "", "no command in supervisor.commands has 'd'"),
        ("a kept event beside a forbidden one", "cmd_d d", "able to do 'd' again, for keep.events"),
        ("a listed replacement", "s s_sent", "For 's', edit.reports allows nothing but the truth"),
        ("a listed insertion", "s s_sent", "For 's', edit.reports also allows 'p'"),
        ("a lie within the requirements", "s s_sent", "The intruder knows the requirements"),
        ("a mask", "s", "'s' can be neither edited nor masked"),
        ("a listed command that explains a lie", "cmd_s s s_sent", "able to reach 1, for keep.reach"),
    ],
)
def test_the_conflict_names_its_cause(name, run, words):
    keys, change, _ = CASES[name]
    found = conflict(problem_of(keys | change))
    assert found.run == tuple(run.split())
    assert words in found.description


def test_the_cell_is_told_with_its_one_useful_lie():
    found = conflict(read_problem(DATA / "cases" / "cell.toml"))
    assert "harden_sent" not in found.run
    assert "Deleting the report of 'harden' blinds the supervisor" in found.description
    assert "hears the commands" not in found.description


def test_only_the_lies_that_let_the_run_go_on_are_shown():
    """Passing a off as p needs a second lie to make up for it, and gains nothing. Deleting s does."""
    transitions = "0 a 1, 1 b 2, 0 p 3, 3 q 2, 2 s 4, 4 t 5"
    components = Components(problem_of(plant(transitions, "4", edit_editable=[*"abpqs"])))
    run = shown_run("a p_sent stop b q_sent stop s stop t".split(), components, GOALS)  # noqa: SIM905
    assert (" ".join(run.word), run.broken) == ("a a_sent stop b b_sent stop s stop t", ("covertness",))
