"""What becomes of a solution's choices, and how small its parts get."""

import random
from dataclasses import replace
from itertools import product

import pytest

from bridge import EngineSettings, Problem, automata, problem_from_dict, read_problem, synthesize
from bridge.automata import Automaton, Budget
from bridge.checkers.verify import verify
from bridge.common.errors import LimitError
from bridge.output.controller import NoControllerError, build_controller, choices
from bridge.output.controller.graph import LoopGraph
from bridge.output.controller.phrases import as_text
from bridge.output.controller.reduction import supervisor_tables
from bridge.output.controller.rules import rules_of
from bridge.problem.components import Alphabet
from tests.campus_by_hand import HONEST, PROBLEM
from tests.controller.cases import CASES, NEEDS_BOTH, by_hand, case, signalling
from tests.controller.lockstep import Lockstep
from tests.controller.runtimes import Python
from tests.oracle import Oracle
from tests.paths import SCALE
from tests.strategies import as_problem, as_solution, random_agents, random_problem


def kept(problem, solution):
    """None if the solution fails a check."""
    checked = verify(problem, solution)
    if not checked.ok:
        return None
    flags = checked.closed_loop.kept_transitions
    return {each for each, is_kept in zip(problem.plant.transitions(), flags, strict=True) if is_kept}


@pytest.mark.parametrize("name", CASES)
def test_a_controller_is_a_solution_that_keeps_the_same_transitions(name):
    problem, solution, controller = case(name)
    assert kept(problem, controller.solution) == kept(problem, solution)
    assert (controller.kept, controller.lost) == (len(kept(problem, solution)), [])


def sentences(controller):
    return [as_text(rule.sentence) for part in rules_of(controller) for rule in part.actions]


def test_the_hospitals_rules():
    controller = case("hospital")[2]
    # Its commands are listed, one door each, and rooms with the same way out share a state.
    assert controller.sizes == {"mask": 1, "edit": 1, "supervisor": 10} and controller.kept == 110
    assert sentences(controller)[:4] == [
        "Keep every sensor on.",
        "With the plant in `c2_to_pharmacy` or `c2_to_pharmacy_L`, report `pir_store` for `pir_pharmacy`.",
        "Pass every other event on.",
        "Never enable `go_stairs`.",
    ]


def test_commands_that_differ_only_in_what_cannot_happen_become_one():
    doors = [[at, f"go{at}", (at + 1) % 5] for at in range(5)]
    plant = {"transitions": [*doors, [2, "fall", 5]], "initial": 0, "marked": [0], "secret": [], "avoid": [5]}
    plant["controllable"] = ["fall", *(door for _, door, _ in doors)]
    problem = problem_from_dict({"plant": plant, "intruder": {"observes": []}})
    steps = [line for at, door, to in doors for line in (f"{at} cmd_{door} {at}", f"{at} {door} {to}")]
    controller = build_controller(problem, by_hand(problem, edit=["0 stop 0"], supervisor=steps))
    assert controller.supervisor.commands == [{frozenset(door for _, door, _ in doors): 0}]


def test_a_line_of_machines_needs_only_the_states_of_its_buffers():
    machines = {
        f"M{at}": [
            ["idle", f"start{at}", "busy"],
            ["busy", f"done{at}", "idle"],
            ["busy", f"fail{at}", "down"],
            ["down", f"mend{at}", "idle"],
        ]
        for at in range(4)
    }
    buffers = {f"B{at}": [["0", f"done{at}", "1"], ["1", f"start{at + 1}", "0"]] for at in range(3)}
    plant = automata.product(
        [Automaton.from_names(name, rows, "idle", ["idle"]) for name, rows in machines.items()]
    )
    problem = Problem(
        "line",
        plant,
        secret=frozenset(),
        controllable=frozenset(event for event in plant.alphabet if event.startswith(("start", "mend"))),
        intruder_observes=frozenset(),
        requirements=tuple(Automaton.from_names(name, rows, "0", ["0"]) for name, rows in buffers.items()),
    )
    solution = synthesize(problem, engine=EngineSettings("builtin")).solution
    assert solution.supervisor.size > 100
    assert build_controller(problem, solution).sizes["supervisor"] == 2 ** len(buffers)


def test_leeway_never_gives_a_larger_supervisor_than_a_small_exact_one():
    """With the most leeway, greedy merging leaves half of a chain's states apart."""
    problem, budget = read_problem(SCALE / "chain-20.toml"), Budget()
    solution = synthesize(problem, engine=EngineSettings("builtin")).solution
    graph = LoopGraph(problem, verify(problem, solution).closed_loop, budget)
    ways = choices.Choices(graph, budget)
    left = next(ways.restrictions(ways.best(lambda _: True)[0]))
    tables = supervisor_tables(graph, left, solution.supervisor, budget)
    assert {len(table.after) for table in tables} == {3}


def test_a_command_keeps_an_event_that_only_the_intruder_needs():
    """Only `drift`, which it hears enabled and cannot see, leaves the intruder in doubt after `enter`."""
    true, believed = ["0 go 1", "1 enter 2", "0 drift 9"], ["0 lost 3", "3 go 4", "4 drift 5", "5 enter 6"]
    plant = {"transitions": [each.split() for each in true + believed], "initial": "0", "marked": ["2", "3"]}
    plant |= {
        "secret": ["2"],
        "avoid": ["9"],
        "controllable": ["go", "drift", "enter"],
        "unobservable": ["drift"],
    }
    problem = problem_from_dict({"plant": plant, "intruder": {"observes": ["go", "enter"]}})
    steps = ["0 cmd_go 0", "0 go 1", "1 cmd_drift_enter 1", "1 enter 2", "0 lost 2"]
    solution = by_hand(problem, edit=["0 stop 0"], supervisor=steps)
    controller = build_controller(problem, solution)
    assert {"drift", "enter"} <= next(
        iter(controller.supervisor.commands[controller.supervisor.after[0]["go"]])
    )


def test_the_truth_is_chosen_where_it_keeps_as_much():
    problem, solution = signalling("0 ask 1", "1 x 0", "1 y 0", marked=["0"])
    controller = build_controller(problem, solution)
    assert controller.edit.altered == [{}]
    assert (controller.kept, controller.lost, controller.is_best) == (2, [("1", "y", "0")], True)
    assert "1 -y-> 0" in controller.losses(5)[0]


def test_a_lie_is_chosen_where_the_truth_would_block():
    problem, solution = signalling("0 ask 1", "1 x 0", "1 y 2", marked=["2"])
    assert build_controller(problem, solution).edit.altered == [{"ask": ("other",)}]


@pytest.mark.parametrize("key", ["reach", "always"])
def test_a_lie_is_chosen_where_keep_needs_it(key):
    problem, solution = signalling("0 ask 1", "1 x 0", "1 y 2", "2 ask 1", marked=["1"], keep={key: ["2"]})
    assert build_controller(problem, solution).edit.altered == [{"ask": ("other",)}]


def test_no_controller_where_the_goal_needs_both_choices():
    problem, solution = signalling(*NEEDS_BOTH, marked=["4"])
    assert verify(problem, solution).ok
    with pytest.raises(NoControllerError):
        build_controller(problem, solution)


def test_a_search_that_gives_up_is_no_definite_no(monkeypatch):
    monkeypatch.setattr(choices, "_MOST_WORK", 0)
    with pytest.raises(LimitError):
        build_controller(*signalling(*NEEDS_BOTH, marked=["4"]))


def test_no_controller_from_a_solution_that_leaks():
    with pytest.raises(NoControllerError, match="opacity"):
        build_controller(PROBLEM, HONEST)


def test_against_trying_every_choice():
    """A ring of `ask`s, counted by the edit function. What it says for each decides between `x` and `y`."""
    outcomes = set()
    for seed in range(40):
        chance = random.Random(seed)
        transitions = [f"{at} ask {at}q" for at in range(4)]
        transitions += [f"{at}q {event} {chance.randrange(4)}" for at in range(4) for event in "xy"]
        transitions[4] = "0q x 1"
        problem, solution = signalling(*transitions, marked=[str(chance.randrange(4))])
        following = [chance.randrange(3) for _ in range(6)]
        options = [
            [f"{at}q {word}_sent {following[2 * at + place]}" for place, word in enumerate(("ask", "other"))]
            for at in range(3)
        ]

        def with_options(lines, problem=problem, solution=solution):
            fixed = [line for at in range(3) for line in (f"{at} stop {at}", f"{at} ask {at}q")]
            return replace(solution, edit=by_hand(problem, edit=[*fixed, *lines]).edit)

        free = with_options([line for pair in options for line in pair])
        if (everything := kept(problem, free)) is None:
            continue
        possible = list(filter(None, (kept(problem, with_options(lines)) for lines in product(*options))))
        if possible:
            controller = build_controller(problem, free)
            own = kept(problem, controller.solution)
            assert own in possible and len(own) == max(map(len, possible))
            assert set(controller.lost) == everything - own and controller.is_best
        else:
            with pytest.raises(NoControllerError):
                build_controller(problem, free)
        outcomes.add(bool(controller.lost) if possible else None)
    assert outcomes >= {True, False}


def test_random_solutions_with_many_choices():
    built = 0
    for seed in range(100):
        chance = random.Random(seed)
        drawn = random_problem(chance)
        states = {state for transition in drawn["plant"]["transitions"] for state in transition[::2]}
        drawn["plant"] |= {"secret": [], "avoid": [], "marked": sorted(states)}
        drawn["intruder"] = {"observes": [], "commands": "none"}
        drawn["supervisor"]["marking"] = "any"
        problem = as_problem(drawn)
        solution = as_solution(random_agents(chance, Oracle(drawn)), Alphabet(problem))
        if everything := kept(problem, solution):
            controller = build_controller(problem, solution)
            assert kept(problem, controller.solution) == everything - set(controller.lost)
            Lockstep(controller, Python(controller)).take_every_transition()
            built += 1
    assert built > 25
