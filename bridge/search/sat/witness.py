"""One formula for M, E and a small S together. That S only witnesses that Step 9 will succeed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bridge.problem.components.plant import PlantTransition
from bridge.search.limits import DETOUR
from bridge.search.sat.agents import Agent, LabelConstraint, Team
from bridge.search.sat.arena import REFUSED, Arena
from bridge.search.sat.exploration import Exploration
from bridge.search.sat.formula import Formula
from bridge.search.sat.invariant import Invariant
from bridge.search.sat.ranking import Ranking


class Sizes(NamedTuple):
    """The paper's k and l, and n for the witness."""

    mask: int
    edit: int
    supervisor: int

    def within(self, other: "Sizes") -> bool:
        return all(own <= bound for own, bound in zip(self, other, strict=True))


@dataclass(frozen=True)
class Question:
    """What kind of team is wanted."""

    slack: int | None
    """Look only where a marked state is always this near to its distance in the arena. With None, each
    livelock is cut off by a clause of its own: often slower, but no solution is missed."""
    keeping: Sequence[PlantTransition] = ()
    """The plant must be able to do all of these,"""
    one_of: tuple[PlantTransition, ...] = ()
    """and one of these."""


class WitnessSearch:
    """Counterexample-guided: solve, explore the candidate's closed loop, add the clauses that it breaks."""

    def __init__(
        self, formula: Formula, arena: Arena, constraints: Sequence[LabelConstraint], sizes: Sizes
    ) -> None:
        self.formula, self.arena, self.sizes = formula, arena, sizes
        self.team = Team(formula, [Agent(formula, *agent) for agent in zip(constraints, sizes, strict=True)])
        self._safety = Invariant(self.team, arena, formula.true)
        self._finishing = Ranking(self.team, arena, arena.to_marked, arena.marked.__getitem__)
        self._slack_guards = {0: formula.variable()}
        self._gain_guards: dict[tuple[PlantTransition, ...], int] = {}
        self._ranked: set[tuple[int, int]] = set()
        self._performing: dict[PlantTransition, Ranking] = {}
        self._reaching: dict[int, Ranking] = {}
        self.is_ruled_out = False
        """Whether it is proved that no solution has these sizes."""

    def find(self, question: Question) -> Exploration | None:
        """The closed loop of a safe and nonblocking team, or None if there is none of the kind asked for."""
        formula, start = self.formula, self.arena.initial * self.team.size
        assumptions = self._assumptions(question)
        while formula.solve(assumptions):
            walk = Exploration(self.arena, self.team.strategy(), formula.meter, self.arena)
            formula.meter.charge("witness")
            formula.meter.charge("ranked state", len(walk.nodes))
            blocking = [] if walk.fault is not None else walk.blocking(self.arena.marked)
            if walk.fault is not None or blocking:
                self._learn_to_finish(walk, blocking, question.slack)
            elif lost_way := next(filter(None, map(walk.blocking, self.arena.always)), None):
                self._learn_to_finish(walk, lost_way, None)
            elif missed := [at for at, flags in enumerate(self.arena.reach) if not walk.meets(flags)]:
                self._learn_to_reach(walk, missed[0], question.slack)
            elif question.one_of and walk.performed.isdisjoint(question.one_of):
                for ranking in map(self._ranking_for, question.one_of):
                    if formula.holds(ranking.near(start, DETOUR)):
                        ranking.learn(walk.strategy, [start], DETOUR)
            elif lost := [each for each in question.keeping if each not in walk.performed]:
                ranking = self._ranking_for(lost[0])
                ranking.learn(walk.strategy, [start], DETOUR)
                if ranking.near(start, DETOUR) not in assumptions:
                    assumptions.append(ranking.near(start, DETOUR))
            else:
                return walk
        self.is_ruled_out = self.is_ruled_out or not formula.blamed()
        return None

    def exclude(self, walk: Exploration) -> None:
        """Forbid the teams that have this closed loop."""
        self.formula.add(self.team.otherwise(walk.strategy, walk.uses(walk.nodes)))

    def _assumptions(self, question: Question) -> list[int]:
        formula, start = self.formula, self.arena.initial * self.team.size
        assumptions = []
        if question.slack is not None:
            assumptions.append(self._slack_guards.setdefault(question.slack, formula.variable()))
        if question.one_of:
            if question.one_of not in self._gain_guards:
                guard = self._gain_guards[question.one_of] = formula.variable()
                formula.add(
                    [-guard, *(self._ranking_for(each).near(start, DETOUR) for each in question.one_of)]
                )
            assumptions.append(self._gain_guards[question.one_of])
        return assumptions

    def _learn_to_finish(self, walk: Exploration, blocking: list[int], slack: int | None) -> None:
        team, formula, safety = self.team, self.formula, self._safety
        for node in safety.learn(walk):
            state, memory = divmod(node, team.size)
            if state in self.arena.must_send:
                commands = [label for label, _ in self.arena.moves[state] if label in self.arena.commands]
                formula.add([-safety.reached(node), *(team.enabled(memory, label) for label in commands)])
            if not self.arena.marked[state]:
                moves = [label for label, target in self.arena.moves[state] if target != REFUSED]
                nearer = [label for label, _, _ in self._finishing.options(state, 0)]
                # No deadlock; and with no slack at all, a lower rank is just an enabled step nearer.
                for guard, labels in ((formula.true, moves), (self._slack_guards[0], nearer)):
                    enabled = [team.enabled(memory, label) for label in labels]
                    if formula.true not in enabled:
                        formula.add([-guard, -safety.reached(node), *enabled])
        if not blocking:
            return
        # The last blocking node lies deepest in its trap, so its future is small and the clause short.
        trap = walk.future(blocking[-1])
        trap = walk.future(trap[-1])
        if all(map(safety.is_expanded, walk.nodes)):
            escapes = team.otherwise(walk.strategy, walk.uses(trap, with_refused=False))
            trapped = formula.variable()
            formula.add([-trapped, *escapes])
            for node in trap:
                formula.add([-safety.reached(node), trapped])
        else:
            safety.exclude(walk, trap[0], trap)
        if slack:
            for node in blocking:
                if (node, slack) not in self._ranked:
                    self._ranked.add((node, slack))
                    ranked = self._finishing.near(node, slack)
                    formula.add([-self._slack_guards[slack], -safety.reached(node), ranked])
            self._finishing.learn(walk.strategy, blocking, slack)

    def _ranking_for(self, transition: PlantTransition) -> Ranking:
        if transition not in self._performing:
            # No agent can disable an event of the plant, so to reach a state that enables it is enough.
            goals = dict.fromkeys(self.arena.enabling[transition])
            distance = self.arena.distances_to(goals)
            self.formula.meter.charge("list entry", 3 * len(distance))
            self._performing[transition] = Ranking(self.team, self.arena, distance, goals.__contains__)
        return self._performing[transition]

    def _learn_to_reach(self, walk: Exploration, demand: int, slack: int | None) -> None:
        team, start = self.team, self.arena.initial * self.team.size
        self.exclude(walk)
        if slack is not None:
            if demand not in self._reaching:
                fits = self.arena.reach[demand]
                distance = self.arena.distances_to(state for state, flag in enumerate(fits) if flag)
                self._reaching[demand] = Ranking(team, self.arena, distance, fits.__getitem__)
            ranking = self._reaching[demand]
            team.formula.add([-self._slack_guards[slack], ranking.near(start, slack + DETOUR)])
            ranking.learn(walk.strategy, [start], slack + DETOUR)
