"""Covers from the SAT solver, for a system that is small enough to build with all its commands."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

from bridge.automata import DEFAULT_MAX_STATES
from bridge.problem.components import Components, System, search_plant
from bridge.problem.results.result import Search
from bridge.search.covers.automata import cover_of
from bridge.search.incumbent import Incumbent
from bridge.search.no_solution import AgentsLose, AllSeeingAgentLoses
from bridge.search.sat.arena import Arena, winning_arena
from bridge.search.sat.multitasking import demand_flags, multitasking_supremal
from bridge.search.sat.refutation import Refuted
from bridge.search.sat.sizes import SizeSearch
from bridge.search.settings import SearchSettings
from bridge.tools.engines.task import Task

_UNITS_PER_STATE = 25
_FEW_EDITABLE = 8
# A state of P takes about a kilobyte on its way to W.
_SHARE_OF_STATE_LIMIT = 4


def all_seeing_task(components: Components, system: System) -> Task:
    """Its controllable events are all observable, so its supremal normal supervisor is the best there is."""
    together = components.alphabet.together
    return Task("the all-seeing agent", system.automaton, together.controllable, together.observable, True)


class SatSearch:
    def __init__(self, incumbent: Incumbent, settings: SearchSettings, most_states: int | None) -> None:
        """Raises StateLimitError if P is too large, and AllSeeingAgentLoses."""
        self._incumbent = incumbent
        components, meter = incumbent.components, incumbent.meter
        limit = meter.budget.max_states
        if most_states is None:
            most_states = max(
                limit // _SHARE_OF_STATE_LIMIT, min(limit, DEFAULT_MAX_STATES // _SHARE_OF_STATE_LIMIT)
            )
        else:
            # Each editable event is a transition from most states.
            most_states = most_states * _FEW_EDITABLE // max(len(components.problem.editable), _FEW_EDITABLE)
        budget = replace(meter.budget, max_states=min(limit, most_states))
        self.system = system = search_plant(components, budget)
        meter.spent += _UNITS_PER_STATE * system.automaton.size
        demands, always = demand_flags(components, system.plant_states), incumbent.powers.always_count
        winning = multitasking_supremal(
            all_seeing_task(components, system), demands[:always], demands[always:], meter.budget
        )
        if winning.closed_loop.is_empty:
            raise AllSeeingAgentLoses(system)
        self.arena: Arena = winning_arena(system, winning, components, meter.budget)
        incumbent.bound &= self.arena.enabling.keys()
        self._sizes = SizeSearch(components, self.arena, settings, meter)

    @property
    def ending(self) -> str | None:
        return self._sizes.ending

    def report(self) -> Search:
        return self._sizes.report()

    def attempts(self, work: float) -> Iterator[None]:
        """Yields after the first cover and after the best. Raises SearchEnded or AgentsLose."""
        incumbent = self._incumbent
        try:
            with closing(self._sizes.pairs(work)) as pairs:
                for pair in pairs:
                    cover = cover_of(pair, incumbent.powers, incumbent.components.alphabet)
                    incumbent.try_menu(cover, "every", float("inf"))
                    yield
        except Refuted as refuted:
            raise AgentsLose(self.system, refuted) from None
