"""The best cover so far, and what no solution can exceed."""

from collections.abc import Collection

from bridge.problem.alphabet.commands import command_count
from bridge.problem.components import Components
from bridge.problem.components.plant import PlantTransition
from bridge.search.control.menus import MenuName
from bridge.search.control.supervised_cover import SupervisedCover, Supervisors
from bridge.search.covers.cover import TRUTH, Cover
from bridge.search.covers.ordinary import Ordinary
from bridge.search.covers.powers import Powers
from bridge.search.covers.work import Meter, OutOfWork
from bridge.search.proposal import proposal_of

# Verifying and archiving take about this long, for each state that the supervisor's game has.
_SECONDS_PER_PAIR = 3e-4
_FEW_COMMANDS = 7
_LEAST_WORK = 100_000
_NEARLY_ALL = 0.9


class Incumbent:
    def __init__(
        self, components: Components, powers: Powers, ordinary: Ordinary, max_size: int | None, meter: Meter
    ) -> None:
        self.components, self.powers, self.ordinary, self.meter = components, powers, ordinary, meter
        self._max_size = max_size
        self.supervisors = Supervisors(components, powers, ordinary, meter)
        self.best: SupervisedCover | None = None
        self.bound = ordinary.kept
        """The transitions that an all-seeing agent could keep."""
        self.best_cost = 0.0
        """The work that it took to find the best cover's supervisor."""
        self.found_at = 0.0
        """The work that had been done when the plant last gained a transition."""

    def count(self, transitions: Collection[PlantTransition]) -> int:
        view = self.components.plant.view
        moves = view.moves
        return (
            len(transitions)
            if view.is_deterministic
            else sum(len(moves(state)[label]) for state, label in transitions)
        )

    @property
    def keeps_all(self) -> bool:
        return self.best is not None and self.best.kept >= self.bound

    @property
    def keeps_nearly_all(self) -> bool:
        return self.best is not None and len(self.best.kept) >= _NEARLY_ALL * len(self.bound)

    def try_cover(self, cover: Cover, work: float, *, at_most: int | None = None) -> bool:
        """Try it on each menu. False if one ran out of work. It cannot keep more than `at_most`."""
        names, finished = self.supervisors.menus.names, True
        has_doubts = cover is not TRUTH or not all(self.powers.observable)
        for menu in names:
            if at_most is not None and self.best is not None and len(self.best.kept) >= at_most:
                break
            if menu == "every" and len(names) > 1:
                # This one grows with the commands, and seldom gains where there are many.
                share = min(1, _FEW_COMMANDS / command_count(self.components.problem)) ** 2
                self.try_menu(cover, menu, max(work * share, _LEAST_WORK * (cover is TRUTH)))
            elif menu != "separate" or has_doubts or self.supervisors.menus.quiet:
                finished &= self.try_menu(cover, menu, work)
        return finished

    def try_menu(self, cover: Cover, menu: MenuName, work: float) -> bool:
        self.meter.allow(work)
        before = self.meter.spent
        try:
            found = self.supervisors.find(cover, menu)
        except OutOfWork:
            return False
        if found is not None and found.beats(self.best) and self._fits(found):
            if self.best is None or found.kept_count > self.best.kept_count:
                self.found_at = self.meter.spent
            self.best, self.best_cost = found, self.meter.spent - before
            self.meter.reserve = _SECONDS_PER_PAIR * int(
                found.knowledge.alive[found.knowledge.pair_nodes].sum()
            )
        return True

    def _fits(self, found: SupervisedCover) -> bool:
        if self._max_size is None:
            return True
        pair = proposal_of(found, self.components).pair
        return max(pair.mask.size, pair.edit.size) <= self._max_size
