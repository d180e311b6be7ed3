"""The rules that a summary or a report leads with, and the run that goes with them."""

from collections.abc import Sequence
from dataclasses import dataclass

from bridge.automata import DEFAULT_BUDGET, Budget
from bridge.checkers.verify import Verification, verify
from bridge.common.errors import LimitError
from bridge.common.errors.phrases import counted, listed
from bridge.output.controller.building import Builder, LargeSupervisor, NoControllerError
from bridge.output.controller.guarded import GuardedController, guarded_controller
from bridge.output.controller.phrases import PartRules, Phrase
from bridge.output.controller.rules import rules_of
from bridge.output.controller.tables import Controller, Cover
from bridge.output.report.guarded_stepper import GuardedStepper
from bridge.output.report.stepper import LoopStepper
from bridge.output.report.story import Story
from bridge.output.report.words import sentence
from bridge.problem.results.modular_solution import ModularSolution
from bridge.problem.results.result import Record, Result
from bridge.problem.results.solution import Solution

_MOST_LOST, _MOST_NAMES = 5, 20


@dataclass(frozen=True)
class PlainRules:
    """Where some rules are missing, there is no controller and a remark says why."""

    controller: Controller | GuardedController | None
    parts: Sequence[PartRules]
    remarks: Sequence[str]
    overview: str = ""
    """Which events are falsified and which sensors are switched, and so what has to be installed."""

    def as_installed(self, record: Record) -> Record:
        """The record, less any promise of the solution that its controller does not keep."""
        if not isinstance(self.controller, Controller) or not self.controller.weaker_against:
            return record
        broken = dict.fromkeys(self.controller.weaker_against, False)
        return {**record, "holds_against": {**record.get("holds_against", {}), **broken}}


def plain_rules(result: Result, budget: Budget = DEFAULT_BUDGET, *, only_if_few: bool = False) -> PlainRules:
    """A summary asks `only_if_few`, so that its work stays in proportion to that of the verifier."""
    solution = result.solution
    if solution is None:
        return PlainRules(None, (), ())
    if isinstance(solution, ModularSolution):
        guarded = guarded_controller(solution)
        return PlainRules(guarded, rules_of(guarded), (), _overview(guarded))
    try:
        verification = _verification(result, solution, budget)
        if not verification.ok:
            return PlainRules(
                None, (), [f"The solution fails {verification.failures[0].name}, so it has no rules."]
            )
        holds = result.record.get("holds_against")
        controller = Builder(solution, verification, budget, holds, is_preview=only_if_few).controller()
    except NoControllerError as error:
        return PlainRules(None, (), [sentence(str(error))])
    except LargeSupervisor as large:
        parts = () if large.cover is None else rules_of(large.cover)
        return PlainRules(
            None, parts, ["The supervisor has too many rules to show here."], _overview(large.cover)
        )
    except LimitError as limit:
        return PlainRules(None, (), [f"The rules were not worked out, because {limit}."])
    return PlainRules(
        controller,
        rules_of(controller),
        [*map(sentence, controller.cautions(_MOST_LOST))],
        _overview(controller),
    )


def telling_story(result: Result, rules: PlainRules) -> Story:
    """One run under the controller whose rules are shown, or else under the stored solution."""
    solution = rules.controller.solution if rules.controller else result.reduced or result.solution
    assert solution is not None
    if not isinstance(solution, ModularSolution):
        return LoopStepper(result.problem, solution).telling_story()
    stepper, behaviour = GuardedStepper(solution), result.record["behaviour"]
    example = behaviour and behaviour.get("example")
    return (stepper.story_along(example) if example else None) or stepper.telling_story()


def _overview(cover: Cover | None) -> str:
    if cover is None:
        return ""
    falsified = sorted({f"`{event}`" for row in cover.edit.altered for event in row})
    switched = sorted({f"`{sensor}`" for off in cover.mask.off for sensor in off})
    sentences = []
    if cover.problem.editable:
        sentences.append(f"Falsified events: {listed(falsified, _MOST_NAMES) or 'none'}.")
    if cover.problem.sensors:
        sentences.append(f"Sensors that are ever off: {listed(switched, _MOST_NAMES) or 'none'}.")
    return " ".join(sentences)


def _verification(result: Result, solution: Solution, budget: Budget) -> Verification:
    """The one that the synthesis left behind, unless the problem or the solution was replaced since."""
    if (known := result.verification) is not None:
        loop = known.closed_loop
        automata = (solution.mask, solution.edit, solution.supervisor)
        is_same = all(part.automaton is each for part, each in zip(loop.parts, automata, strict=True))
        if is_same and loop.rules.problem is result.problem:
            return known
    return verify(result.problem, solution, budget=budget)


def leading_rules(part: PartRules, most: int) -> list[Phrase]:
    """All of them, or else the first that say what the part does, and a count of the rest."""
    rules = [*part.actions, *part.changes]
    if len(rules) <= most:
        return [rule.sentence for rule in rules]
    shown = part.actions[:most]
    kind = " for changing its state" * (len(shown) == len(part.actions))
    rest = f"... and {counted(len(rules) - len(shown), 'more rule')}{kind}."
    return [*(rule.sentence for rule in shown), [rest]]
