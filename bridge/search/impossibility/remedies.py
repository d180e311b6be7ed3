"""Advice for an impossible problem: which change to the problem file would help.

Each change is tried by a short search, and counts as solving the problem only if the verifier then passes the
solution. Changes that solve it come first, and of those the added powers come before the relaxed demands.
"""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from bridge.checkers.verify import verify
from bridge.common.errors import LimitError
from bridge.common.errors.phrases import listed
from bridge.problem import Problem
from bridge.problem.components import Components
from bridge.problem.components.components import components_after_change
from bridge.problem.results.result import Remedy
from bridge.search import limits
from bridge.search.control.supervised_cover import SupervisedCover
from bridge.search.findings import NoSolution
from bridge.search.impossibility.changes import MOST_NAMED, Change, added_powers, truth_with_editing
from bridge.search.impossibility.concessions import concessions
from bridge.search.impossibility.usage import Usage
from bridge.search.joint import JointSearch
from bridge.search.limits import OutOfWork
from bridge.search.proposal import proposal_of
from bridge.search.settings import SearchSettings


@dataclass(frozen=True)
class _Trial:
    change: Change
    helps: bool | None
    """False if the changed problem is impossible too, and None if a limit came before that was tried."""
    found: SupervisedCover | None = None

    @cached_property
    def usage(self) -> Usage | None:
        """That of the solution, if the verifier passes it. Only the trials that count are verified."""
        if self.found is None:
            return None
        components = self.found.knowledge.rounds.rules.components
        with suppress(LimitError):
            proposal = proposal_of(self.found, components)
            assert proposal.choice is not None
            checked = verify(components.problem, proposal.solution(proposal.choice), budget=components.budget)
            return Usage(checked.closed_loop, components.budget) if checked.ok else None
        return None

    @property
    def rank(self) -> int:
        """A solution that never lets the plant move comes after all other solutions."""
        if self.usage is not None:
            return 0 if self.usage.kept else 1
        return {True: 2, None: 3, False: 4}[self.helps]

    @property
    def flaws(self) -> tuple[bool, bool, int, bool, int]:
        """The order of preference among solutions, as far as it concerns what the plant can do."""
        if (found := self.found) is None:
            return True, True, 0, False, 0
        stalls, held_back = found.waiting
        # An uncontrollable event is seldom a matter of choice, and to prevent it makes this another plant.
        is_other_plant = self.change.name == "controllable"
        return found.needs_late_commands, is_other_plant, -found.kept_count, stalls, held_back.bit_count()


def remedies(
    components: Components, conflict_events: Collection[str], settings: SearchSettings
) -> list[Remedy]:
    """One entry for each kind of change, the most useful first."""
    work = limits.ADVICE_WORK * max(settings.effort, 1)
    powers: list[_Trial] = []
    for widening in filter(None, added_powers(components, conflict_events)):
        share = limits.FURTHER_ADVICE_SHARE if _solves(powers) else 1
        powers.append(_best_of(widening, work * share, components))
    open_places = [place for place, trial in enumerate(powers) if trial.helps]
    more_work = limits.SECOND_LOOK_WORK * settings.effort
    for place in open_places[: limits.SECOND_LOOKS] if more_work > work else ():
        if not _solves(powers):
            again = _best_of([powers[place].change], more_work, components)
            powers[place] = powers[place] if again.helps is None else again
    both = None if _solves(powers) else truth_with_editing(components.problem)
    if both is not None and (trial := _best_of([both], work, components)).usage is not None:
        powers.append(trial)
    powers.sort(key=lambda trial: trial.flaws)
    relaxed = [_best_of(each, work, components) for each in concessions(components) if each]
    ranked = sorted([*powers, *relaxed], key=lambda trial: trial.rank)
    return [_remedy(trial, components.problem) for trial in ranked]


def _solves(trials: Iterable[_Trial]) -> bool:
    return any(trial.usage is not None for trial in trials)


def _best_of(widening: list[Change], work: float, components: Components) -> _Trial:
    """The first of the changes that solves the problem, cut down to what its solution needs."""
    trials = []
    for change in widening:
        trials.append(_trial(change, work, components))
        if trials[-1].usage is not None or trials[-1].helps is None:
            break
    # Of changes that fare alike, the widest is the likeliest to help, and says the most if it does not.
    best = first = min(reversed(trials), key=lambda trial: trial.rank)
    if first.usage is None:
        return first
    for change in first.change.narrower(first.usage) if first.change.narrower else ():
        if (narrow := _trial(change, work, components)).found is not None:
            best = narrow
            break
    # Each editable or maskable event is something to install, so leave out those that are not needed.
    for event in sorted(best.change.events)[: limits.EVENTS_LEFT_OUT]:
        if (fewer := best.change.events - {event}) and best.change.only_for is not None:
            trial = _trial(best.change.only_for(fewer), work * limits.FURTHER_ADVICE_SHARE, components)
            best = trial if trial.found is not None and trial.flaws <= best.flaws else best
    return first if best.usage is None else best


def _trial(change: Change, work: float, components: Components) -> _Trial:
    try:
        components.budget.check_time()
        components.budget.report(f"would it help to {change.description}?")
        search = JointSearch(components_after_change(components, change.problem), SearchSettings())
        is_open = search.glance(work)
    except NoSolution:
        return _Trial(change, False)
    except (LimitError, OutOfWork):
        return _Trial(change, None)
    return _Trial(change, is_open or None, search.best)


def _remedy(trial: _Trial, problem: Problem) -> Remedy:
    change, usage = trial.change, trial.usage
    remedy: Remedy = {
        "change": change.name,
        "description": change.description,
        "helps": trial.helps,
        "lines": change.lines,
        "solved": usage is not None,
        "kept": None if usage is None else usage.kept,
    }
    if usage is not None:
        is_unsafe = change.name in ("requirements", "safety")
        caution = "Do not do this if that rule protects people or equipment." * is_unsafe
        notes = (_price(usage, problem), _cause(change, usage, problem), caution)
        remedy["note"] = " ".join(filter(None, notes))
    return remedy


def _price(usage: Usage, problem: Problem) -> str:
    held_back = usage.cost.held_back
    if problem.secret and not usage.visits_secret:
        return "It keeps the secret only by never going there."
    if held_back is None:
        return ""
    return f"It holds back {listed(held_back, MOST_NAMED)}." if held_back else "It holds nothing back."


def _cause(change: Change, usage: Usage, problem: Problem) -> str:
    """Why the change helps the supervisor, told with the edits that the solution makes."""
    if change.name == "editable" and problem.receives == "truth":
        maskable = sorted(change.events & frozenset().union(*problem.sensors.values()))
        if maskable:
            return (
                f"Masking {listed(maskable, MOST_NAMED)} is not the same, because a sensor that is off "
                "blinds the supervisor too."
            )
    if change.name != "receives":
        return ""
    deleted = sorted({event for event, word in usage.lies if not word})
    if deleted:
        return (
            f"It deletes reports of {listed(deleted, MOST_NAMED)}. In your problem a deleted report "
            "blinds the supervisor, which sends no new command until it gets a report."
        )
    return "In your problem every edited report also deceives the supervisor." if usage.lies else ""
