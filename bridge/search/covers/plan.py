"""What a strategy is asked for, and the strategy that is planned for it."""

from dataclasses import dataclass

import numpy as np

from bridge.automata import Flags
from bridge.automata.graph import spread
from bridge.search.game.board import GameGraph
from bridge.search.game.fixpoint import Ints


@dataclass(frozen=True)
class Tactic:
    """Which of the winning answers a strategy may use, and how it chooses among them."""

    debt: int | None = None
    """The greatest debt that may be run up."""
    seed: int = 0
    honest: frozenset[int] = frozenset()
    """The events that are always told truly."""
    prompt: int = 0
    """The bits of the events that must not be held back, besides those of `keep.prompt`."""
    may_stall: bool = True
    may_blind: bool = False
    """Whether to delete an uncontrollable event even if the supervisor must then wait for another report."""
    tells_story: bool = False
    """Whether to report the same for as many events as possible, instead of the truth. An intruder who knows
    the solution then learns little from a report."""

    def __str__(self) -> str:
        parts = {
            f"a debt of at most {self.debt}": self.debt is not None,
            f"ties broken by seed {self.seed}": self.seed,
            f"{len(self.honest)} events told truly": self.honest,
            "no waiting" if self.prompt < 0 else f"{self.prompt.bit_count()} prompt events": self.prompt,
            "no stall": not self.may_stall,
            "deletions that blind the supervisor": self.may_blind,
            "one story": self.tells_story,
        }
        return ", ".join(text for text, applies in parts.items() if applies) or "any debt"


@dataclass(frozen=True, eq=False)
class Plan:
    """A strategy. It has one mode, unless it must remember which goal it is steering for."""

    usable: Flags
    """The edges that win."""
    costs: list[Ints]
    """For each mode, the cost of each edge. The cheapest edge of a turn is taken."""
    ends: list[Flags]
    """For each mode, the positions at which the next mode takes over."""

    def chosen(self, board: GameGraph) -> list[Ints]:
        """For each mode, the edge that is taken in each turn."""
        return [np.flatnonzero(cheapest_edges(board, self.usable, costs)) for costs in self.costs]

    def taken(self, board: GameGraph) -> Flags:
        """The edges that some play of the strategy takes."""
        size, count, chosen = board.size, len(self.costs), self.chosen(board)
        sources = np.concatenate([mode * size + board.edge_sources[own] for mode, own in enumerate(chosen)])
        ends = [board.edge_targets[own] for own in chosen]
        targets = np.concatenate(
            [(mode + self.ends[mode][own]) % count * size + own for mode, own in enumerate(ends)]
        )
        taken = np.zeros(len(self.usable), dtype=bool)
        taken[np.concatenate(chosen)[spread(np.arange(count * size) == 0, sources, targets)[sources]]] = True
        return taken


def cheapest_edges(board: GameGraph, usable: Flags, costs: Ints) -> Flags:
    """The one edge of each turn that a strategy with these costs takes."""
    edges, turns = np.flatnonzero(usable), board.edge_turns
    edges = edges[np.lexsort((costs[edges], turns[edges]))]
    chosen = np.zeros(len(costs), dtype=bool)
    chosen[edges[np.diff(turns[edges], prepend=-1) != 0]] = True
    return chosen
