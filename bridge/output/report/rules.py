"""The rules that a summary or a report leads with."""

from collections.abc import Sequence
from dataclasses import dataclass

from bridge.automata import Budget
from bridge.common.errors import LimitError
from bridge.common.errors.phrases import counted
from bridge.output.controller import Controller, NoControllerError, build_controller
from bridge.output.controller.rules import PartRules, Phrase, rules_of
from bridge.output.report.words import sentence
from bridge.problem.results.result import Result

_MOST_LOST = 5
_QUICK_SECONDS = 2
_MOST_STATES_WHEN_QUICK = 10_000


@dataclass(frozen=True)
class PlainRules:
    """Without a controller there are no parts, and a remark says why."""

    controller: Controller | None
    parts: Sequence[PartRules]
    remarks: Sequence[str]


_TOO_SLOW = PlainRules(None, (), ["They take too long to work out here."])


def plain_rules(result: Result, budget: Budget) -> PlainRules:
    if result.solution is None:
        return PlainRules(None, (), ())
    try:
        controller = build_controller(result.problem, result.solution, budget=budget)
    except NoControllerError as error:
        return PlainRules(None, (), [sentence(str(error))])
    except LimitError:
        return _TOO_SLOW
    return PlainRules(controller, rules_of(controller), [*map(sentence, controller.cautions(_MOST_LOST))])


def quick_rules(result: Result) -> PlainRules:
    """For a summary, which must not keep its reader waiting."""
    if result.solution is not None and result.solution.supervisor.size > _MOST_STATES_WHEN_QUICK:
        return _TOO_SLOW
    return plain_rules(result, Budget(_QUICK_SECONDS))


def leading_rules(part: PartRules, most: int) -> list[Phrase]:
    """All of them, or else the first that say what the part does, and a count of the rest."""
    rules = [*part.actions, *part.changes]
    if len(rules) <= most:
        return [rule.sentence for rule in rules]
    shown = part.actions[:most]
    kind = " for changing its state" * (len(shown) == len(part.actions))
    rest = f"... and {counted(len(rules) - len(shown), 'more rule')}{kind}."
    return [*(rule.sentence for rule in shown), [rest]]
