"""When the modular method is used, and how it ends."""

from collections.abc import Callable
from dataclasses import replace

from bridge.automata import Budget, product
from bridge.common.errors import InputError, LimitError, StateLimitError, TimeLimitError
from bridge.problem import Problem
from bridge.problem.network import network_of
from bridge.problem.on_demand import by_component
from bridge.problem.results.result import Result
from bridge.search import limits
from bridge.search.settings import SearchSettings
from bridge.search.synthesis.journal import Journal


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, after a solution had been found. `result` has it, verified."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def is_large(problem: Problem, budget: Budget) -> bool:
    """Whether the default method should start with the modular one."""
    if by_component(problem) is None:
        return False
    try:
        whole = product(network_of(problem).automata, budget=replace(budget, max_states=limits.JOINT_STATES))
    except LimitError as limit:
        return isinstance(limit, StateLimitError)
    return whole.transition_count > limits.JOINT_TRANSITIONS


def obstacle(problem: Problem) -> str | None:
    """In words, the key that the modular method cannot serve. None if it serves the whole problem."""
    start = "the modular method cannot serve"
    if problem.commands is not None:
        return f"{start} supervisor.commands, because it decides most events one by one"
    if "solution" not in problem.knows:
        return None
    start += ' intruder.knows = ["solution"] together with'
    if problem.notion.name != "current-state":
        return f'{start} opacity.notion = "{problem.notion.name}"'
    if problem.receives == "truth":
        return f'{start} supervisor.receives = "truth"'
    if not problem.unobservable.isdisjoint(problem.intruder_observes):
        return f"{start} an unobservable event in intruder.observes"
    return None


def modular_first(
    problem: Problem, settings: SearchSettings, budget: Budget, jointly: Callable[[], Result]
) -> Result:
    """For a large plant. The joint search follows if it may prove `impossible`, or may keep more."""
    if (cause := obstacle(problem)) is not None:
        return _remarking(jointly(), f"The plant is large, but {cause}.")
    left = budget.remaining()
    limit = None if left is None else budget.elapsed() + limits.MODULAR_TIME * left
    first = modularly(problem, settings, budget, search_until=limit)
    if (behaviour := first.record["behaviour"]) is None:
        return _remarking(jointly(), f"The modular method was tried first. {first.reason}")
    enough = min(limits.MODULAR_ENOUGH * behaviour.get("ordinary", 0), limits.JOINT_TRANSITIONS)
    if behaviour["kept_transitions"] >= enough and not behaviour["needs_late_commands"]:
        return first
    try:
        second = jointly()
    except KeyboardInterrupt as interrupt:
        second = interrupt.result if isinstance(interrupt, Interrupted) else first
        raise Interrupted(max(first, second, key=_merit)) from None
    first.record["seconds"] = round(budget.elapsed(), 3)
    return max(first, second, key=_merit)


def modularly(
    problem: Problem, settings: SearchSettings, budget: Budget, *, search_until: float | None = None
) -> Result:
    """The modular method alone. It never says `impossible`. `search_until` is an earlier time limit."""
    # Imported here, so that a run on a small plant does not load the diagrams.
    from bridge.search.modular.record import solved, undecided
    from bridge.search.modular.search import ModularSearch

    if (cause := obstacle(problem)) is not None:
        raise InputError(f"{cause}; take that out, or leave out --method modular", problem.path)
    journal = Journal()
    search = ModularSearch(
        problem, settings, replace(budget, time_limit=search_until or budget.time_limit), journal
    )
    try:
        try:
            search.run()
            limit: LimitError | None = search.limit
        except TimeLimitError as error:
            limit = TimeLimitError("its share of the time ran out") if search_until else error
            limit = TimeLimitError(f"{limit}. It was working on {search.activity}")
        if search.best is None:
            reason = (
                f"Stopped without an answer: {limit or 'no local cover that was tried left a supervisor'}."
            )
            return undecided(search, reason, journal, budget)
        if isinstance(limit, TimeLimitError):
            journal.notes.append(f"this is the best solution found before the search was cut short: {limit}")
        return solved(search, search.best, journal, budget, in_haste=False)
    except KeyboardInterrupt:
        if search.best is None:
            raise
        journal.notes.append("this is the best solution found before Ctrl-C")
        raise Interrupted(solved(search, search.best, journal, budget, in_haste=True)) from None


def _merit(result: Result) -> tuple[bool, bool, int]:
    behaviour = result.record["behaviour"]
    if behaviour is None:
        return False, False, 0
    return True, not behaviour["needs_late_commands"], behaviour["kept_transitions"]


def _remarking(result: Result, remark: str) -> Result:
    if result.verdict == "undecided":
        result.record["reason"] += f" {remark}"
    return result
