"""The advice after `impossible` can be followed, line by line, and then does what was said of it."""

import copy
import random
import re
import tomllib
from collections import Counter
from functools import reduce

import pytest

from bridge import EngineSettings, SearchSettings, problem_from_dict, synthesize
from bridge.problem.components import Components
from bridge.search.findings import NoSolution
from bridge.search.joint import JointSearch
from tests.paths import CASES, EXAMPLES
from tests.strategies import errand, random_problem, with_demands, with_variations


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
        changed = following(remedy, tables)
        problem = problem_from_dict(changed, CASES)
        if remedy["solved"]:
            assert (remedy["helps"], attempt(changed, 0.2).verdict) == (True, "solved"), (tables, remedy)
        elif remedy["helps"] is False:
            with pytest.raises(NoSolution):
                JointSearch(Components(problem), SearchSettings()).run()


def remedies(result, **having):
    return [each for each in result.record["explanation"]["remedies"] if having.items() <= each.items()]


def test_the_lines_of_each_kind_of_remedy_do_what_is_said():
    kinds = Counter()
    for rng in map(random.Random, range(30)):
        tables = rng.choice(
            [random_problem(rng, requirements=False), errand(rng, cycles=True, most_states=5)]
        )
        tables = with_demands(rng, with_variations(rng, tables))
        if (result := attempt(tables, 0.05)).verdict == "impossible":
            assert_advice_holds(tables, result)
            kinds.update(remedy["change"] for remedy in remedies(result))
    assert len(kinds) >= 17, kinds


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


def test_the_cell_is_told_that_a_deleted_report_blinds_its_supervisor():
    first, second, *_ = all_of_them = remedies(attempt(case("cell")))
    assert (first["change"], first["solved"], first["kept"]) == ("receives", True, 55)
    assert "holds nothing back" in first["note"]
    assert "a deleted report blinds the supervisor" in first["note"]
    assert (second["change"], second["solved"]) == ("editable", True)
    assert "order_" in second["description"]
    assert not any("secret" in line for remedy in all_of_them for line in remedy["lines"])


def test_the_first_advice_for_the_water_works_solves_them():
    first = remedies(attempt(case("water")))[0]
    assert (first["change"], first["solved"]) == ("editable", True)


def airspace(**tables):
    return merged(tomllib.loads((EXAMPLES / "airspace.toml").read_text("utf-8")), tables)


NO_SCHOOL = {"plant": {"avoid": ["airfield", "school"]}, "keep": {"always": ["clinic"]}}


@pytest.mark.parametrize(
    ("tables", "change", "lines"),
    [
        (
            airspace(edit={"reports": {"to_clinic": [], "to_school": []}}),
            "reports",
            ["[edit.reports]", 'to_clinic = ["to_airfield"]'],
        ),
        (
            airspace(**NO_SCHOOL, intruder={"knows": ["requirements"]}),
            "knows",
            ["[intruder]", "knows = []"],
        ),
        (
            airspace(edit={"editable": []}, keep={"always": [], "prompt": "all"}),
            "prompt",
            ["[keep]", 'prompt = ["to_airfield", "to_school"]'],
        ),
        (
            airspace(edit={"editable": []}, keep={"always": [], "events": ["to_clinic", "to_school"]}),
            "events",
            ["[keep]", 'events = ["to_school"]'],
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_demand_is_relaxed_only_as_far_as_is_needed(tables, change, lines):
    result = attempt(tables)
    (remedy,) = remedies(result, change=change)
    assert (remedy["solved"], remedy["lines"]) == (True, lines)
    assert_advice_holds(tables, result)


def test_a_solution_that_stays_away_from_the_secret_comes_last_and_says_so():
    *powers, last = remedies(attempt(airspace(edit={"editable": []})), solved=True)
    assert powers[0]["change"] == "editable"
    assert (last["change"], last["note"]) == ("always", "It keeps the secret only by never going there.")


def test_the_summary_says_which_table_to_delete(desbridge, tmp_path):
    finished = desbridge("synthesize", CASES / "paste-requirements.toml", "-o", tmp_path / "run")
    assert "# delete the table [plant.requirements.Never]" in finished.out
    assert "requirements = []" not in finished.out


def test_the_advice_makes_no_event_editable_that_is_not_needed():
    tables = tomllib.loads((EXAMPLES / "baggage.toml").read_text("utf-8")) | {"edit": {"editable": []}}
    del tables["keep"]["near"], tables["intruder"]["knows"]
    (remedy,) = remedies(attempt(tables), change="editable", solved=True)
    editable = following(remedy, tables)["edit"]["editable"]
    for event in editable:
        fewer = tables | {"edit": {"editable": [each for each in editable if each != event]}}
        with pytest.raises(NoSolution):
            JointSearch(Components(problem_from_dict(fewer)), SearchSettings()).run()


def test_the_advice_says_that_a_mask_blinds_the_supervisor():
    # A tanker must be earthed before the lock fills, and the intruder must take it for a barge.
    moves = (
        "none barge in; none tanker due; due earth earthed; earthed fill none; in fill none; due fill fire"
    )
    tables = {
        "plant": {
            "transitions": [each.split() for each in moves.split(";")],
            "initial": "none",
            "marked": ["none"],
            "secret": ["due", "earthed"],
            "avoid": ["fire"],
            "controllable": ["fill"],
        },
        "mask": {"sensors": {"earthing": ["earth"]}},
        "edit": {"editable": ["barge", "tanker"]},
        "supervisor": {"receives": "truth"},
        "intruder": {"observes": "all", "commands": "none"},
    }
    best = attempt(tables).record["explanation"]["remedies"][0]
    assert best["description"] == "make earth editable" and "blinds the supervisor" in best["note"]
