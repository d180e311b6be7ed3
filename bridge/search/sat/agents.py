"""Unknown agents as SAT variables (Constraints 1 to 10), and what a model makes of them."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import prod
from typing import TypeAlias

from bridge.problem.components import Alphabet, ControlConstraint
from bridge.search.sat.formula import Formula

DISABLED = -1

Table: TypeAlias = list[dict[int, int]]
"""For each memory state of one agent: label -> the next memory state, or DISABLED."""


@dataclass(frozen=True)
class LabelConstraint:
    """A control constraint, in labels."""

    controls: frozenset[int]
    sees: tuple[int, ...]

    @classmethod
    def of(
        cls, constraint: ControlConstraint, alphabet: Alphabet, among: Collection[int] | None = None
    ) -> "LabelConstraint":
        names = alphabet.names
        # `among` may hold the branches of a plant with a choice, which lie past the alphabet.
        labels = [label for label in range(len(names)) if among is None or label in among]
        sees = tuple(label for label in labels if names[label] in constraint.observable)
        return cls(frozenset(label for label in sees if names[label] in constraint.controllable), sees)


class Agent:
    """An automaton of `size` memory states whose transitions are to be found.

    Events that it cannot see are self-loops and get no variable (Constraints 8 and 10), and neither does
    its dump state (1 and 2): `enabled` is false where the paper goes there.
    """

    def __init__(self, formula: Formula, constraint: LabelConstraint, size: int) -> None:
        self.formula, self.constraint, self.size = formula, constraint, size
        self.enabled: list[dict[int, int]] = [{} for _ in range(size)]
        self.goes: list[dict[int, list[int]]] = [{} for _ in range(size)]
        """`goes[memory][label][after]` is the paper's t."""
        for memory in range(size):
            for label in constraint.sees:
                self._add_choice(memory, label)
        self._break_symmetry()

    def _add_choice(self, memory: int, label: int) -> None:
        formula = self.formula
        # Constraints 7 and 9: only the agent's own events can be disabled.
        enabled = formula.variable() if label in self.constraint.controls else formula.true
        choices = [enabled] if self.size == 1 else [formula.variable() for _ in range(self.size)]
        self.enabled[memory][label], self.goes[memory][label] = enabled, choices
        if self.size == 1:
            return
        for first, second in combinations(choices, 2):  # Constraints 3 and 4
            formula.add([-first, -second])
        formula.add([-enabled, *choices])  # Constraints 5 and 6
        if enabled == formula.true:
            formula.prefer([choices[memory]])
        else:
            for choice in choices:
                formula.add([-choice, enabled])

    def _break_symmetry(self) -> None:
        """Memory states are numbered in the order of their first mention, as a breadth-first search would."""
        formula = self.formula
        for state in range(1, self.size - 1):
            mentioned = -formula.true
            for row in self.goes:
                for choices in row.values():
                    formula.add([-choices[state + 1], mentioned])
                    earlier, mentioned = mentioned, formula.variable()
                    formula.add([-mentioned, earlier, choices[state]])

    def table(self) -> Table:
        """The agent in the formula's last model."""
        holds = self.formula.holds
        return [
            {
                label: next((after for after, choice in enumerate(choices) if holds(choice)), DISABLED)
                for label, choices in row.items()
            }
            for row in self.goes
        ]


class Team:
    """Agents side by side. Their memory states are the digits of one number, the team's memory.

    A node is a state of a graph with a memory: `state * team.size + memory`.
    """

    def __init__(self, formula: Formula, agents: Sequence[Agent]) -> None:
        self.formula, self.agents = formula, agents
        self.size = prod(agent.size for agent in agents)
        self.strides = [prod(agent.size for agent in agents[:place]) for place in range(len(agents))]
        self._watchers: dict[int, list[tuple[Agent, int]]] = {}
        self._owners: dict[int, tuple[Agent, int]] = {}
        for agent, stride in zip(agents, self.strides, strict=True):
            for label in agent.constraint.sees:
                self._watchers.setdefault(label, []).append((agent, stride))
            self._owners.update(dict.fromkeys(agent.constraint.controls, (agent, stride)))
        self._halfway: dict[tuple[Callable[[int], int], int, int, int], int] = {}

    def enabled(self, memory: int, label: int) -> int:
        """The literal that says that nobody disables the event."""
        if label not in self._owners:
            return self.formula.true
        agent, stride = self._owners[label]
        return agent.enabled[memory // stride % agent.size][label]

    def follow(
        self, premise: int, label: int, node: int, consequence: Callable[[int], int], done: int = 0
    ) -> None:
        """Add: `premise`, and the event enabled, imply the consequence of the node that it leads to.

        `node` is the target state with the memory before the event. The agents move one after another, with
        a variable in between, which takes k + l + n clauses where moving together takes k·l·n.
        """
        watchers = [
            (agent, stride) for agent, stride in self._watchers.get(label, ())
            if agent.size > 1 or label in agent.constraint.controls
        ]  # fmt: skip
        if not watchers:
            self.formula.add([-premise, consequence(node)])
            return
        agent, stride = watchers[done]
        before = node // stride % agent.size
        for after, choice in enumerate(agent.goes[before][label]):
            moved = node + (after - before) * stride
            if done + 1 == len(watchers):
                implied = consequence(moved)
            else:
                key = (consequence, label, moved, done)
                if key not in self._halfway:
                    self._halfway[key] = self.formula.variable()
                    self.follow(self._halfway[key], label, moved, consequence, done + 1)
                implied = self._halfway[key]
            self.formula.add([-premise, -choice, implied])

    def otherwise(self, strategy: "Strategy", uses: Iterable[tuple[int, int]]) -> list[int]:
        """Literals, one of which holds as soon as the team acts otherwise at some (memory, label)."""
        literals: dict[int, None] = {}
        for memory, label in uses:
            for agent, stride, table in zip(self.agents, self.strides, strategy.tables, strict=True):
                own = memory // stride % agent.size
                after = table[own].get(label)
                if after is not None:
                    literals[
                        agent.enabled[own][label] if after == DISABLED else -agent.goes[own][label][after]
                    ] = None
        return list(literals)

    def strategy(self) -> "Strategy":
        return Strategy([agent.table() for agent in self.agents])


class Strategy(dict[int, dict[int, int]]):
    """Known agents. `strategy[memory].get(label, memory)` is the team's next memory, or DISABLED."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self.tables = tables
        self.size = prod(map(len, tables))

    def digits(self, memory: int) -> list[int]:
        """Each agent's own memory state."""
        digits = []
        for table in self.tables:
            memory, own = divmod(memory, len(table))
            digits.append(own)
        return digits

    def __missing__(self, memory: int) -> dict[int, int]:
        row: dict[int, int] = {}
        stride = 1
        for table, own in zip(self.tables, self.digits(memory), strict=True):
            for label, after in table[own].items():
                so_far = row.get(label, memory)
                row[label] = DISABLED if DISABLED in (after, so_far) else so_far + (after - own) * stride
            stride *= len(table)
        self[memory] = row
        return row
