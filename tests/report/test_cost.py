"""What the first lines say of a solution's cost, and that one supervisor is described throughout."""

import re
from dataclasses import replace

import pytest

from bridge import EngineSettings, problem_from_dict, read_problem, synthesize
from bridge.checkers.verify import verify
from bridge.output.controller import build_controller, reduction
from bridge.output.report.cost import cost_lines
from bridge.output.report.rules import plain_rules, telling_story
from bridge.problem.components import Components
from bridge.search.synthesis.acceptance import Verified
from bridge.search.synthesis.behaviour import Yardsticks
from bridge.search.synthesis.journal import Journal
from bridge.search.synthesis.record import Report
from tests.campus_by_hand import PROBLEM, result_of
from tests.controller.cases import by_hand, case
from tests.controller.test_demands import late, two_secrets
from tests.paths import CASES
from tests.report.test_report import page_of, text
from tests.report.test_summary import flat, summary


def recorded(problem, solution):
    """The result that a synthesis would make of this solution."""
    proposal = type("Proposal", (), {"components": Components(problem)})
    found = Verified(proposal, solution, solution, verify(problem, solution))
    return Report("joint", 0.1, Journal(), {}, None).solved(found, Yardsticks())


def opening(result):
    return flat(summary(result).partition("\nThe rules\n")[0])


def courier(*commands):
    """The way to the secret customer is reported as the way through the yard, which a rule forbids."""
    steps = [
        step
        for to in ("shop", "yard", "customer")
        for step in (["base", f"to_{to}", to], [to, "back", "base"])
    ]
    plant = {"transitions": steps, "initial": "base", "marked": ["base"], "secret": ["customer"]}
    plant |= {"controllable": ["to_shop", "to_yard", "to_customer"], "avoid": ["yard"]}
    problem = problem_from_dict(
        {
            "plant": plant,
            "edit": {"editable": ["to_yard", "to_customer"]},
            "intruder": {"observes": ["to_shop", "to_yard", "to_customer", "back"], "commands": "none"},
        }
    )
    edit = ["0 stop 0", "0 to_customer 1", "1 to_yard_sent 0"]
    supervisor = [*(f"0 {each} 1" for each in commands), "1 back 0"]
    return recorded(problem, by_hand(problem, edit=edit, supervisor=supervisor))


def test_nothing_held_back_is_the_first_news_and_the_wiser_intruders_follow():
    result = courier("cmd_to_customer_to_shop")
    behaviour, lines = result.record["behaviour"], opening(result)
    assert [behaviour[key] for key in ("kept_transitions", "held_back", "stalls")] == [4, [], False]
    assert result.record["holds_against"] == {"requirements": False, "solution": False}
    assert "opacity). - Nothing is held back" in lines and "Lost" not in lines
    assert "knows the states to avoid: that intruder would notice the cover after `to_customer`." in lines
    assert "knows this solution: that intruder would be sure of the secret after `to_customer`." in lines
    assert 'add "requirements" to intruder.knows' in lines
    page = page_of(result)
    assert "Falsified events: `to_customer`." in summary(result) and "Falsified events" in text(page, "rules")
    assert "Nothing is held back" in text(page, "cost")
    assert (
        page.xpath("//option/text()")[1] == "A run that an intruder who knows the requirements sees through"
    )
    assert "deception noticed" in page.xpath("string(//*[@class='run'][2])")


def test_a_lost_way_to_the_secret_is_named_and_privacy_is_not_blamed_without_proof():
    lines = opening(courier("cmd_to_shop"))
    assert "Held back: `to_customer` must sometimes wait" in lines and "The plant never stalls." in lines
    assert "The lost transition `base -to_customer-> customer` leads to the secret." in lines
    assert "The search found nothing better" in lines and "for privacy" not in lines


def test_a_stall_is_shown_with_its_run_and_late_commands_come_first():
    result = recorded(*late())
    lines = opening(result)
    assert result.record["behaviour"]["needs_late_commands"] and result.record["behaviour"]["stalls"]
    assert lines.index("needs late commands") < lines.index("The plant stalls after `enter`.")
    assert "holds back 'work'" in lines
    assert "A run on which the plant stalls" in page_of(result).xpath("//option/text()")


@pytest.mark.parametrize(
    ("bound", "sentence"),
    [
        (5, "No solution can keep more."),
        (7, "Every solution loses at least 2"),
        (9, "search found nothing better"),
    ],
)
def test_a_loss_is_called_unavoidable_only_as_far_as_the_bound_proves(bound, sentence):
    lost = [{"source": "1", "event": "b", "target": "2", "leads_to_secret": False}]
    behaviour = {
        "kept_transitions": 5,
        "ordinary": 9,
        "lost": lost,
        "all_seeing": {"transitions": [[]] * bound},
    }
    (line,) = cost_lines(PROBLEM, result_of(behaviour=behaviour).record)
    assert sentence in line.text and line.text.startswith("Lost: 4 of the 9 transitions")


def test_what_a_limit_left_open_is_called_not_decided():
    behaviour = {"held_back": None, "stalls": None, "all_seeing": None}
    record = result_of(behaviour=behaviour, holds_against={"requirements": True, "solution": None}).record
    assert ["not decided" in line.text for line in cost_lines(PROBLEM, record)] == [True, True, False]


def test_the_rules_the_run_and_the_sizes_describe_the_controller():
    result = synthesize(read_problem(CASES / "rail.toml"), engine=EngineSettings("builtin"))
    controller = build_controller(result.problem, result.solution)
    rules = plain_rules(result, only_if_few=True)
    assert rules.controller.supervisor == controller.supervisor
    commands = {frozenset(each.command) for each in telling_story(result, rules).rounds if each.command}
    assert commands and commands <= set(controller.supervisor.all_commands)
    for told in (flat(summary(result)), text(page_of(result), "solution")):
        sizes = re.findall(r"[Ss]upervisor (?:has |\()?(\d+) state", told)
        assert set(sizes) == {str(controller.sizes["supervisor"])}


def test_a_supervisor_with_many_rules_leaves_the_rules_of_the_cover(monkeypatch):
    for name in ("_FEW_STATES", "_SMALL_TABLE", "_QUICKLY_MERGED"):
        monkeypatch.setattr(reduction, name, 2)
    problem, solution, _ = case("hospital")
    told = flat(summary(result_of(solution, problem, behaviour=None)))
    assert "report `pir_store` for `pir_pharmacy`" in told and "too many rules" in told


def test_few_rules_are_shown_however_many_states_the_stored_supervisor_has(monkeypatch):
    monkeypatch.setattr(reduction, "_QUICKLY_MERGED", 2)
    problem, solution, controller = case("hospital")
    result = replace(result_of(solution, problem), verification=verify(*case("campus")[:2]))
    assert plain_rules(result, only_if_few=True).controller.supervisor == controller.supervisor


def test_the_first_lines_do_not_promise_what_only_the_uninstalled_solution_does():
    result = recorded(*two_secrets([]))
    assert result.record["holds_against"]["solution"]
    assert "It does not withstand an intruder who knows this solution" in opening(result)
    assert "A run that an intruder who knows the solution sees through" in page_of(result).xpath(
        "//option/text()"
    )


@pytest.mark.parametrize("name", ["lift", "cell"])
def test_with_a_truthful_supervisor_the_lift_and_the_cell_hold_nothing_back(name):
    problem = replace(read_problem(CASES / f"{name}.toml"), receives="truth")
    assert "Nothing is held back" in opening(synthesize(problem, engine=EngineSettings("builtin")))


def test_the_office_with_all_its_lamps_shows_its_two_rules():
    told = summary(synthesize(read_problem(CASES / "office.toml"), engine=EngineSettings("builtin")))
    assert re.findall(r"eport `(\w+)` for `(\w+)`", told) == [
        ("kitchen_out", "server_out"),
        ("to_kitchen", "to_server"),
    ]
