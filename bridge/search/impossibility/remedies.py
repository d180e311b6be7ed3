"""Advice for an impossible problem: which change to the problem file would help.

Each change is tried by a short search, and counts as solving the problem only if the verifier then passes the
solution. Changes that solve it come first, and of those the added powers come before the relaxed demands.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from bridge.automata import Budget
from bridge.checkers.verify import verify
from bridge.common.errors import LimitError
from bridge.common.errors.phrases import listed
from bridge.problem import Problem
from bridge.problem.components import Components
from bridge.problem.results.result import Remedy
from bridge.search import limits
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
    usage: Usage | None = None
    """That of the verified solution, if one was found."""

    @property
    def rank(self) -> int:
        """A solution that never lets the plant move comes after all other solutions."""
        if self.usage is not None:
            return 0 if self.usage.kept else 1
        return {True: 2, None: 3, False: 4}[self.helps]


def remedies(
    components: Components, conflict_events: Collection[str], settings: SearchSettings, budget: Budget
) -> list[Remedy]:
    """One entry for each kind of change, the most useful first."""
    work = limits.ADVICE_WORK * max(settings.effort, 1)
    powers: list[_Trial] = []
    for widening in filter(None, added_powers(components, conflict_events)):
        powers.append(
            _best_of(widening, work * (limits.FURTHER_ADVICE_SHARE if _solves(powers) else 1), budget)
        )
    open_places = [place for place, trial in enumerate(powers) if trial.helps]
    more_work = limits.SECOND_LOOK_WORK * settings.effort
    for place in open_places[: limits.SECOND_LOOKS] if more_work > work else ():
        if not _solves(powers):
            again = _best_of([powers[place].change], more_work, budget)
            powers[place] = powers[place] if again.helps is None else again
    both = None if _solves(powers) else truth_with_editing(components.problem)
    if both is not None and (trial := _best_of([both], work, budget)).usage is not None:
        powers.append(trial)
    powers.sort(key=_freedom)
    relaxed = [_best_of(each, work, budget) for each in concessions(components) if each]
    ranked = sorted([*powers, *relaxed], key=lambda trial: trial.rank)
    return [_remedy(trial, components.problem) for trial in ranked]


def _solves(trials: Iterable[_Trial]) -> bool:
    return any(trial.usage is not None for trial in trials)


def _freedom(trial: _Trial) -> tuple[bool, bool, int, bool, int]:
    """The order of preference among solutions, as far as it concerns what the plant can do."""
    if trial.usage is None:
        return True, True, 0, False, 0
    cost = trial.usage.cost
    # An uncontrollable event is seldom a matter of choice, and to prevent it makes this another plant.
    is_other_plant = trial.change.name == "controllable"
    return (
        cost.needs_late_commands,
        is_other_plant,
        -trial.usage.kept,
        bool(cost.stalls),
        len(cost.held_back or ()),
    )


def _best_of(widening: list[Change], work: float, budget: Budget) -> _Trial:
    """The first of the changes that solves the problem, cut down to what its solution needs."""
    trials = []
    for change in widening:
        trials.append(_trial(change, work, budget))
        if trials[-1].usage is not None or trials[-1].helps is None:
            break
    # Of changes that fare alike, the widest is the likeliest to help, and says the most if it does not.
    best = min(reversed(trials), key=lambda trial: trial.rank)
    if best.usage is not None and best.change.narrower is not None:
        for change in best.change.narrower(best.usage):
            if (narrow := _trial(change, work, budget)).usage is not None:
                best = narrow
                break
    return _with_fewer_events(best, work * limits.FURTHER_ADVICE_SHARE, budget)


def _with_fewer_events(best: _Trial, work: float, budget: Budget) -> _Trial:
    """Each editable or maskable event is something to install, so leave out those that are not needed."""
    for event in sorted(best.change.events)[: limits.EVENTS_LEFT_OUT] if best.usage is not None else ():
        fewer = best.change.events - {event}
        if fewer and best.change.only_for is not None:
            trial = _trial(best.change.only_for(fewer), work, budget)
            best = trial if _freedom(trial) <= _freedom(best) and trial.usage is not None else best
    return best


def _trial(change: Change, work: float, budget: Budget) -> _Trial:
    problem = change.problem
    try:
        budget.check_time()
        budget.report(f"would it help to {change.description}?")
        search = JointSearch(Components(problem, budget), SearchSettings())
        is_open = search.glance(work)
        if search.best is None:
            return _Trial(change, is_open or None)
        proposal = proposal_of(search.best, search.components)
        assert proposal.choice is not None
        verification = verify(problem, proposal.solution(proposal.choice), budget=budget)
    except NoSolution:
        return _Trial(change, False)
    except (LimitError, OutOfWork):
        return _Trial(change, None)
    return _Trial(change, True, Usage(verification.closed_loop, budget) if verification.ok else None)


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
