"""The rules that a summary or a report leads with."""

from collections.abc import Sequence
from dataclasses import dataclass

from bridge.automata import Budget
from bridge.controller import Controller, NoControllerError, build_controller
from bridge.controller.rules import PartRules, Phrase, rules_of
from bridge.errors import LimitError
from bridge.errors.phrases import counted
from bridge.report.words import sentence
from bridge.results.result import Result

ALL_RULES = "`desbridge controller DIR` prints all the rules, or writes them as Python, C or Structured Text."

_MOST_LOST = 5


@dataclass(frozen=True)
class PlainRules:
    """Without a controller there are no parts, and a remark says why."""

    controller: Controller | None
    parts: Sequence[PartRules]
    remarks: Sequence[str]


def plain_rules(result: Result, budget: Budget) -> PlainRules:
    if result.solution is None:
        return PlainRules(None, (), ())
    try:
        controller = build_controller(result.problem, result.solution, budget=budget)
    except NoControllerError as error:
        return PlainRules(None, (), [sentence(str(error))])
    except LimitError:
        return PlainRules(None, (), ["They take too long to work out here."])
    return PlainRules(controller, rules_of(controller), [*map(sentence, controller.losses(_MOST_LOST))])


def leading_rules(part: PartRules, most: int) -> list[Phrase]:
    """All of them, or else the first that say what the part does, and a count of the rest."""
    rules = [*part.actions, *part.changes]
    if len(rules) <= most:
        return [rule.sentence for rule in rules]
    shown = part.actions[: most - 1]
    return [*(rule.sentence for rule in shown), [f"... and {counted(len(rules) - len(shown), 'more rule')}."]]
