"""One formula for M, E and a small S together. That S only witnesses that Step 9 will succeed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bridge.decompose.agents import Agent, Senses, Strategy, Team
from bridge.decompose.arena import REFUSED, Arena, Enclosure, PlantTransition
from bridge.decompose.formula import Formula
from bridge.decompose.invariant import Invariant
from bridge.decompose.promise import Promise
from bridge.decompose.rehearsal import Rehearsal
from bridge.decompose.walk import Walk

DETOUR = 2
"""How many plant events later than the all-seeing agent a team may first do a wanted transition."""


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
    at_most: Sizes | None = None
    inside: Enclosure | None = None


class WitnessSearch:
    """Solve, walk the candidate's closed loop, add the clauses that would have ruled it out, solve again."""

    def __init__(self, formula: Formula, arena: Arena, senses: Sequence[Senses], sizes: Sizes) -> None:
        self.formula, self.arena, self.sizes = formula, arena, sizes
        self.team = Team(formula, [Agent(formula, *agent) for agent in zip(senses, sizes, strict=True)])
        self._safety = Invariant(self.team, arena, formula.true)
        self._finishing = Promise(self.team, arena, arena.to_marked, arena.marked.__getitem__)
        self._slack_guards = {0: formula.variable()}
        self._gain_guards: dict[tuple[PlantTransition, ...], int] = {}
        self._rehearsal = Rehearsal(arena, self._safety)
        self._promised: set[tuple[int, int]] = set()
        self._performing: dict[PlantTransition, Promise] = {}
        self._ensemble: Invariant | None = None
        self.is_ruled_out = False
        """Whether it is proved that no solution has these sizes."""

    def find(self, question: Question) -> Walk | None:
        """The closed loop of a safe and nonblocking team, or None if there is none of the kind asked for."""
        formula, start = self.formula, self.arena.initial * self.team.size
        ensemble = None if question.inside is None else self._inside(question.inside)
        assumptions = self._assumptions(question) + ([] if ensemble is None else [ensemble.guard])
        while formula.solve(assumptions):
            walk = Walk(self.arena, self.team.strategy(), formula.meter, self.arena.marked)
            blocking = [] if walk.fault is not None else walk.blocking(self.arena.marked)
            if walk.fault is not None or blocking:
                self._learn_to_finish(walk, blocking, question.slack)
            elif question.one_of and walk.performed.isdisjoint(question.one_of):
                for promise in map(self._promise_of, question.one_of):
                    if formula.holds(promise.near(start, DETOUR)):
                        promise.learn(walk.strategy, [start], DETOUR)
            elif lost := [each for each in question.keeping if each not in walk.performed]:
                promise = self._promise_of(lost[0])
                promise.learn(walk.strategy, [start], DETOUR)
                if promise.near(start, DETOUR) not in assumptions:
                    assumptions.append(promise.near(start, DETOUR))
            elif ensemble is not None and (escape := self._walk_in(ensemble, walk)).fault is not None:
                ensemble.learn(escape)
            else:
                return walk
        self.is_ruled_out = self.is_ruled_out or not formula.blamed()
        return None

    def _assumptions(self, question: Question) -> list[int]:
        formula, start = self.formula, self.arena.initial * self.team.size
        assumptions = []
        if question.slack is not None:
            assumptions.append(self._slack_guards.setdefault(question.slack, formula.variable()))
        if question.at_most is not None:
            for agent, size in zip(self.team.agents, question.at_most, strict=True):
                assumptions += agent.at_most(size)
        if question.one_of:
            if question.one_of not in self._gain_guards:
                guard = self._gain_guards[question.one_of] = formula.variable()
                formula.add(
                    [-guard, *(self._promise_of(each).near(start, DETOUR) for each in question.one_of)]
                )
            assumptions.append(self._gain_guards[question.one_of])
        return assumptions

    def _learn_to_finish(self, walk: Walk, blocking: list[int], slack: int | None) -> None:
        team, formula, safety = self.team, self.formula, self._safety
        for node in [*self._rehearsal.learn(walk), *safety.learn(walk)]:
            state, memory = divmod(node, team.size)
            if not self.arena.marked[state]:
                moves = [label for label, target in self.arena.moves[state] if target != REFUSED]
                nearer = [label for label, _, _ in self._finishing.options(state, 0)]
                # No deadlock; and with no slack at all, a promise is just an enabled step nearer.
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
                if (node, slack) not in self._promised:
                    self._promised.add((node, slack))
                    promised = self._finishing.near(node, slack)
                    formula.add([-self._slack_guards[slack], -safety.reached(node), promised])
            self._finishing.learn(walk.strategy, blocking, slack)

    def _promise_of(self, transition: PlantTransition) -> Promise:
        if transition not in self._performing:
            # No agent can disable an event of the plant, so to reach a state that enables it is enough.
            goals = dict.fromkeys(self.arena.enabling[transition])
            distance = self.arena.distances_to(goals)
            self.formula.meter.spent += len(distance)
            self._performing[transition] = Promise(self.team, self.arena, distance, goals.__contains__)
        return self._performing[transition]

    def _inside(self, enclosure: Enclosure) -> Invariant:
        if self._ensemble is None:
            pair = Team(self.formula, self.team.agents[:2])
            self._ensemble = Invariant(pair, enclosure, self.formula.variable())
        return self._ensemble

    def _walk_in(self, ensemble: Invariant, walk: Walk) -> Walk:
        return Walk(ensemble.graph, Strategy(walk.strategy.tables[:2]), self.formula.meter)
