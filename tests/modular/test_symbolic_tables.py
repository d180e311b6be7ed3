from dataclasses import replace

from bridge.checkers.symbolic import verify_tables
from bridge.problem import problem_from_toml
from bridge.problem.results.guarded import EditTable, GuardedSupervisor, Knowledge, MaskTable, Tables
from tests.modular.guard_post import guard_post


def failed(problem, tables):
    return [check.name for check in verify_tables(problem, tables).failures]


def test_a_lie_about_an_event_that_is_not_editable_fails():
    solution = guard_post()
    assert failed(replace(solution.problem, editable=frozenset()), solution.tables) == ["controllability"]


def test_a_rule_for_an_unseen_event_fails_even_if_the_split_does_not_hold():
    solution = guard_post()
    problem = replace(solution.problem, edit_observes=solution.problem.editable, edit_bound=2)
    edit, supervisor = solution.tables.edit, solution.tables.supervisor
    tables = Tables(
        MaskTable(),
        EditTable(1, {**edit.rules, (0, "on"): (("on", "to_server"), 0)}),
        replace(supervisor, copies=(replace(supervisor.copies[0], name="Other"),)),
    )
    assert failed(problem, tables) == ["observability"]


def test_an_intruder_who_knows_the_solution_is_sure_between_two_reports():
    problem = problem_from_toml("""
        [plant]
        initial = "a"
        secret = ["s"]
        controllable = []
        transitions = [["a", "go", "s"], ["s", "out", "a"], ["a", "x", "b"], ["b", "y", "a"]]
        [edit]
        editable = "all"
        bound = 2
        [intruder]
        observes = "all"
        knows = ["solution"]
    """)
    rules = {(0, event): (("x", "y") if event == "go" else (), 0) for event in problem.editable}
    supervisor = GuardedSupervisor((Knowledge((), {}, 0, 0),), frozenset(), (), {}, ())
    assert failed(problem, Tables(MaskTable(), EditTable(1, rules), supervisor)) == ["public_opacity"]
