"""Each notion of opacity, against a brute force over explanations and against the literature."""

import csv
import json
import random
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings

from bridge import Budget, problem_from_dict, read_problem
from bridge.checkers.verify.explanations import Explanations
from bridge.output.opacity import find_leak, later_leak
from bridge.problem import plant_view, write_problem
from bridge.problem.alphabet import Alphabet
from bridge.problem.components.beliefs import Beliefs, bits_of
from exporters import write_model
from tests.brute_force import BruteForce
from tests.oracle import Oracle
from tests.paths import CORPUS
from tests.strategies import (
    NOTIONS,
    as_problem,
    as_solution,
    problems,
    random_problem,
    seeds,
    with_more_events,
)

PUBLISHED = CORPUS.parent / "published"
needs_published = pytest.mark.skipif(
    not PUBLISHED.is_dir(), reason="no published models lie beside DESBRIDGE_CORPUS"
)


@pytest.mark.parametrize("notion", NOTIONS, ids=lambda notion: "-".join(map(str, notion.values())))
def test_all_three_intruders_are_sure_when_the_brute_force_is(notion):
    """They are the search's, the verifier's and the oracle's."""
    outcomes = Counter()
    for rng in map(random.Random, range(60)):
        tables = random_problem(rng, most_sensors=0, requirements=False, varied=True) | {
            "opacity": notion,
            "edit": {},
        }
        problem, oracle = as_problem(tables), Oracle(tables)
        view = plant_view(problem)
        searching, verifying = Beliefs(problem, view, Budget()), Explanations(problem, view, Budget())
        first, second, third, observation = searching.initial, verifying.initial, oracle.first_belief, ()
        events = [("plant", event) for event in sorted(oracle.intruder_observes)]
        events += [("command", command) for command in sorted(oracle.heard)]
        for _ in range(7):
            believed, holds = BruteForce(oracle).verdict(observation)
            assert (searching.is_sure[first], verifying.sure[second], oracle.is_sure(third)) == (
                not holds,
            ) * 3
            for own in (searching.believes(first), verifying.believed[second]):
                assert {int(view.name(state)) for state in own} == believed
            outcomes[holds] += 1
            if not (possible := [event for event in events if oracle.believed_steps(third.now, event)]):
                break
            kind, news = rng.choice(possible)
            third, observation = oracle.belief_after(third, (kind, news)), (*observation, news)
            if kind == "command":
                first = searching.after_command(first, bits_of(news, view))
                second = verifying.after(second, frozenset(news))
            else:
                label = view.alphabet.index(news)
                first, second = searching.after_report(first, label), verifying.after(second, label)
    assert min(outcomes[True], outcomes[False]) >= 20


def cost(leak):
    return leak and (len(leak.observation), len(leak.overheard))


@settings(max_examples=150)
@given(seeds)
def test_the_telling_commands_leak_as_soon_as_all_commands_do(rng):
    tables = random_problem(rng, most_states=6, most_events=5, most_controllable=3, varied=True)
    tables = with_more_events(rng, tables, 2)
    controllable = tables["plant"]["controllable"]
    tables["plant"]["unobservable"] = [event for event in tables["plant"]["events"] if rng.random() < 0.35]
    unheard = [rng.sample(controllable, rng.randint(1, 2)) for _ in range(rng.randint(0, 3))]
    tables["intruder"] |= {"commands": "all", "commands_except": unheard}
    problem = as_problem(tables | {"mask": {}, "edit": {}})
    listed = find_leak(problem)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bridge.problem.alphabet.commands.FEW_COMMANDS", 0)
        assert cost(find_leak(problem)) == cost(listed)


@settings(max_examples=60)
@given(problems(varied=True))
def test_a_later_leak_is_one_under_the_notion_that_it_names(tables):
    problem = as_problem(tables)
    later = None if find_leak(problem) else later_leak(problem)
    if later is not None:
        notion, leak = later
        assert find_leak(replace(problem, notion=notion)) == leak
        oracle = Oracle(tables | {"opacity": {"notion": notion.name, "strong": notion.strong}})
        assert not BruteForce(oracle).verdict(leak.overheard)[1]


def notion_named(name):
    strength, _, k = name.partition("_")
    if not k:
        return {"notion": f"{name}-state"}
    return {"strong": strength == "strong"} | (
        {"notion": "infinite-step"} if k == "inf" else {"notion": "k-step", "k": int(k)}
    )


@needs_published
def test_the_published_models_get_their_verdicts_and_leaks():
    models = [json.loads(line) for line in (PUBLISHED / "notions.jsonl").read_text("utf-8").splitlines()]
    assert models
    for model in models:
        plant = {key: model[key] for key in ("transitions", "initial", "secret")}
        plant["events"] = sorted({event for _, event, _ in model["transitions"]} | set(model["observable"]))
        plant |= {"controllable": [], "states": list(range(model["states"]))}
        for name, is_opaque in model["opaque"].items():
            tables = {
                "plant": plant,
                "opacity": notion_named(name),
                "intruder": {"observes": model["observable"]},
            }
            leak = find_leak(problem_from_dict(tables))
            assert (leak is None) == is_opaque, (model["name"], name)
            assert is_opaque or len(leak.observation) == len(model["shortest_leak"][name]), (
                model["name"],
                name,
            )


@needs_published
@pytest.mark.parametrize(
    "folder", [PUBLISHED, CORPUS.parent / "problems" / "questions"], ids=lambda path: path.name
)
def test_the_shortest_leaks_are_those_on_record(folder):
    with (folder / "ANSWERS.tsv").open(encoding="utf-8", newline="") as answers:
        expected = {row["name"]: int(row["shortest_leak"]) for row in csv.DictReader(answers, delimiter="\t")}
    assert expected
    assert {
        name: len(find_leak(read_problem(folder / f"{name}.toml")).observation) for name in expected
    } == expected


def long_memory(size=7):
    """The events shuffle the states. The intruder never learns where the plant is, but has much to recall."""
    transitions = [[state, "turn", (state + 1) % size] for state in range(size)]
    transitions += [[state, "swap", {0: 1, 1: 0}.get(state, state)] for state in range(size)]
    plant = {"transitions": transitions, "initial": list(range(size)), "secret": [0], "controllable": []}
    return {
        "plant": plant,
        "opacity": {"notion": "k-step", "k": 30},
        "intruder": {"observes": ["turn", "swap"]},
    }


@pytest.mark.parametrize("command", ["opacity", "synthesize", "verify"])
def test_an_intruder_with_too_much_to_recall_stops_at_the_limit_and_says_what_would_shrink_it(
    desbridge, tmp_path, command
):
    tables = long_memory()
    problem = problem_from_dict(tables)
    path, alphabet = write_problem(problem, tmp_path)[0], Alphabet(problem)
    write_model(
        as_solution(Oracle(tables).free_agents(), alphabet).as_model(alphabet), tmp_path / "free.json"
    )
    more = {"opacity": [], "synthesize": ["-o", tmp_path / "run"], "verify": [tmp_path / "free.json"]}
    finished = desbridge(command, path, *more[command], "--max-states", 2000, "--json")
    assert finished.code == 3
    assert "opacity.k" in finished.out
    assert "opacity.strong" in finished.out
