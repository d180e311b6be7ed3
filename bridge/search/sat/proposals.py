"""Covers from the SAT solver, for a system that is small enough to build with all its commands."""

import math
from collections.abc import Generator
from contextlib import closing

from bridge.automata import DEFAULT_MAX_STATES
from bridge.common.errors import LimitError, StateLimitError
from bridge.problem.components import Components, System, search_plant
from bridge.problem.results.result import Search
from bridge.search import limits
from bridge.search.covers.automata import cover_of
from bridge.search.covers.cover import Pair
from bridge.search.findings import AgentsLose, AllSeeingAgentLoses
from bridge.search.incumbent import Candidate, Incumbent
from bridge.search.limits import OutOfWork, WorkBudget
from bridge.search.sat.arena import winning_arena
from bridge.search.sat.listed_game import all_seeing_loop
from bridge.search.sat.refutation import Refuted
from bridge.search.sat.sizes import SizeSearch
from bridge.tools.engines.task import Task


def all_seeing_task(components: Components, system: System) -> Task:
    """Its controllable events are all observable, so its supremal normal supervisor is the best there is."""
    together = components.alphabet.together
    return Task("the all-seeing agent", system.automaton, together.controllable, together.observable, True)


class SatSearch:
    def __init__(self, incumbent: Incumbent, is_whole: bool) -> None:
        self._incumbent = incumbent
        self._sizes: SizeSearch | None = None
        rules = incumbent.rules
        obstacles = {
            "the plant is too large": not is_whole,
            f"there are over {limits.SAT_SENSORS} sensors": len(rules.sensors) > limits.SAT_SENSORS,
            f"there are over {limits.SAT_COMMANDS:,} commands": rules.commands.count > limits.SAT_COMMANDS,
        }
        self.obstacle = next((text for text, applies in obstacles.items() if applies), None)
        """Why the system cannot be built with every command, if it cannot."""
        self.limit: LimitError | OutOfWork | None = None
        """What ended the search for a first solution, if anything did."""
        self.most_work = math.inf
        """What the stage has left."""

    @property
    def has_run(self) -> bool:
        return self._sizes is not None

    @property
    def is_promising(self) -> bool:
        """Whether the SAT search is likely to get its turn and to finish building its system."""
        return self._is_worthwhile and self._incumbent.rules.commands.are_listable

    @property
    def _is_worthwhile(self) -> bool:
        incumbent, commands = self._incumbent, self._incumbent.rules.commands
        is_cheap = commands.count <= limits.PLAIN_COMMANDS or not incumbent.keeps_nearly_all
        return not self.obstacle and (incumbent.best is None or (commands.are_listable and is_cheap))

    @property
    def has_proved_best(self) -> bool:
        return self._sizes is not None and self._sizes.has_proved_best

    def report(self) -> Search:
        return {"ruled_out": [], "unsettled": []} if self._sizes is None else self._sizes.report()

    def bound(self) -> Generator[None]:
        """Solve the all-seeing agent's game with every command listed. Raises AllSeeingAgentLoses."""
        if self._is_worthwhile and not self.has_run:
            try:
                self._system = self._composed()
                self._sizes, self.limit = self._size_search(self._system), None
            except (StateLimitError, OutOfWork) as limit:
                self.limit = limit.with_traceback(None)
        yield None

    def early_bound(self) -> Generator[None]:
        """The same, if it is quick."""
        self.most_work = min(self.most_work, limits.EARLY_BOUND_WORK * self._incumbent.settings.effort)
        if self._incumbent.rules.commands.count <= limits.PLAIN_COMMANDS:
            yield from self.bound()

    def candidates(self) -> Generator[Candidate | None]:
        """Raises AllSeeingAgentLoses and AgentsLose."""
        yield from self.bound()
        if self._sizes is None:
            return
        try:
            with closing(self._sizes.pairs()) as pairs:
                for pair in pairs:
                    yield None if pair is None else self._candidate(pair)
            self.limit = self._sizes.limit
        except StateLimitError as limit:
            self.limit = limit.with_traceback(None)
        except Refuted as refuted:
            raise AgentsLose(self._system, refuted) from None

    def _candidate(self, pair: Pair) -> Candidate:
        rules = self._incumbent.rules
        cover = cover_of(pair, rules, rules.components.alphabet)
        return Candidate(cover, "a cover from the SAT solver", menu="every", patience=10)

    def _composed(self) -> System:
        """P, if the stage has enough work left to build it."""
        meter = self._incumbent.meter
        if limits.COSTS["listed command"] * self._incumbent.rules.commands.count > self.most_work:
            raise OutOfWork
        meter.charge("listed command", self._incumbent.rules.commands.count)
        limit, share = meter.budget.max_states, limits.SAT_STATES / DEFAULT_MAX_STATES
        most_states = min(limit, int(max(limit, DEFAULT_MAX_STATES) * share))
        budget = WorkBudget(None, most_states, meter.budget.progress, work=self.most_work, clock=meter.budget)
        try:
            system = search_plant(self._incumbent.rules.components, budget)
        except OutOfWork:
            meter.spent += self.most_work
            raise
        meter.charge("system state", system.automaton.size)
        meter.charge("system transition", system.automaton.transition_count)
        return system

    def _size_search(self, system: System) -> SizeSearch:
        incumbent = self._incumbent
        winning = all_seeing_loop(incumbent.rules, system, incumbent.ordinary.allowed, incumbent.meter)
        if winning is None:
            raise AllSeeingAgentLoses(system)
        arena, game = winning_arena(incumbent.rules, system, winning, incumbent.meter.budget)
        incumbent.bound &= arena.enabling.keys()
        return SizeSearch(incumbent, arena, game)
