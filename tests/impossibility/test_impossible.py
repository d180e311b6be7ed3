"""The proofs of impossibility: that they prove what they should, nothing else, and explain themselves."""

import csv
from dataclasses import replace

import pytest
from hypothesis import given, settings

from bridge import (
    Automaton,
    Budget,
    EngineSettings,
    SearchSettings,
    problem_from_dict,
    read_problem,
    synthesize,
)
from bridge.checkers.verify import verify
from bridge.problem.components import Components, full_plant
from bridge.search.game.rules import Rules
from bridge.search.limits import Meter
from bridge.search.sat.agents import LabelConstraint
from bridge.search.sat.arena import REFUSED, winning_arena
from bridge.search.sat.listed_game import all_seeing_loop
from bridge.search.sat.proposals import all_seeing_task
from bridge.search.sat.refutation import Refutation
from bridge.tools.engines.builtin import supremal
from tests.oracle import Oracle, ends
from tests.paths import CAMPUS, SUITE
from tests.strategies import as_problem, as_word, problems

BUILTIN = EngineSettings("builtin")


def attempt(problem):
    return synthesize(problem, engine=BUILTIN, search=SearchSettings(effort=0.05))


def helping(result):
    return {remedy["change"] for remedy in result.record["explanation"]["remedies"] if remedy["solved"]}


def labelled(answer):
    with (SUITE / "ANSWERS.tsv").open(encoding="utf-8", newline="") as answers:
        return [row["name"] for row in csv.DictReader(answers, delimiter="\t") if row["answer"] == answer]


def refutation_of(problem):
    components = Components(problem)
    system, alphabet = full_plant(components), components.alphabet
    rules, meter = Rules(components), Meter(Budget())
    arena, game = winning_arena(rules, system, all_seeing_loop(rules, system, {}, meter), Budget())
    senses = [
        LabelConstraint.of(each, alphabet) for each in (alphabet.mask, alphabet.edit, alphabet.supervisor)
    ]
    return arena, Refutation(arena, game, senses, meter)


def visited(arena, closed_loop):
    """The arena's states that a closed loop comes to. Of commands that are alike, the arena has just one."""
    pending = [(arena.initial, closed_loop.initial)]
    seen = set(pending)
    for state, own in pending:
        row = closed_loop.rows[own]
        fresh = {(target, row[label]) for label, target in arena.moves[state] if label in row} - seen
        assert all(target != REFUSED for target, _ in fresh)
        seen |= fresh
        pending += fresh
    return {state for state, _ in seen}


def small(transitions, *, observes, edit=None, commands="all", **plant):
    plant = {"transitions": transitions, "initial": 0, "controllable": [], "secret": [], **plant}
    return {"plant": plant, "intruder": {"observes": observes, "commands": commands}, "edit": edit or {}}


CHAIN = [[0, "a", 1], [1, "b", 2]]

# The supervisor must know whether u or v happened, but it hears the same reports as the intruder.
DILEMMA = small(
    [[0, "u", 1], [0, "v", 2], [1, "a", 3], [1, "b", 4], [2, "a", 4], [2, "b", 3]],
    marked=[3],
    secret=[1],
    avoid=[4],
    controllable=["a", "b"],
    observes=["u", "v", "a", "b"],
    commands="none",
    edit={"editable": ["u", "v"]},
)


@pytest.mark.parametrize(
    ("problem", "remedies"),
    [
        (small(CHAIN, marked=[2], secret=[1], observes=["a", "b"]), {"editable", "sensors"}),
        (
            small(CHAIN, marked=[2], secret=[1], observes=["a", "b"], edit={"editable": ["a"]}),
            {"editable", "sensors"},
        ),
        (small(CHAIN, marked=[2], avoid=[1], observes=[]), {"safety"}),
        (
            small(CHAIN, marked=[2], secret=[1, 2], controllable=["a", "b"], observes=[]),
            {"commands"},
        ),
        (small(CHAIN, marked=[2], controllable=["b"], unobservable=["b"], observes=[]), {"marking"}),
        (small(CHAIN, marked=[2], secret=[0], observes=["a"]), set()),
        (small(CHAIN, marked=[], observes=[]), set()),
        (DILEMMA, {"receives"}),
    ],
    ids=["leak", "clumsy lie", "avoid", "commands", "unseen goal", "secret start", "no goal", "dilemma"],
)
def test_exactly_the_changes_that_would_help_are_named(problem, remedies):
    result = attempt(problem_from_dict(problem))
    assert result.verdict == "impossible"
    assert helping(result) == remedies
    assert "between two reported events" in result.reason


def test_three_agents_can_lose_where_one_all_seeing_agent_wins():
    problem = problem_from_dict(DILEMMA)
    components = Components(problem)
    assert not supremal(all_seeing_task(components, full_plant(components))).closed_loop.is_empty
    result = attempt(problem)
    assert result.verdict == "impossible"
    explanation = result.record["explanation"]
    assert "if the supervisor saw" in explanation["conflict"]
    assert ends(Oracle(DILEMMA).full_plant(), as_word(explanation["run"], components.alphabet))


def test_the_dilemma_is_solved_once_the_edit_function_can_signal():
    """By sending an event that the intruder does not see, it can tell the supervisor alone."""
    plant = {**DILEMMA["plant"], "events": ["u", "v", "a", "b", "wink"]}
    edit = {"editable": ["u", "v", "wink"], "bound": 2}
    assert attempt(problem_from_dict({**DILEMMA, "plant": plant, "edit": edit})).verdict == "solved"


@pytest.mark.parametrize("without", [{"sensors": {}}, {"editable": frozenset()}], ids=["mask", "edit"])
def test_the_campus_needs_both_the_mask_and_the_edit_function(without):
    assert attempt(replace(read_problem(CAMPUS), **without)).verdict == "impossible"


def test_every_impossible_problem_of_the_suite_is_proved():
    verdicts = {
        name: attempt(read_problem(SUITE / f"{name}.toml")).verdict for name in labelled("impossible")
    }
    assert list(verdicts.values()) == ["impossible"] * 20, verdicts


@settings(max_examples=60)
@given(problems(varied=True))
def test_the_conflict_is_a_run_of_the_system_that_ends_as_it_says(problem):
    result = attempt(as_problem(problem))
    if result.verdict != "impossible":
        return
    explanation, oracle = result.record["explanation"], Oracle(problem)
    system = oracle.full_plant(stop_at_bad=False)
    last = ends(system, as_word(explanation["run"], result.components.alphabet))
    assert last
    assert set(explanation["broken"]) <= set().union(*map(oracle.violations, last))


def test_no_state_that_a_solution_visits_is_called_lost():
    """These are solvable problems in which the proof does take states out."""
    lost_count = 0
    for name in ("decoy-820", "decoy-1486", "decoy-1737"):
        problem = read_problem(SUITE / f"{name}.toml")
        closed_loop = verify(problem, attempt(problem).solution).closed_loop.automaton
        arena, refutation = refutation_of(problem)
        refutation.work(300_000)
        assert refutation.lost.isdisjoint(visited(arena, closed_loop)), name
        lost_count += len(refutation.lost)
    assert lost_count


@pytest.mark.parametrize("loop", [[[1, "h", 1]], [[1, "h", 3], [3, "h", 1], [3, "b", 2]]])
def test_an_unseen_loop_that_a_command_can_end_is_no_trap(loop):
    problem = small(CHAIN + loop, marked=[2], controllable=["a", "b"], unobservable=["h"], observes=["a"])
    _, refutation = refutation_of(problem_from_dict(problem))
    refutation.work(20_000)
    assert not refutation.lost


@pytest.mark.parametrize(
    ("story", "observes", "editable"),
    [([[5, "f", 6]], "abcdf", "abcd"), ([[5, "c", 6], [6, "f", 7]], "abcf", "ab")],
    ids=["the edit function sends it", "the intruder suspects it"],
)
def test_a_command_may_need_an_event_that_the_plant_never_does(story, observes, editable):
    """The plant does a c f, and the only story that the intruder can be told goes by b and d."""
    problem = small(
        [[0, "a", 1], [1, "c", 2], [2, "f", 3], [0, "b", 4], [4, "d", 5], *story],
        marked=[3],
        secret=[1],
        avoid=[4],
        controllable=list("abcd"),
        unobservable=sorted(set("abcdf") - set(observes)),
        observes=list(observes),
        edit={"editable": list(editable)},
    )
    problem["intruder"]["commands_except"] = [["a"], ["b"]]
    assert attempt(problem_from_dict(problem)).verdict == "solved"


def test_a_requirement_that_cannot_be_met_is_named_as_the_obstacle():
    campus = read_problem(CAMPUS)
    never_c = Automaton.from_names("never c", (), "0", ["0"], alphabet=["c"], role="requirement")
    result = synthesize(replace(campus, requirements=(never_c,)), engine=EngineSettings("builtin"))
    helps = {remedy["change"]: remedy["helps"] for remedy in result.record["explanation"]["remedies"]}
    assert [change for change in helps if helps[change]] == ["requirements"]
