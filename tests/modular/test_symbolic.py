"""The verifier on diagrams, held against the explicit one."""

from collections import Counter
from dataclasses import replace
from functools import cache
from random import Random

import pytest

from bridge.automata import DEFAULT_BUDGET
from bridge.checkers.symbolic import SymbolicVerification, verifier, verify_tables
from bridge.checkers.verify import cost_of, holds_against, verify
from bridge.common.errors import LimitError
from bridge.problem import problem_from_toml
from bridge.problem.results.guarded import EditTable
from bridge.problem.results.modular_solution import ModularSolution
from bridge.search.settings import SearchSettings
from bridge.search.synthesis.procedure import synthesize
from tests.modular.guard_post import TEXT, guard_post
from tests.modular.networks import changed, random_network

SEEDS = range(412, 440)


@cache
def found(seed):
    problem = random_network(Random(seed))
    return synthesize(problem, search=SearchSettings("modular", effort=0.02))


def compared(problem, tables):
    """Whatever the inside alone decides must be what the explicit verifier finds."""
    symbolic = SymbolicVerification(problem, tables, DEFAULT_BUDGET)
    explicit = verify(problem, ModularSolution(problem, tables).listed())
    if not symbolic.ok:
        # Listing gives the supervisor a self-loop for a report that it has no move for.
        failures = [each for each in symbolic.failures if "has no move" not in each.message]
        assert not (failures and explicit.ok), failures
        return "fails" if failures else "open"
    assert explicit.ok, explicit.failures
    loop = explicit.closed_loop
    names = {
        (loop.plant.name(a), loop.plant.alphabet[label], loop.plant.name(b)) for a, label, b in loop.kept
    }
    assert set(symbolic.kept.transitions()) == names
    assert symbolic.kept.transition_count == len(names)
    assert symbolic.kept.state_count == len(set(loop.plant_states.tolist()))
    cost = cost_of(loop)
    for field in ("held_back", "stalls", "needs_late_commands", "ordinary_transitions", "lost_count"):
        assert getattr(symbolic.cost, field) == getattr(cost, field), field
    for item, check in holds_against(problem, explicit).items():
        assert symbolic._against(item).ok in (None, check.ok), item
    return "passes"


def test_the_verifiers_agree_on_solutions():
    results = [found(seed) for seed in SEEDS]
    assert {result.verdict for result in results} == {"solved", "undecided"}
    outcomes = [compared(each.problem, each.solution.tables) for each in results if each.solution]
    assert len(outcomes) >= 12 and set(outcomes) == {"passes"}


def test_the_verifiers_agree_on_changed_solutions():
    outcomes = Counter()
    for seed in SEEDS:
        rng, result = Random(seed), found(seed)
        for _ in range(5 if result.solution else 0):
            outcomes[compared(result.problem, changed(rng, result.problem, result.solution.tables))] += 1
    assert outcomes["fails"] >= 10 and outcomes["passes"] >= 10, outcomes


def test_the_verifiers_agree_on_a_solution_of_another_problem():
    outcomes = Counter()
    for result in (each for each in map(found, SEEDS) if each.solution):
        problem = result.problem
        for change in (
            {"receives": "reports" if problem.receives == "truth" else "truth"},
            {"intruder_observes": frozenset(problem.plant.alphabet), "heard_commands": None},
            {"knows": frozenset({"requirements", "solution"})},
            {"notion": replace(problem.notion, name="k-step", k=1, strong=True)},
            {"keep_prompt": problem.controllable, "marking": "idle"},
            {"edit_may": frozenset({"delete"})},
        ):
            outcomes[compared(replace(problem, **change), result.solution.tables)] += 1
    assert outcomes["fails"] >= 10 and outcomes["passes"] >= 10, outcomes


def test_a_failure_has_its_run():
    solution = guard_post()
    (check,) = [
        each
        for each in verify_tables(solution.problem, replace(solution.tables, edit=EditTable())).failures
        if each.name == "opacity"
    ]
    assert check.plant_did == check.intruder_saw == ("to_server",)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ('["Guard.server"]', '["Guard.server", "Lamp.lit"]', "the secret or keep.near speaks of it"),
        ("[plant]", '[plant]\nunobservable = ["off"]', "'off', which can happen unseen"),
        ('["lit", "off", "dark"]', '["lit", "off", "lit"]', "is not one of the problem's automata"),
    ],
)
def test_the_split_is_checked(old, new, complaint, monkeypatch):
    monkeypatch.setattr(verifier, "_MOST_STATES_LISTED", 1)
    with pytest.raises(LimitError, match=complaint):
        verify_tables(problem_from_toml(TEXT.replace(old, new, 1)), guard_post().tables)


def test_a_lie_about_the_outside_is_not_taken_as_local():
    solution = guard_post()
    problem = replace(solution.problem, editable=solution.problem.editable | {"off"})
    lying = EditTable(1, {**solution.tables.edit.rules, (0, "off"): ((), 0)})
    tables = replace(solution.tables, edit=lying)
    checks = SymbolicVerification(problem, tables, DEFAULT_BUDGET).checks
    assert all(check.ok is None and "reports nothing for 'off'" in check.message for check in checks)
    assert verify_tables(problem, tables).failures
