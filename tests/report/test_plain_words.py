"""The rules and the run, in a terminal and in a notebook."""

import io
from dataclasses import replace

from lxml import html
from rich.console import Console

from bridge.automata import Budget
from bridge.output.controller.phrases import as_text
from bridge.output.report.columns import print_story
from bridge.output.report.rules import leading_rules, plain_rules
from bridge.output.report.stepper import LoopStepper
from bridge.output.report.summary import print_summary
from tests.campus_by_hand import PROBLEM, result_of
from tests.controller.cases import NEEDS_BOTH, signalling
from tests.report.solved import hospital, museum


def printed(printer, subject, width=200):
    console = Console(file=io.StringIO(), width=width, color_system=None)
    printer(subject, console)
    return console.file.getvalue()


def test_the_summary_has_cautions_then_rules_then_checks():
    result = museum()
    result.record["cautions"] = ["Mind this."]
    rule = as_text(plain_rules(result, Budget()).parts[0].actions[0].sentence)
    assert rule == "With `Robot` in `gallery` and `Shutter` in `open`, report `to_workshop` for `to_vault`."
    text = printed(print_summary, result)
    assert text.index("Mind this.") < text.index(rule) < text.index("covertness")


def test_a_long_list_of_rules_is_cut_and_counted():
    supervisor = plain_rules(hospital(), Budget()).parts[-1]
    assert len(leading_rules(supervisor, 21)) == 21
    *shown, (rest,) = leading_rules(supervisor, 5)
    assert len(shown) == 5 and "16" in rest


def test_a_remark_stands_in_for_rules_that_cannot_be_had():
    problem, solution = signalling(*NEEDS_BOTH, marked=["4"])
    for rules in (plain_rules(result_of(solution, problem), Budget()), plain_rules(museum(), Budget(0))):
        assert not rules.parts and len(rules.remarks) == 1


def test_a_narrow_terminal_breaks_no_name_and_keeps_the_lie():
    result = museum()
    story = LoopStepper(result.problem, result.solution).telling_story()
    wide, narrow = (printed(print_story, story, width) for width in (200, 50))
    assert wide.count("to_workshop") == narrow.count("to_workshop") == 2
    assert "Robot in workshop" in narrow and max(map(len, narrow.splitlines())) <= 50


def test_a_notebook_shows_a_short_summary_with_names_as_text():
    result = result_of(problem=replace(PROBLEM, name="<i>x"), cautions=["<i>y"])
    shown = html.fromstring(result._repr_html_())
    assert shown.xpath("//i") == [] and shown.xpath("//strong/text()") == ["<i>x: solved", "<i>y."]
    assert shown.xpath("//code/text()")[0] == "s5" and len(shown.text_content()) < 1000
    assert repr(result) == "<Result of '<i>x': solved>"
    assert "the cause" in result_of(None, reason="with the cause")._repr_html_()
