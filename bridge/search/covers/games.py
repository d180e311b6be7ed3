"""The games of one search, each built when a stage first asks for it, and the covers that they give."""

import logging
from collections.abc import Hashable, Iterator
from functools import cached_property
from itertools import product
from typing import NamedTuple, TypeAlias
from weakref import WeakKeyDictionary

from bridge.common.errors import StateLimitError
from bridge.problem.components.beliefs import Beliefs
from bridge.problem.components.explanations import LawfulPlant
from bridge.search import limits
from bridge.search.covers.coordinated import CoordinatorPlanner
from bridge.search.covers.cover import Cover
from bridge.search.covers.nearby import events_near_secret
from bridge.search.covers.plan import Tactic
from bridge.search.covers.planning import Planner
from bridge.search.covers.steering import steered_plans
from bridge.search.findings import CoverGameLost
from bridge.search.game.board import Region
from bridge.search.game.coordinator import CoordinatorGame
from bridge.search.game.cover_game import Form, cover_game
from bridge.search.game.outlooks import Outlooks
from bridge.search.game.rules import Action, Means
from bridge.search.incumbent import Candidate, Incumbent
from bridge.search.limits import OutOfWork

_log = logging.getLogger("desbridge.search")

AnyPlanner: TypeAlias = Planner | CoordinatorPlanner
Steps: TypeAlias = frozenset[tuple[int, int]]
"""States of the watched plant, each with an event."""

_MILDEST_FIRST: tuple[tuple[Action, ...], ...] = (
    ("replace",),
    ("mask",),
    ("delete",),
    ("replace", "mask"),
    ("replace", "delete"),
    ("replace", "mask", "delete"),
    ("replace", "insert", "delete"),
    ("replace", "mask", "insert", "delete"),
)


class Variant(NamedTuple):
    """Which game is played."""

    means: Means
    form: Form = "deaf"
    explanations: Steps | None = None
    """If given, the intruder is played as one who knows that the plant takes no other steps."""
    doubt: int = 0
    """If it is not 0, the coordinator's game is played in place of the cover game, with this much doubt."""

    def __str__(self) -> str:
        actions, events = self.means
        where = "" if events < 0 else f" on {events.bit_count()} events"
        wiser = "" if self.explanations is None else " against a wiser intruder"
        name = f"coordinator's game (doubt {self.doubt})" if self.doubt else f"{self.form} game"
        return f"the {name} with {', '.join(sorted(actions)) or 'the truth'}{where}{wiser}"


class Games:
    def __init__(self, incumbent: Incumbent, *, may_prove: bool) -> None:
        self.incumbent, self.rules, self._may_prove = incumbent, incumbent.rules, may_prove
        self.planners: dict[Variant, AnyPlanner | None] = {}
        """None stands for a game that is lost or too large."""
        self.origins: WeakKeyDictionary[Cover, tuple[Variant, Tactic]] = WeakKeyDictionary()
        self.limit: StateLimitError | OutOfWork | None = None
        """What kept a game from being built, if anything did."""
        self.lost: set[Variant] = set()
        self.coordinator_loses = False
        """Whether the coordinator's game was lost with no bound on the doubt."""
        self.most_work = float("inf")
        """What the current stage has left."""
        self._kept: dict[Hashable, int] = {}
        """How many transitions each strategy has kept. Games with more powers often give the same again."""
        self._outlooks: dict[Means, Outlooks] = {}
        self._cut: set[Variant] = set()
        """The coordinator's games that would be larger with more doubt."""
        self._intruders: dict[tuple[bool, Steps | None], Beliefs] = {}

    @cached_property
    def ladder(self) -> list[Means]:
        """Growing parts of the problem's powers. A solution with fewer powers is still a solution."""
        rules, (actions, _) = self.rules, self.rules.all_means
        touched = sum(
            (own or bits > 0) << at
            for at, (own, bits) in enumerate(zip(rules.editable, rules.sensor_of, strict=True))
        )
        nearby = [events_near_secret(rules, radius) & touched for radius in limits.RADII]
        few = [events for events in nearby if 0 < 2 * events.bit_count() <= touched.bit_count()]
        # Deleting alone makes the smallest game, and costs nothing where it does not blind the supervisor.
        order = sorted(_MILDEST_FIRST, key=lambda each: not (rules.receives_truth and each == ("delete",)))
        ladder = [Means(actions.intersection(each), events) for events in (*few, -1) for each in order]
        return [means for means in dict.fromkeys(ladder) if means.actions]

    def coordinator_variants(self) -> Iterator[Variant]:
        """The coordinator's games, with more and more doubt for as long as the last one could be built.

        Its choices multiply with the events that may be falsified, so those near the secret come first.
        """
        widest = {means.events: means for means in self.ladder}
        for doubt, means in product(range(1, limits.MOST_DOUBT + 1), widest.values()):
            variant = self.first_variant(means)._replace(doubt=doubt)
            if doubt == 1 or variant._replace(doubt=doubt - 1) in self._cut:
                yield variant

    def first_variant(self, means: Means) -> Variant:
        """An intruder who knows the solution knows at least what the ordinary supervisor forbids."""
        return Variant(means, "deaf", self.ordinary_explanations if "solution" in self.rules.knows else None)

    @cached_property
    def ordinary_explanations(self) -> Steps | None:
        """The steps of the ordinary supervisor, unless it forbids nothing."""
        ordinary, moves = self.incumbent.ordinary, self.rules.plant.moves
        return (
            None
            if len(ordinary.steps) == sum(len(moves(state)) for state in ordinary.states)
            else ordinary.steps
        )

    def planner(self, variant: Variant) -> AnyPlanner | None:
        """Raises CoverGameLost if the game with every power is lost."""
        if variant not in self.planners:
            self.planners[variant] = None
            try:
                self.planners[variant] = self._coordinated(variant) if variant.doubt else self._built(variant)
            except (OutOfWork, StateLimitError) as limit:
                self.limit = limit.with_traceback(None)
                _log.debug("  %s is too large", variant)
        return self.planners[variant]

    def affordable(self, variant: Variant, work_per_edge: int) -> AnyPlanner | None:
        """For a step that cannot be stopped half-way: the planner, if the stage has enough work left."""
        planner = self.planner(variant)
        return planner if planner and work_per_edge * len(planner.board.edge_turns) < self.most_work else None

    def candidates(
        self, variant: Variant, tactic: Tactic, *, polishing: bool = False
    ) -> Iterator[Candidate | None]:
        """The tactic's cover, and steered ones if that keeps too little.

        When `polishing`, a tie is enough.
        """
        incumbent, planner = self.incumbent, self.affordable(variant, 2)
        needed = incumbent.kept + (not polishing)
        incumbent.meter.budget.report("trying covers")
        plan = planner.plan(tactic) if planner is not None and planner.most >= needed else None
        if planner is None or plan is None or (most := len(planner.board.kept(plan.usable))) < needed:
            yield None
            return
        plans, description = steered_plans(planner.board, plan, incumbent.meter), f"{variant}, {tactic}"
        patience = 1.0
        while plan is not None:
            if (signature := planner.signature(plan)) not in self._kept:
                cover = planner.cover(plan)
                self.origins[cover] = (variant, tactic)
                yield Candidate(cover, description, most, patience=patience)
                self._kept[signature] = len(incumbent.last_kept)
            if incumbent.best is not None and not self._kept[signature]:
                patience = limits.STEERING_SHARE
            is_enough = incumbent.kept >= most and (not polishing or self._kept[signature] >= most)
            plan, description = None if is_enough else next(plans, None), f"{variant}, {tactic}, steered"

    def _built(self, variant: Variant) -> AnyPlanner | None:
        incumbent, rules, meter = self.incumbent, self.rules, self.incumbent.meter
        means, form, explanations, _ = variant
        is_whole = means == rules.all_means and explanations is None
        work = limits.GAME_WORK * (0.5 if incumbent.keeps_nearly_all else 4)
        if is_whole and incumbent.best is None and form == "deaf":
            work = limits.PROOF_WORK
        meter.allow(min(work * incumbent.settings.effort, self.most_work))
        game = cover_game(
            incumbent.ordinary, self._intruder(form == "deaf", explanations), means, form, meter
        )
        winning = None
        if game is not None:
            owed = game.board.owed_turns(rules.prompt, incumbent.ordinary.allowed)
            winning = Region(game.board, meter, owed=owed).winning()
            _log.debug("  %s has %d positions, won: %s", variant, len(game.beliefs), winning is not None)
        if game is None or winning is None:
            # Where the system can be built with every command, that proof gives the plainer story.
            is_plainer = (
                form == "listening" and rules.commands.count <= limits.PLAIN_COMMANDS and not rules.prompt
            )
            self.lost.add(variant)
            if is_whole and self._may_prove and not (is_plainer and len(rules.sensors) <= limits.SAT_SENSORS):
                raise CoverGameLost(incumbent.ordinary, game, form == "listening")
            return None
        if is_whole:
            incumbent.bound &= game.board.kept_transitions(winning)
        return Planner(incumbent.ordinary, game, winning, meter)

    def _coordinated(self, variant: Variant) -> CoordinatorPlanner | None:
        incumbent, means, meter = self.incumbent, variant.means, self.incumbent.meter
        work: float = limits.COORDINATOR_WORK if incumbent.best is None else limits.COORDINATOR_MORE_WORK
        work = min(work * incumbent.settings.effort, self.most_work)
        if incumbent.best is not None and limits.COORDINATOR_STEP_WORK * len(incumbent.ordinary.steps) > work:
            raise OutOfWork
        meter.allow(work)
        if means not in self._outlooks:
            intruder = self._intruder(False, variant.explanations)
            self._outlooks[means] = Outlooks(incumbent.ordinary, intruder, means, meter)
        game = CoordinatorGame(self._outlooks[means], variant.doubt, meter)
        planner = CoordinatorPlanner(game, meter)
        _log.debug("  %s has %d positions, won: %s", variant, game.board.size, planner.most >= 0)
        if game.is_cut:
            self._cut.add(variant)
        elif planner.most < 0 and means == self.rules.all_means:
            self.coordinator_loses = True
        return planner if planner.most >= 0 else None

    def _intruder(self, is_deaf: bool, explanations: Steps | None) -> Beliefs:
        components, plant = self.rules.components, self.rules.plant
        if explanations is None:
            return components.beliefs(weak=is_deaf)
        if (is_deaf, explanations) not in self._intruders:
            self._intruders[is_deaf, explanations] = Beliefs(
                components.problem,
                plant.view,
                components.budget,
                weak=is_deaf,
                plant=LawfulPlant(plant, explanations),
            )
        return self._intruders[is_deaf, explanations]
