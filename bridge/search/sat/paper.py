"""Step 6 as in the paper: M‖E stays inside ME and can reach a marked state. The supervisor is not asked."""

from collections.abc import Generator, Iterator

from bridge.automata import Budget, explore, minimize
from bridge.common.errors import LimitError
from bridge.problem.components import Components
from bridge.problem.results.result import Search
from bridge.search import limits
from bridge.search.covers.cover import Pair
from bridge.search.limits import Meter, OutOfWork
from bridge.search.sat.agents import Agent, LabelConstraint, Team
from bridge.search.sat.arena import Arena, SupervisedPlant
from bridge.search.sat.exploration import Exploration
from bridge.search.sat.formula import Formula
from bridge.search.sat.invariant import Invariant
from bridge.search.sat.pair import pair_from, within_its_powers
from bridge.search.sat.ranking import Ranking
from bridge.search.settings import SearchSettings


class PaperMethod:
    def __init__(
        self,
        components: Components,
        plant: Arena,
        ensemble: SupervisedPlant | None,
        settings: SearchSettings,
        budget: Budget,
    ) -> None:
        """`plant` is P. A path through a bad state is not counted, since Step 9 would cut it."""
        self._alphabet, self._plant, self._ensemble = components.alphabet, plant, ensemble
        self._components = components
        self._settings, self._meter = settings, Meter(budget)
        self._tried: list[list[int]] = []
        self._pair_count = 0
        self._behaviours: set[tuple[bytes, ...]] = set()

    def pairs(self) -> Generator[Pair]:
        ensemble = self._ensemble
        if ensemble is None or not ensemble.reaches_marked(self._meter.budget):
            raise LimitError("Step 5 found no ME that is safe and reaches a marked state; use --method joint")
        max_size, effort = self._settings.max_size or limits.PAPER_SIZE, self._settings.effort
        for size in range(1, max_size + 1):
            self._tried.append([size, size])
            self._meter.allow(limits.PAPER_WORK * effort)
            last = self._pair_count + max(1, limits.PAPER_PAIRS * effort)
            with Formula(self._meter) as formula:
                try:
                    for pair in self._decompositions(formula, ensemble, size):
                        self._pair_count += 1
                        yield within_its_powers(pair, self._components)
                        if self._pair_count >= last:
                            break
                except OutOfWork:
                    pass
        found = (
            f"none of {self._pair_count} decompositions left a supervisor" if self._pair_count
            else "no decomposition was found"
        )  # fmt: skip
        raise LimitError(
            f"{found} with k = l ≤ {max_size}; raise --max-size or --effort, or use --method joint"
        )

    def report(self) -> Search:
        # Nothing is ruled out: a solution need not lie inside ME.
        return {"ruled_out": [], "unsettled": self._tried, "candidates": self._pair_count}

    def _is_new(self, loop: Exploration) -> bool:
        """Pairs that differ only in how they remember give the same Step 9."""
        budget, plant_events = self._meter.budget, self._plant.events
        behaviour = explore(
            "a candidate's closed loop", plant_events, loop.nodes[0], loop.successors, budget=budget
        ).automaton
        smallest = minimize(behaviour, budget=budget)
        self._meter.charge("behaviour state", behaviour.size)
        known = len(self._behaviours)
        self._behaviours.add(
            (smallest.sources.tobytes(), smallest.labels.tobytes(), smallest.targets.tobytes())
        )
        return len(self._behaviours) > known

    def _decompositions(self, formula: Formula, ensemble: SupervisedPlant, size: int) -> Iterator[Pair]:
        alphabet, plant, meter = self._alphabet, self._plant, self._meter
        constraints = (
            LabelConstraint.of(alphabet.mask, alphabet),
            LabelConstraint.of(alphabet.edit, alphabet),
        )
        team = Team(formula, [Agent(formula, each, size) for each in constraints])  # Constraints 1 to 10
        inclusion = Invariant(team, ensemble, formula.true)  # Constraints 11 to 14
        reaching = Ranking(team, plant, plant.to_marked, plant.marked.__getitem__)  # in place of 15 to 18
        start = plant.initial * team.size
        for slack in limits.PAPER_SLACKS:
            while formula.solve([reaching.near(start, slack)]):
                meter.budget.report(f"Step 6: k = l = {size}, pair {self._pair_count + 1}")
                strategy = team.strategy()
                inside = Exploration(ensemble, strategy, meter)
                if inside.fault is not None:
                    inclusion.learn(inside)
                    reaching.learn(strategy, [start], slack)
                    continue
                loop = Exploration(plant, strategy, meter)
                if not any(plant.marked[node // team.size] for node in loop.nodes):
                    reaching.learn(strategy, [start], slack)
                    continue
                uses = loop.uses(loop.nodes)
                if self._is_new(loop):
                    yield pair_from(strategy, uses + inside.uses(inside.nodes), alphabet)
                # Step 9 failed. This excludes every pair that does the same in P, with the same memory.
                formula.add(team.otherwise(strategy, uses))
