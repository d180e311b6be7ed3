"""The advice after `impossible` can be followed, line by line, and then does what was said of it."""

import copy
import random
import re
import tomllib
from collections import Counter
from functools import reduce

import pytest

from bridge import EngineSettings, SearchSettings, problem_from_dict, synthesize
from tests.paths import CASES
from tests.strategies import errand, random_problem, with_variations


def attempt(tables, effort=1.0):
    problem = problem_from_dict(tables, CASES)
    return synthesize(problem, engine=EngineSettings("builtin"), search=SearchSettings(effort=effort))


def case(name):
    return tomllib.loads((CASES / f"{name}.toml").read_text("utf-8"))


def merged(tables, changes):
    return tables | {
        key: merged(tables.get(key, {}), value) if isinstance(value, dict) else value
        for key, value in changes.items()
    }


def following(remedy, tables):
    """Each key replaces the file's. A comment names a table or keys that are to go."""
    changed = copy.deepcopy(merged(tables, tomllib.loads("\n".join(remedy["lines"]))))
    for line in remedy["lines"]:
        if found := re.match(r"# delete the table \[(.*?)\]", line):
            *path, name = found[1].split(".")
            del reduce(dict.get, path, changed)[name]
        elif line.startswith("# delete the key"):
            for key in line.split():
                changed[remedy["lines"][0].strip("[]")].pop(key, None)
    return changed


def assert_advice_holds(tables, result):
    for remedy in result.record["explanation"]["remedies"]:
        after = attempt(following(remedy, tables), 1.0 if remedy["solved"] else 0.02)
        if remedy["solved"]:
            assert (remedy["helps"], after.verdict) == (True, "solved"), (tables, remedy)
        elif remedy["helps"] is False:
            assert after.verdict != "solved", (tables, remedy)


def remedies(result, **having):
    return [each for each in result.record["explanation"]["remedies"] if having.items() <= each.items()]


def test_the_lines_of_each_kind_of_remedy_do_what_is_said():
    kinds = Counter()
    for rng in map(random.Random, range(45)):
        tables = rng.choice(
            [random_problem(rng, requirements=False), errand(rng, cycles=True, most_states=5)]
        )
        tables = with_variations(rng, tables)
        if (result := attempt(tables, 0.05)).verdict == "impossible":
            assert_advice_holds(tables, result)
            kinds.update(remedy["change"] for remedy in remedies(result))
    assert len(kinds) >= 12, kinds


def test_the_bakerys_run_is_about_the_recipe_and_its_first_advice_is_to_edit_that():
    result = attempt(case("bakery-order"))
    explanation = result.record["explanation"]
    assert explanation["broken"] == ["opacity"]
    assert "start_x" in explanation["run"]
    first = remedies(result, solved=True)[0]
    assert "start_x" in tomllib.loads("\n".join(first["lines"]))["edit"]["editable"]
    assert_advice_holds(case("bakery-order"), result)


def test_the_rule_of_one_command_for_each_report_is_named():
    assert (
        "no new command until it gets a report"
        in attempt(case("delete-both")).record["explanation"]["conflict"]
    )


@pytest.mark.parametrize("name", ["helps-then-impossible", "delete-both"])
def test_no_change_that_helps_leads_to_impossible_again(name):
    result = attempt(case(name))
    assert remedies(result, helps=True) == remedies(result, solved=True)
    assert_advice_holds(case(name), result)
