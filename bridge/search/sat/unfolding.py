"""Can agents with unlimited memory get through the next few events from one state of W?

Each agent's memory is all that it has seen since that state, so every strategy of every size is among the
models. They start out knowing the state, and count as having won at the horizon. Both only help them, so a
"no" is a proof that no solution ever comes to that state. Until the horizon, the marked states and each
goal of `[keep]` have to stay within reach, and a command has to be sent where `keep.prompt` demands one.
"""

from collections.abc import Sequence
from typing import NamedTuple

from bridge.search.sat.agents import LabelConstraint
from bridge.search.sat.arena import REFUSED, Arena
from bridge.search.sat.formula import Formula


class _Node(NamedTuple):
    state: int
    histories: tuple[int, ...]
    events_left: int


class Unfolding:
    def __init__(self, formula: Formula, arena: Arena, constraints: Sequence[LabelConstraint]) -> None:
        self._formula, self._arena = formula, arena
        self._owners = {label: place for place, each in enumerate(constraints) for label in each.controls}
        self._seen = [frozenset(each.sees) for each in constraints]
        # Only these bring the horizon nearer. Any cycle that somebody sees has one, so the nodes are finite.
        self._counted = frozenset().union(*self._seen).intersection(arena.plant_events)
        self._goals = (arena.marked, *arena.always)
        self._histories: dict[tuple[int, int], int] = {}
        self._decisions: dict[tuple[int, int], int] = {}
        self._reached: dict[_Node, int] = {}
        self._moves: dict[_Node, list[tuple[int, _Node]]] = {}

    def is_survivable(self, state: int, horizon: int) -> bool:
        formula = self._formula
        root = _Node(state, (0,) * len(self._seen), horizon)
        formula.add([self._reach(root)])
        while formula.solve():
            known = len(self._moves)
            sources = self._walk(root)
            if len(self._moves) > known:
                continue
            trapped = [node for goal in self._goals for node in self._cut_off(sources, goal)]
            if not trapped:
                return True
            self._forbid_trap(trapped[-1])
        return False

    def _cut_off(self, sources: dict[_Node, list[_Node]], goal: Sequence[bool]) -> list[_Node]:
        """The nodes of the model's closed loop that reach neither this goal nor the horizon."""
        alive = [node for node in sources if goal[node.state] or not node.events_left]
        seen = set(alive)
        for node in alive:
            alive += (fresh := set(sources[node]) - seen)
            seen |= fresh
        return [node for node in sources if node not in seen]

    def _reach(self, node: _Node) -> int:
        if node not in self._reached:
            self._reached[node] = self._formula.variable()
        return self._reached[node]

    def _walk(self, root: _Node) -> dict[_Node, list[_Node]]:
        """The model's closed loop, as each node's predecessors. New nodes get their clauses on the way."""
        sources: dict[_Node, list[_Node]] = {root: []}
        pending = [root]
        for node in pending:
            is_new = node not in self._moves
            if is_new:
                self._expand(node)
            following = self._enabled(node)
            if is_new and not following:
                # The model has no opinion here yet. Guessing on saves a round of solving for each step.
                following = [successor for _, successor in self._moves[node][:1]]
            for successor in following:
                if successor not in sources:
                    sources[successor] = []
                    pending.append(successor)
                sources[successor].append(node)
            self._formula.meter.charge("ranked state")
            self._formula.meter.check()
        return sources

    def _enabled(self, node: _Node) -> list[_Node]:
        return [successor for enabled, successor in self._moves[node] if self._formula.holds(enabled)]

    def _expand(self, node: _Node) -> None:
        formula, reached = self._formula, self._reach(node)
        moves = self._moves[node] = []
        if not node.events_left:
            return
        sending: list[int] = []
        for label, target in self._arena.moves[node.state]:
            enabled = formula.true
            if label in self._owners:
                decision = (node.histories[self._owners[label]], label)
                if decision not in self._decisions:
                    self._decisions[decision] = formula.variable()
                enabled = self._decisions[decision]
            if target == REFUSED:
                formula.add([-reached, -enabled])
                continue
            histories = tuple(
                self._histories.setdefault((history, label), len(self._histories) + 1)
                if label in seen
                else history
                for history, seen in zip(node.histories, self._seen, strict=True)
            )
            successor = _Node(target, histories, node.events_left - (label in self._counted))
            formula.add([-reached, -enabled, self._reach(successor)])
            moves.append((enabled, successor))
            sending += [enabled] * (label in self._arena.commands)
        if node.state in self._arena.must_send:
            formula.add([-reached, *sending])
        if not all(goal[node.state] for goal in self._goals):
            formula.add([-reached, *(enabled for enabled, _ in moves)])

    def _forbid_trap(self, entry: _Node) -> None:
        """Whoever reaches this node has to enable something more in its future."""
        future, seen = [entry], {entry}
        for node in future:
            for successor in self._enabled(node):
                if successor not in seen:
                    seen.add(successor)
                    future.append(successor)
        holds = self._formula.holds
        disabled = {enabled for node in future for enabled, _ in self._moves[node] if not holds(enabled)}
        self._formula.add([-self._reach(entry), *sorted(disabled)])
