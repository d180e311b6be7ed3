"""The best solution so far, the upper bound, and the one way in which every proposed cover is judged."""

import logging
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

from bridge.problem.components.beliefs import Beliefs
from bridge.problem.components.explanations import LawfulPlant
from bridge.problem.components.plant import PlantTransition
from bridge.search import limits
from bridge.search.control.insiders import ObservedLoop, leaking_pairs, misleads
from bridge.search.control.knowledge import Knowledge
from bridge.search.control.menus import MenuName
from bridge.search.control.reduction import reduced_cover
from bridge.search.control.rounds import Rounds
from bridge.search.control.supervised_cover import SupervisedCover, supervised, without_leaks
from bridge.search.covers.cover import TRUTH, Cover
from bridge.search.game.ordinary import Ordinary
from bridge.search.limits import Meter, OutOfWork
from bridge.search.proposal import proposal_of
from bridge.search.settings import SearchSettings

_log = logging.getLogger("desbridge.search")


@dataclass(frozen=True, eq=False)
class Candidate:
    """What every stage of the search proposes."""

    cover: Cover
    description: str
    at_most: int | None = None
    """The cover cannot keep more transitions than this."""
    menu: MenuName | None = None
    """The only menu of commands to try. By default each one is tried that might gain something."""
    stage: str = ""
    patience: float = 1
    """A factor on the work that is allowed for the cover's supervisor."""
    is_frankest: bool = False
    """Whether the covers of its size that falsify fewer events have been tried before it."""


class Incumbent:
    """`best` only ever gets better, so it can be taken at any moment, after a limit or Ctrl-C too."""

    def __init__(self, ordinary: Ordinary, settings: SearchSettings, meter: Meter) -> None:
        self.ordinary, self.rules, self.settings, self.meter = (
            ordinary,
            ordinary.observations.rules,
            settings,
            meter,
        )
        self.best: SupervisedCover | None = None
        self.origin = Candidate(TRUTH, "nothing yet")
        """The candidate that the best solution came from."""
        self.bound = ordinary.kept
        """The transitions that an all-seeing agent could keep. No solution keeps any other."""
        self.best_cost = 0.0
        """The work that it took to find the best cover's supervisor."""
        self.gained_at = 0.0
        """The work that had been done when the plant last gained a transition."""
        self.improved_at = 0.0
        """The same for the last improvement by any measure."""
        self.unfinished: list[Candidate] = []
        """The candidates whose supervisor needed more work than they were given."""
        self.was_too_large = False
        """Whether a solution was refused for --max-size."""
        self.was_seen_through = False
        """Whether a solution was refused because an intruder who knows it would learn the secret."""
        self.last_kept: frozenset[PlantTransition] = frozenset()
        """What the last candidate keeps."""
        self._withstood: WeakKeyDictionary[SupervisedCover, int] = WeakKeyDictionary()

    def count(self, transitions: Collection[PlantTransition]) -> int:
        view = self.rules.plant.view
        if view.is_deterministic:
            return len(transitions)
        return sum(len(view.moves(state)[label]) for state, label in transitions)

    @property
    def kept(self) -> int:
        """How many transitions the best solution keeps; -1 if there is none that works when it is
        installed."""
        return -1 if self.best is None or self.best.needs_late_commands else len(self.best.kept)

    @property
    def keeps_all(self) -> bool:
        return self.kept >= len(self.bound)

    @property
    def keeps_nearly_all(self) -> bool:
        return self.kept >= limits.NEARLY_ALL * len(self.bound)

    def judge(self, candidate: Candidate, most_work: float) -> None:
        """Synthesize the cover's supervisor, and keep the two if they are better than the best so far."""
        commands, start = self.rules.commands, self.meter.spent
        work: float = limits.GAME_WORK + limits.TRANSITION_WORK * len(self.bound)
        if self.keeps_nearly_all:
            # A few more transitions are not worth a far larger supervisor.
            work = min(work / 4, limits.RIVAL_WORK + limits.RIVAL_FACTOR * self.best_cost)
        work = min(work * self.settings.effort * candidate.patience, most_work)
        self.last_kept = frozenset()
        for menu in self._menus(candidate):
            if menu == "every" and commands.are_free and candidate.menu is None:
                # This menu grows with the commands, and seldom gains anything where there are many.
                share = min(1, limits.FEW_COMMANDS / max(commands.count, 1)) ** 2
                least = limits.EVERY_COMMAND_WORK * (candidate.cover is TRUTH or self.best is None)
                self._try(candidate, menu, max(work * share, least))
            elif not self._try(candidate, menu, work):
                if candidate.patience >= 1 and candidate not in self.unfinished:
                    self.unfinished.append(candidate)
                if self.best is not None and self.best.menu == menu:
                    return
            elif self.keeps_nearly_all:
                work = min(work, limits.EVERY_COMMAND_WORK + self.meter.spent - start)

    def describe_best(self) -> str:
        assert self.best is not None
        stalls, held_back = self.best.waiting
        return (
            f"keeps {self.best.kept_count:,} of {self.count(self.bound):,} transitions, holds back "
            f"{held_back.bit_count()} events{' and stalls' * stalls}, falsifies {len(self.best.falsified)}"
            f"{', needs late commands' * self.best.needs_late_commands}"
        )

    def states(self, found: SupervisedCover) -> int:
        """The states of the larger of the mask and the edit function, once they are merged."""
        if found.memory == 1:
            return 1
        cover = reduced_cover(found, self.meter.budget)
        return max(len(cover.off), 1 + max((state for state, _ in cover.edit), default=0))

    def withstood(self, found: SupervisedCover) -> int:
        """How many of the two wiser intruders a solution withstands, as far as a short check can tell."""
        if found not in self._withstood:
            meter, limit = self.meter, self.meter.limit
            self._withstood[found] = 0
            meter.allow(limits.INSIDER_WORK * self.settings.effort)
            with suppress(OutOfWork):
                loop = ObservedLoop(found.knowledge, found.nodes, meter)
                self._withstood[found] += self._lawful is None or misleads(loop, self._lawful, meter)
                self._withstood[found] += "solution" in self.rules.knows or not leaking_pairs(loop, meter)
            meter.limit = limit
        return self._withstood[found]

    @cached_property
    def _lawful(self) -> Beliefs | None:
        """The intruder who knows the requirements, if that is another one than the problem's own."""
        plant, problem = self.rules.plant, self.rules.components.problem
        if "requirements" in self.rules.knows or not (problem.requirements or plant.view.has_avoided):
            return None
        return Beliefs(problem, plant.view, self.meter.budget, plant=LawfulPlant(plant))

    def _menus(self, candidate: Candidate) -> Iterator[MenuName]:
        rules, commands = self.rules, self.rules.commands
        if candidate.menu is not None or not (commands.are_free and commands.events):
            yield candidate.menu or "every"
            return
        yield "largest"
        has_doubts = candidate.cover is not TRUTH or not all(rules.observable) or commands.quiet
        for menu in ("separate", "every") if has_doubts else ("every",):
            # Smaller commands hold more back, so they are of use only if they keep more transitions.
            if self.kept >= (len(self.bound) if candidate.at_most is None else candidate.at_most):
                return
            if menu == "separate" or commands.are_listable or self.best is None:
                yield menu

    def _try(self, candidate: Candidate, menu: MenuName, work: float) -> bool:
        """False if the work ran out."""
        meter, start = self.meter, self.meter.spent
        meter.allow(work)
        meter.charge("cover")
        try:
            found = self._supervised(candidate.cover, menu)
        except OutOfWork:
            _log.debug("  %s, %s commands: out of work", candidate.description, menu)
            return False
        cost = meter.spent - start
        if found is not None and len(found.kept) > len(self.last_kept):
            self.last_kept = found.kept
        _log.debug(
            "  %s, %s commands: %s",
            candidate.description,
            menu,
            "no supervisor" if found is None else f"keeps {found.kept_count}",
        )
        if found is not None and self._beats_best(found) and self._fits(found):
            kept, self.best, self.best_cost, self.origin = self.kept, found, cost, candidate
            self.improved_at = meter.spent
            self.gained_at = meter.spent if self.kept > kept else self.gained_at
            meter.reserve = limits.SECONDS_PER_PAIR * int(
                found.knowledge.within(found.knowledge.alive)[0].sum()
            )
        return True

    def _supervised(self, cover: Cover, menu: MenuName) -> SupervisedCover | None:
        meter, rounds = self.meter, Rounds(self.ordinary, cover)
        found = supervised(knowledge := Knowledge(rounds, menu, meter), meter)
        if found is None and knowledge.was_late and self.kept < 0:
            found = supervised(Knowledge(rounds, menu, meter), meter, may_be_late=True)
        if found is None or "solution" not in self.rules.knows or len(found.kept) < self.kept:
            return found
        secured = without_leaks(found, meter)
        self.was_seen_through |= secured is None
        return secured

    def _beats_best(self, found: SupervisedCover) -> bool:
        if self.best is None:
            return True
        for own, other in zip(self.flaws(found), self.flaws(self.best), strict=True):
            if own != other:
                return own < other
        return False

    def flaws(self, found: SupervisedCover) -> Iterator[tuple[int, ...]]:
        """The order of preference, in which less is better. Each is worked out only when it is asked for."""
        yield found.needs_late_commands, -found.kept_count
        stalls, held_back = found.waiting
        yield stalls, held_back.bit_count()
        yield (len(found.falsified),)
        yield (-self.withstood(found),)
        yield self.states(found), *found.intricacy

    def _fits(self, found: SupervisedCover) -> bool:
        if self.settings.max_size is None:
            return True
        pair = proposal_of(found, self.rules.components).pair
        fits = max(pair.mask.size, pair.edit.size) <= self.settings.max_size
        self.was_too_large |= not fits
        return fits
