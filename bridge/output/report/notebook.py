"""A result as the short summary that a notebook shows."""

from bridge.common.errors import phrases
from bridge.common.errors.phrases import visible
from bridge.output.controller.phrases import Name
from bridge.output.report import words
from bridge.output.report.cost import cost_lines
from bridge.output.report.rules import leading_rules, plain_rules
from bridge.problem.results.result import Result
from templates import render


def summary_html(result: Result) -> str:
    rules = plain_rules(result, only_if_few=True)
    return render(
        "report/notebook.html.j2",
        record=result.record,
        cost=cost_lines(result.problem, rules.as_installed(result.record)),
        rules=rules,
        leading_rules=leading_rules,
        is_name=lambda piece: isinstance(piece, Name),
        words=words,
        phrases=phrases,
        visible=visible,
    )
