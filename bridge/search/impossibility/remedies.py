"""Which single change to an impossible problem would help. Each is tried by a short search."""

from collections.abc import Collection
from dataclasses import dataclass

from bridge.automata import Budget
from bridge.checkers.verify import verify
from bridge.common.errors import LimitError
from bridge.problem.components import Components
from bridge.problem.results.result import Remedy
from bridge.search.control.supervised_cover import SupervisedCover
from bridge.search.covers.board import NoSolution
from bridge.search.covers.work import OutOfWork
from bridge.search.impossibility.changes import Change, added_powers, goals_given_up
from bridge.search.joint import JointSearch
from bridge.search.proposal import proposal_of
from bridge.search.settings import SearchSettings

# In units of work, at an effort of 1.
_WORK_PER_CHANGE = 300_000


@dataclass(frozen=True)
class _Trial:
    change: Change
    helps: bool | None
    found: SupervisedCover | None = None


def remedies(
    components: Components, conflict_events: Collection[str], settings: SearchSettings, budget: Budget
) -> list[Remedy]:
    found = []
    for widening in (*added_powers(components, conflict_events), *goals_given_up(components)):
        trials = []
        for change in widening:
            trials.append(_trial(change, settings, budget))
            if trials[-1].found is not None or trials[-1].helps is None:
                break
        if trials:
            best = max(
                trials[::-1],
                key=lambda trial: (trial.found is not None, trial.helps is True, trial.helps is None),
            )
            found.append(_remedy(_narrowest(best, settings, budget), budget))
    return found


def _trial(change: Change, settings: SearchSettings, budget: Budget) -> _Trial:
    try:
        budget.check_time()
        budget.report(f"would it help to {change.description}?")
        search = JointSearch(Components(change.problem, budget), SearchSettings())
        is_open = search.glance(_WORK_PER_CHANGE * max(settings.effort, 1))
    except NoSolution:
        return _Trial(change, False)
    except (LimitError, OutOfWork):
        return _Trial(change, None)
    return _Trial(change, is_open or None, search.best)


def _narrowest(trial: _Trial, settings: SearchSettings, budget: Budget) -> _Trial:
    narrower = trial.found and trial.change.narrowed and trial.change.narrowed(trial.found)
    if narrower and (again := _trial(narrower, settings, budget)).found is not None:
        return again
    return trial


def _remedy(trial: _Trial, budget: Budget) -> Remedy:
    change, kept = trial.change, None
    if trial.found is not None:
        try:
            proposal = proposal_of(trial.found, Components(change.problem, budget))
            assert proposal.choice is not None
            verification = verify(change.problem, proposal.solution(proposal.choice), budget=budget)
            kept = len(verification.closed_loop.kept) if verification.ok else None
        except LimitError:
            pass
    return {
        "change": change.name,
        "description": change.description,
        "helps": trial.helps,
        "lines": change.lines,
        "solved": kept is not None,
        "kept": kept,
    }
