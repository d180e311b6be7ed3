"""The order of the search, and when it stops. docs/method.md tells it in words."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

from bridge.common.errors import StateLimitError
from bridge.problem.alphabet.commands import command_count, is_listable
from bridge.problem.components import Components
from bridge.problem.components.components import MOST_COMMANDS_KEPT, require_modest_bound
from bridge.problem.results.result import Search
from bridge.search.by_game import GAME_WORK, GameSearch
from bridge.search.by_parts import refute_by_parts
from bridge.search.by_sat import SatSearch
from bridge.search.candour import fewer_lies
from bridge.search.control.supervised_cover import SupervisedCover
from bridge.search.covers.observations import Restraint
from bridge.search.covers.ordinary import NoOrdinarySupervisor, Ordinary, ordinary_supervisor
from bridge.search.covers.powers import Powers
from bridge.search.covers.work import Meter, OutOfWork
from bridge.search.incumbent import Incumbent
from bridge.search.sat.improve import KEEPS_ALL
from bridge.search.sat.sizes import SearchEnded
from bridge.search.settings import SearchSettings

# In units of work, at an effort of 1.
_ORDINARY_WORK = 5_000_000
_SEARCH_WORK = 60_000_000
"""For a first solution, where there is no time limit."""
_WORK_FOR_MUCH_MORE, _WORK_FOR_THE_REST = 10_000_000, 700_000
"""Since the last gain, for a freer plant: while much is given up, and once little is."""
_SAT_WORK_FOR_MORE = 2_500_000
_CANDOUR_WORK = 250_000

_MOST_SENSORS_FOR_SAT = 8
_MOST_COMMANDS_FOR_SAT = 2**14
_MOST_STATES_FOR_MORE = 15_000
_MOST_STATES_AT_A_GLANCE = 8_000
_SEEDS_BEFORE_SAT = 2


class JointSearch:
    """`best` only ever gets better, so it can be taken at any moment, after a limit or Ctrl-C too."""

    def __init__(self, components: Components, settings: SearchSettings) -> None:
        self.components, self._settings = components, settings
        self.powers, self.meter = Powers(components), Meter(components.budget)
        self.incumbent: Incumbent | None = None
        self.sat: SatSearch | None = None
        self.restraint: Restraint = None
        """What the search was narrowed to, if the plant is too large for it."""
        self._ending = "a limit was reached before the search for a freer plant ended"

    @property
    def best(self) -> SupervisedCover | None:
        return None if self.incumbent is None else self.incumbent.best

    @property
    def best_so_far(self) -> str:
        """What to add to a word of progress."""
        if self.incumbent is None or self.best is None:
            return ""
        return (
            f"; the best so far keeps {self.best.kept_count:,} of "
            f"{self.incumbent.count(self.incumbent.bound):,} transitions"
        )

    def run(self) -> None:
        """Raises NoSolution, or LimitError if it ends with neither that nor a `best`."""
        incumbent, game = self._start(self._settings.effort, thorough=True)
        effort = self._settings.effort
        total = _SEARCH_WORK * effort if self.meter.budget.time_limit is None else math.inf
        is_small = self._is_small()

        def goes_on() -> bool:
            if incumbent.best is None:
                return self.meter.spent < total
            more = _WORK_FOR_THE_REST if incumbent.keeps_nearly_all else _WORK_FOR_MUCH_MORE
            return not incumbent.keeps_all and self.meter.spent - incumbent.found_at < more * effort

        _take(game.first_round(), goes_on)
        if incumbent.best is None or (not incumbent.keeps_all and goes_on()):
            game.bound_it()
        _take(game.later_rounds(_SEEDS_BEFORE_SAT if is_small else None), goes_on)
        limit = game.limit
        if not incumbent.keeps_all and self._may_list(incumbent):
            try:
                self._by_sat(
                    incumbent, max(total - self.meter.spent, total / 2) if total < math.inf else total
                )
            except StateLimitError as error:
                limit = error
                _take(game.later_rounds(None), goes_on)
        if incumbent.best is None and self.restraint is not None:
            raise self._too_large()
        if incumbent.best is None:
            raise limit or SearchEnded(
                "no cover that was tried left a supervisor"
                + ("; raise --effort, or give a --time-limit" if self.meter.spent >= total else "")
            )
        self._ending = (self.sat and self.sat.ending) or (
            "no other cover that was tried lets the plant do more"
            if goes_on()
            else "the budget for a freer plant was spent; raise --effort to search on"
        )
        if incumbent.best_cost < _CANDOUR_WORK * effort / 2:
            for attempts in (game.milder(), fewer_lies(incumbent, _CANDOUR_WORK * effort)):
                _take(attempts, self._for_another(_CANDOUR_WORK * effort))

    def glance(self, work: float) -> bool:
        """A short search for any good solution.

        Raises NoSolution; False if it was too short to try the proofs.
        """
        incumbent, game = self._start(work / GAME_WORK, thorough=False)
        has_work = self._for_another(work)
        _take(game.first_round(), lambda: not incumbent.keeps_nearly_all and has_work())
        if incumbent.best is not None:
            if incumbent.best_cost < work / 20:
                _take(game.milder(), self._for_another(work / 10))
            return True
        is_open = game.bound_it()
        if is_open and self._is_small():
            with suppress(SearchEnded, StateLimitError):
                self.sat = SatSearch(incumbent, self._settings, _MOST_STATES_AT_A_GLANCE)
                next(self.sat.attempts(work / 2))
        return is_open

    def report(self) -> Search:
        search: Search = {"ruled_out": [], "unsettled": []} if self.sat is None else self.sat.report()
        if self.incumbent is not None and self.best is not None:
            keeps_all = self.incumbent.keeps_all and self.restraint is None
            search["improvement"] = KEEPS_ALL if keeps_all else self._ending
        return search

    def _for_another(self, work: float) -> Callable[[], bool]:
        end = self.meter.spent + work
        return lambda: self.meter.spent < end

    def _start(self, effort: float, *, thorough: bool) -> tuple[Incumbent, GameSearch]:
        require_modest_bound(self.components.problem)
        self.meter.allow(GAME_WORK * effort)
        ordinary = (
            self._ordinary() if thorough else ordinary_supervisor(self.components, self.powers, self.meter)
        )
        self.incumbent = Incumbent(
            self.components, self.powers, ordinary, self._settings.max_size, self.meter
        )
        return self.incumbent, GameSearch(
            self.incumbent,
            effort,
            may_prove=self.restraint is None,
            thorough=thorough,
            is_small=command_count(self.components.problem) <= MOST_COMMANDS_KEPT and self._is_small(),
        )

    def _ordinary(self) -> Ordinary:
        """For a plant too large, the least restrained supervisor that is small enough."""
        work = _ORDINARY_WORK * max(self._settings.effort, 1)

        def under(restraint: Restraint) -> Ordinary:
            self.meter.allow(work)
            return ordinary_supervisor(self.components, self.powers, self.meter, restraint)

        try:
            return under(None)
        except (OutOfWork, StateLimitError) as limit:
            too_large = limit if isinstance(limit, StateLimitError) else self._too_large()
        refute_by_parts(self.components.problem, self.meter, work / 2)
        found = None
        restraints: tuple[Restraint, ...] = ("idle", "patient")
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

    def _is_small(self) -> bool:
        problem = self.components.problem
        return (
            is_listable(problem) and len(problem.sensors) <= _MOST_SENSORS_FOR_SAT and self.restraint is None
        )

    def _may_list(self, incumbent: Incumbent) -> bool:
        """With no solution yet, even a long list of commands is worth a try."""
        problem = self.components.problem
        if incumbent.best is not None:
            has_few = command_count(problem) <= MOST_COMMANDS_KEPT
            return self._is_small() and (has_few or not incumbent.keeps_nearly_all)
        has_room = (
            command_count(problem) < _MOST_COMMANDS_FOR_SAT and len(problem.sensors) <= _MOST_SENSORS_FOR_SAT
        )
        return self._is_small() or (has_room and self.restraint is None)

    def _by_sat(self, incumbent: Incumbent, work: float) -> None:
        is_first = incumbent.best is None
        self.sat = SatSearch(incumbent, self._settings, None if is_first else _MOST_STATES_FOR_MORE)
        try:
            work = work if is_first else _SAT_WORK_FOR_MORE * self._settings.effort
            _take(self.sat.attempts(work), lambda: not incumbent.keeps_all)
        except SearchEnded:
            if incumbent.best is None:
                raise


def _take(attempts: Iterator[None], goes_on: Callable[[], bool]) -> None:
    while goes_on() and next(attempts, True) is None:
        pass
