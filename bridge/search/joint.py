"""The joint search: it runs the stages in turn, gives each its work, and says why it ended."""

import logging
import math
import time
from contextlib import closing, suppress
from dataclasses import replace

from bridge.common.errors import LimitError, StateLimitError
from bridge.common.errors.phrases import counted
from bridge.problem.components import Components
from bridge.problem.components.components import require_modest_bound
from bridge.problem.results.result import Search
from bridge.search import limits, stages
from bridge.search.control.supervised_cover import SupervisedCover
from bridge.search.covers.games import Games, Variant
from bridge.search.findings import NoOrdinarySupervisor, NoSolution
from bridge.search.game.observations import Restraint
from bridge.search.game.ordinary import Ordinary, ordinary_supervisor
from bridge.search.game.rules import Rules
from bridge.search.incumbent import Incumbent
from bridge.search.limits import Meter, OutOfWork
from bridge.search.parts import refute_by_parts
from bridge.search.sat.proposals import SatSearch
from bridge.search.settings import SearchSettings
from bridge.search.stages import Sources, Stage

KEEPS_ALL = "the plant keeps all that the all-seeing agent could keep"
KEEPS_THE_MOST = "it is proved that no mask, edit function and supervisor can keep more"

_log = logging.getLogger("desbridge.search")


class JointSearch:
    """`best` only ever gets better, so it can be taken at any moment, after a limit or Ctrl-C too."""

    def __init__(self, components: Components, settings: SearchSettings) -> None:
        self.components, self._settings, self.meter = components, settings, Meter(components.budget)
        self.sources: Sources | None = None
        self.restraint: Restraint = None
        """What the search was narrowed to, if the plant is too large for it."""
        self._total = math.inf
        self._ending = "a limit was reached before the search for a freer plant ended"
        self._ran_out = self._is_glance = False

    @property
    def incumbent(self) -> Incumbent | None:
        return None if self.sources is None else self.sources.incumbent

    @property
    def best(self) -> SupervisedCover | None:
        return None if self.incumbent is None else self.incumbent.best

    @property
    def best_so_far(self) -> str:
        """What to add to a word of progress."""
        if self.incumbent is None or self.best is None:
            return ""
        bound = self.incumbent.count(self.incumbent.bound)
        return f"; the best so far keeps {self.best.kept_count:,} of {bound:,} transitions"

    def run(self) -> None:
        """Raises NoSolution, or LimitError if it ends with neither that nor a `best`."""
        if self.meter.budget.time_limit is None:
            self._total = limits.SEARCH_WORK * self._settings.effort
        sources = self._search(self._ordinary())
        if self.best is None:
            raise self._cause(sources)

    def glance(self, work: float) -> bool:
        """A short search, in which one game gets about this much work.

        Raises NoSolution, and returns False if it found nothing and was too short to try the proofs.
        """
        self._settings, self._total = replace(self._settings, effort=work / limits.GAME_WORK / 4), 2 * work
        self._is_glance = True
        self.meter.allow(work)
        sources = self._search(ordinary_supervisor(self._rules(), self.meter))
        whole = Variant(sources.games.rules.all_means)
        return self.best is not None or sources.games.planners.get(whole) is not None

    def report(self) -> Search:
        search: Search = (
            {"ruled_out": [], "unsettled": []} if self.sources is None else self.sources.sat.report()
        )
        if self.incumbent is not None and self.best is not None:
            keeps_all = self.incumbent.keeps_all and self.restraint is None
            search["improvement"] = KEEPS_ALL if keeps_all else self._ending
            search["found_by"] = self.incumbent.origin.stage
        return search

    def _search(self, ordinary: Ordinary) -> Sources:
        _log.info("ordinary supervisor: %d states, %d units of work", len(ordinary.states), self.meter.spent)
        incumbent, is_whole = Incumbent(ordinary, self._settings, self.meter), self.restraint is None
        self.sources = sources = Sources(
            incumbent, Games(incumbent, may_prove=is_whole), SatSearch(incumbent, is_whole)
        )
        for stage in stages.STAGES:
            self._run(stage, sources)
        if sources.sat.has_proved_best:
            self._ending = KEEPS_THE_MOST
        elif self._ran_out:
            self._ending = "the work for a freer plant was spent; a higher --effort searches on"
        else:
            self._ending = "no other cover that was tried lets the plant do more"
        return sources

    def _run(self, stage: Stage, sources: Sources) -> None:
        incumbent, start, clock = sources.incumbent, self.meter.spent, time.perf_counter()
        own = None if stage.work is None else stage.work(incumbent) * self._settings.effort
        tried, before, outcome = 0, incumbent.best, "nothing better"
        try:
            with closing(stage.propose(sources)) as candidates, suppress(StopIteration):
                while (work := self._work_left(stage, incumbent, start, own)) > 0:
                    # A game that has been begun may overrun the work that is allowed since the last gain.
                    is_strict = incumbent.best is None or own is not None
                    sources.games.most_work = sources.sat.most_work = work if is_strict else math.inf
                    if (candidate := next(candidates)) is not None:
                        tried += 1
                        most = work if stage.polishes or incumbent.best is None else math.inf
                        incumbent.judge(replace(candidate, stage=stage.name), most)
                self._ran_out |= not stage.polishes and not incumbent.keeps_all and own != 0
        except NoSolution:
            outcome = "a proof that there is no solution"
            raise
        finally:
            outcome = outcome if incumbent.best is before else incumbent.describe_best()
            if (work := round(self.meter.spent - start)) > 0:
                _log.info(
                    "%s: tried %s, %s units of work, %.2f s: %s",
                    *(stage.name, counted(tried, "cover"), f"{work:,}", time.perf_counter() - clock, outcome),
                    extra={"stage": stage.name, "work": work, "gained": outcome != "nothing better"},
                )

    def _work_left(self, stage: Stage, incumbent: Incumbent, start: float, own: float | None) -> float:
        """`start` is the work that had been done when the stage began, and `own` is the stage's allowance."""
        spent, effort = self.meter.spent, self._settings.effort
        if incumbent.best is None and stage.is_last_resort and self._is_glance:
            return start + min(limits.GLANCE_SAT_WORK, self._total / 3) - spent
        if incumbent.best is None:
            least = start + limits.LAST_STAGE_WORK * effort if stage.is_last_resort else 0
            return 0 if stage.polishes else max(self._total, least) - spent
        if incumbent.keeps_all and not stage.polishes:
            return 0
        if own is not None:
            # Small improvements may go on for very long, so they can only double the allowance.
            renewed = max(incumbent.gained_at, min(incumbent.improved_at, start + own) * stage.polishes)
            return max(start, renewed) + own - spent
        more = limits.LITTLE_MORE_WORK if incumbent.keeps_nearly_all else limits.MUCH_MORE_WORK
        end = incumbent.gained_at + more * effort
        return (min(end, self._total / 2) if self._is_glance else end) - spent

    def _rules(self) -> Rules:
        require_modest_bound(self.components.problem)
        return Rules(self.components)

    def _ordinary(self) -> Ordinary:
        """For a plant that is too large, this is the least restrained supervisor that is small enough."""
        work, rules = limits.ORDINARY_WORK * max(self._settings.effort, 1), self._rules()

        def under(restraint: Restraint) -> Ordinary:
            self.meter.allow(work)
            return ordinary_supervisor(rules, self.meter, restraint)

        try:
            return under(None)
        except (OutOfWork, StateLimitError) as limit:
            too_large = limit if isinstance(limit, StateLimitError) else self._too_large()
        refute_by_parts(self.components.problem, self.meter, work)
        found = None
        restraints: tuple[Restraint, ...] = () if rules.prompt else ("idle", "patient")
        with suppress(OutOfWork, StateLimitError):
            for restraint in restraints:
                with suppress(NoOrdinarySupervisor):
                    found, self.restraint = under(restraint), restraint
        if found is None:
            raise too_large
        return found

    def _too_large(self) -> StateLimitError:
        return StateLimitError(
            f"the plant under its requirements grew past {len(self.components.plant.plant_states):,} states, "
            "and no narrower search found a solution; raise --effort",
            "the plant",
        )

    def _cause(self, sources: Sources) -> LimitError:
        """Why nothing was found, with a flag only if that flag could change it."""
        incumbent, sat, limits_met = sources.incumbent, sources.sat, (sources.sat.limit, sources.games.limit)
        if self.restraint is not None:
            return self._too_large()
        if incumbent.was_too_large:
            most = counted(self._settings.max_size or 0, "state")
            return LimitError(
                f"every solution that was found has more than {most} in its mask or its edit function; "
                "raise --max-size"
            )
        if not sat.has_run and sources.games.coordinator_loses:
            return LimitError(
                "there is probably no solution, as even one agent loses if it must send its commands and set "
                "its sensors beforehand. The system with every command is too large for a proof of that; "
                "list the commands that you would install in supervisor.commands"
            )
        for limit in limits_met:
            if isinstance(limit, LimitError):
                return limit
        if incumbent.was_seen_through:
            cause = "every solution that was found gives the secret away to an intruder who knows it"
        else:
            cause = "no cover that was tried left a supervisor"
        cause += ", and no proof of impossibility was found"
        if self._ran_out or incumbent.unfinished or any(limits_met):
            return LimitError(f"{cause} before the work was spent; raise --effort to search on")
        return LimitError(
            cause if sat.has_run else f"{cause}. The SAT search was not tried, as {sat.obstacle}"
        )
