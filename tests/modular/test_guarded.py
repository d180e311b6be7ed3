import json
from dataclasses import replace

import pytest

from bridge.checkers.verify import read_solution, verify
from bridge.common.errors import InputError, StateLimitError
from bridge.problem.results.guarded_json import holds_tables, read_tables, write_tables
from bridge.problem.results.solution import Solution
from tests.modular.guard_post import guard_post


def test_the_supervisor_steps():
    supervisor = guard_post().tables.supervisor
    command, state = supervisor.decide(supervisor.initial)
    assert command == {"to_server", "to_kitchen", "on"}
    state = supervisor.after(state, "to_kitchen")
    assert supervisor.decide(state)[0] == {"on"}
    state = supervisor.after(supervisor.decide(state)[1], "on")
    assert supervisor.decide(state) is None
    assert supervisor.after(state, "on") is None
    assert supervisor.after(state, "to_kitchen") is None


def test_the_listed_solution_passes_the_explicit_verifier():
    solution = guard_post()
    verification = verify(solution.problem, solution.listed())
    assert verification.ok
    assert len(verification.closed_loop.kept) == solution.problem.plant.transition_count


def test_it_serves_as_an_ordinary_solution():
    solution = guard_post()
    assert solution.supervisor.size == solution.listed().supervisor.size
    assert type(replace(solution, mask=solution.mask)) is Solution
    with pytest.raises(StateLimitError, match="more than 3 of them"):
        solution.listed(3)


def test_the_tables_are_read_as_they_were_written(tmp_path):
    solution, path = guard_post(), tmp_path / "solution.json"
    write_tables(solution.tables, path)
    read = read_tables(path, solution.problem).tables
    assert holds_tables(path)
    with pytest.raises(InputError, match="read it with read_run"):
        read_solution(path)
    assert (read.mask, read.edit) == (solution.tables.mask, solution.tables.edit)
    assert read.supervisor.knowledge == solution.tables.supervisor.knowledge
    write_tables(read, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_bytes() == path.read_bytes()


@pytest.mark.parametrize(
    ("keys", "value", "complaint"),
    [
        (("nodes", 0), [1, 0, 2, 0], r"nodes\[0\]: there is no earlier node number 2"),
        (("nodes", 0), [2, 0, 1, 0], r"nodes\[0\]: there is no automaton number 2"),
        (("nodes", 0), [1], r"nodes\[0\]: expected \[automaton"),
        (("guards", "off"), 1, "guards: there is no controllable event 'off'"),
        (("guards", "on"), 3, "guards.on: there is no guard number 3"),
        (("knowledge", 1, "after", "to_kitchen"), 4, r"knowledge\[1\].after.to_kitchen: there is no state"),
        (("knowledge",), [], "knowledge: there must be at least one state"),
        (("edit", 0, "to_server", "reports"), ["on"], "there is no editable event 'on'"),
        (("edit", 0, "on"), {"reports": [], "target": 0}, "its own report must come first"),
        (("mask", 0, "off"), ["door"], r"mask\[0\].off: there is no sensor 'door'"),
        (("copies", 0, "after"), [], "one entry for each state"),
        (("copies", 0, "states"), ["dark", "dark"], r"copies\[0\]: .* two states"),
        (("copies", 0, "initial"), "dark", r"copies\[0\].initial: expected a whole number"),
    ],
)
def test_a_damaged_file_names_the_place(tmp_path, keys, value, complaint):
    solution, path = guard_post(), tmp_path / "solution.json"
    write_tables(solution.tables, path)
    part = document = json.loads(path.read_text())
    for key in keys[:-1]:
        part = part[key]
    part[keys[-1]] = value
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match=complaint):
        read_tables(path, solution.problem)
