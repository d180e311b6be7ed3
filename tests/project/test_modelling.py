"""The guide to modelling builds the baggage example, and what it says of that example is true."""

import re
import runpy
import tomllib
from dataclasses import replace

import pytest

import desbridge
from tests.paths import EXAMPLES, ROOT

BAGGAGE = EXAMPLES / "baggage.toml"
GUIDE = (ROOT / "docs" / "modelling.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", GUIDE, re.DOTALL | re.MULTILINE)


def solved(**changes):
    return desbridge.synthesize(replace(desbridge.read_problem(BAGGAGE), **changes), engine="builtin")


def assert_printed(block, result, capsys):
    desbridge.print_summary(result)
    summary = " ".join(capsys.readouterr().out.split())
    assert [line for line in block.splitlines() if " ".join(line.split()) not in summary] == []


@pytest.fixture(scope="module")
def baggage():
    return solved()


def test_its_blocks_make_up_the_example():
    assert tomllib.loads("\n".join(blocks("toml"))) == tomllib.loads(BAGGAGE.read_text(encoding="utf-8"))


def test_it_quotes_the_summary(baggage, capsys):
    cost, rules, _ = blocks("text")
    assert_printed(cost + rules, baggage, capsys)


def test_it_quotes_the_advice_for_a_gateway_that_cannot_delete(capsys):
    result = solved(edit_may={"replace"})
    assert result.verdict == "impossible"
    assert_printed(blocks("text")[-1], result, capsys)


def test_a_searched_bag_looks_like_a_coded_one_and_never_waits(baggage, tmp_path):
    code = runpy.run_path(str(desbridge.write_controller(baggage, tmp_path / "baggage.py")))

    def published(events):
        edit, supervisor, reports = code["Edit"](), code["Supervisor"](), []
        for event in events.split():
            for command in supervisor.commands:
                supervisor.send(command)
            assert event not in baggage.problem.controllable or event in command
            supervisor.observe(event)
            reports += edit.observe(event)
        return " ".join(reports)

    innocent = "check_in no_read coded to_store flight_opens from_store to_chute load"
    searched = innocent.replace("no_read coded", "flag to_search release")
    assert published(searched) == published(innocent) == innocent


@pytest.mark.parametrize("receives", ["truth", "reports"])
def test_a_first_draft_without_the_demands_is_as_good(receives):
    result = solved(receives=receives, keep_prompt=set(), keep_near=None, knows=set())
    behaviour = result.record["behaviour"]
    assert (behaviour["held_back"], behaviour["deceived"]) == ([], 3)
    assert result.record["holds_against"] == {"requirements": True, "solution": True}
