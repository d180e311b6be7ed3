"""Whether the unprotected plant leaks."""

import heapq
import tomllib
from itertools import count

import pytest
from hypothesis import given, settings

from bridge.automata import Budget
from bridge.common.errors import TimeLimitError
from bridge.output.opacity import find_leak, hearing
from bridge.problem import problem_from_dict, read_problem, write_problem
from tests.brute_force import BruteForce
from tests.oracle import Oracle
from tests.paths import CAMPUS, EXAMPLES
from tests.strategies import as_problem, problems

# Both routes look alike, but a command that allows only one of them tells which was taken.
FORK = {
    "plant": {
        "initial": "start",
        "marked": ["end"],
        "secret": ["vault"],
        "controllable": ["left", "right"],
        "transitions": [
            *(["start", "left", "a"], ["a", "bell", "vault"], ["vault", "home", "end"]),
            *(["start", "right", "b"], ["b", "bell", "shop"], ["shop", "home", "end"]),
        ],
    },
    "intruder": {"observes": ["bell", "home"]},
}


def cheapest_leak(oracle):
    """(events seen, commands heard) on the cheapest run of P into a sure estimate."""
    order = count()
    queue, done = [((0, 0), next(order), start) for start in oracle.initial], set()
    while queue:
        (events, commands), _, state = heapq.heappop(queue)
        if "opacity" in oracle.violations(state):
            return events, commands
        if state not in done:
            done.add(state)
            for (kind, of), targets in oracle.moves(state).items():
                seen = kind == "plant" and of in oracle.intruder_observes
                heard = kind == "command" and of in oracle.heard
                for target in targets:
                    heapq.heappush(queue, ((events + seen, commands + heard), next(order), target))
    return None


@settings(max_examples=200)
@given(problems(most_controllable=3, most_states=6, varied=True))
def test_the_leak_is_the_shortest_that_the_oracle_finds(tables):
    problem = as_problem(tables)
    leak = find_leak(problem)
    oracle = Oracle({key: tables[key] for key in tables.keys() - {"mask", "edit", "requirements"}})
    expected = cheapest_leak(oracle)
    if expected is None:
        assert leak is None
        return
    assert (len(leak.observation), len(leak.overheard) - len(leak.observation)) == expected
    assert tuple(event for event in leak.plant_did if event in problem.intruder_observes) == leak.observation
    states = set(oracle.starts)
    for event in leak.plant_did:
        states = {target for state in states for target in oracle.delta.get((state, event), ())}
    assert states & set(map(int, leak.estimate))
    assert BruteForce(oracle).verdict(leak.overheard) == (set(map(int, leak.estimate)), False)


def test_the_campus_leaks_on_c(desbridge):
    finished = desbridge("opacity", CAMPUS, "--json")
    assert finished.code == 1
    answer = finished.json
    assert (answer["opaque"], answer["observation"], answer["estimate"]) == (False, ["c"], ["5"])
    assert (answer["plant_did"], answer["overheard"]) == (["a", "c"], [["c"], "c"])
    assert answer["without_commands"]["overheard"] == ["c"]
    assert answer["with_commands"]["overheard"] == [["a"], ["c"], "c"]
    assert "{c} c" in desbridge("opacity", CAMPUS).out


@pytest.mark.parametrize(("commands", "code"), [("all", 1), ("none", 0), ([["left"]], 1), ([], 0)])
def test_the_exit_code_is_about_the_declared_intruder(desbridge, tmp_path, commands, code):
    problem = problem_from_dict(FORK | {"intruder": FORK["intruder"] | {"commands": commands}})
    finished = desbridge("opacity", write_problem(problem, tmp_path)[0], "--json")
    answer = finished.json
    assert (finished.code, answer["opaque"]) == (code, not code)
    assert (answer["without_commands"]["opaque"], answer["without_commands"]["observation"]) == (True, None)
    assert answer["with_commands"]["observation"] == ["bell"]


def test_a_secret_start_leaks_with_nothing_seen():
    tables = tomllib.loads(CAMPUS.read_text(encoding="utf-8"))
    tables["plant"]["secret"] = [0, 1]
    leak = find_leak(problem_from_dict(tables))
    assert (leak.observation, leak.overheard, leak.estimate, leak.plant_did) == ((), (), ("0", "1"), ())


def test_commands_are_never_too_many(desbridge, tmp_path):
    events = [f"e{number}" for number in range(40)]
    plant = {"initial": 0, "marked": [0], "secret": [1], "controllable": events}
    plant["transitions"] = [[0, event, 1] for event in events]
    problem = problem_from_dict({"plant": plant, "intruder": {"observes": events, "commands": "none"}})
    finished = desbridge("opacity", write_problem(problem, tmp_path)[0], "--json")
    assert (finished.code, finished.json["observation"]) == (1, ["e0"])
    assert finished.json["with_commands"]["overheard"] == [["e0"], "e0"]
    assert find_leak(hearing(problem, commands=True)).observation == ("e0",)


def test_limits_hold(desbridge):
    assert desbridge("opacity", CAMPUS, "--max-states", 8).code == 3
    with pytest.raises(TimeLimitError):
        find_leak(read_problem(CAMPUS), budget=Budget(time_limit=0))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_example_has_something_to_hide(path):
    problem = read_problem(path)
    assert problem.notes == ()
    assert find_leak(problem) is not None


def test_the_same_leak_is_told_once(desbridge):
    text = desbridge("opacity", EXAMPLES / "factory.toml").out
    assert "hears no command can be sure in the same way" in text
    assert text.count("the plant does") == 2


def test_a_state_of_several_components_is_explained(desbridge):
    assert "which stands for   Bag.Flight" in desbridge("opacity", EXAMPLES / "baggage.toml").out
    assert "which stands for" not in desbridge("opacity", CAMPUS).out


DETOUR = """
[plant]
initial = "yard"
secret = ["vault"]
controllable = ["north", "east"]
transitions = [["yard", "north", "vault"], ["yard", "east", "lake"], ["vault", "stop", "vault"],
               ["lake", "stop", "lake"]]
{rule}
[intruder]
observes = ["stop"]
commands = "none"
"""
NO_LAKE = ['avoid = ["lake"]', '[plant.requirements.Dry]\ninitial = 0\nevents = ["east"]\ntransitions = []']


@pytest.mark.parametrize("rule", NO_LAKE)
def test_an_intruder_who_knows_the_requirements_rules_out_what_breaks_them(desbridge, tmp_path, rule):
    file = tmp_path / "detour.toml"
    file.write_text(DETOUR.format(rule=rule), encoding="utf-8")
    unaware = desbridge("opacity", file, "--json")
    assert (unaware.code, unaware.json["with_requirements"]["estimate"]) == (0, ["vault"])
    assert 'knows = ["requirements"]' in desbridge("opacity", file).out
    file.write_text(DETOUR.format(rule=rule) + 'knows = ["requirements"]', encoding="utf-8")
    aware = desbridge("opacity", file, "--json")
    assert (aware.code, aware.json["estimate"], aware.json["plant_did"]) == (1, ["vault"], ["north", "stop"])
