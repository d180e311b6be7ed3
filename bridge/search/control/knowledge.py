"""The supervisor's game under one cover: the subset construction of normal synthesis, with lazy commands.

A node is what the supervisor knows after a report, or after then sending one command. A command that loses is
followed by a smaller one without the events to blame, so the largest that wins is found without listing any.
"""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from bridge.automata import Flags
from bridge.automata.graph import spread
from bridge.common.errors.phrases import counted
from bridge.search.control.menus import MenuName, Menus
from bridge.search.control.rounds import Rounds
from bridge.search.covers.board import Ints
from bridge.search.covers.cover import Reports
from bridge.search.covers.work import Meter

NO_OUTCOME = -1

_Member: TypeAlias = tuple[int, Reports | bool]
"""A situation, with the reports still to come in its round, or else whether the command is in force."""
_Blame: TypeAlias = tuple[int, int]
"""The bits of the first and of the last controllable event on a way."""

_UNITS_PER_NODE, _UNITS_PER_PAIR, _UNITS_PER_LINK = 14, 4, 4
_LINKS_PER_UNIT, _UNITS_PER_PASS = 8, 60
_NODES_BETWEEN_CHECKS = 128


@dataclass(slots=True, eq=False)
class KnowledgeNode:
    number: int
    pairs: dict[_Member, int]
    command: int = 0
    sender: "KnowledgeNode | None" = None
    """For a node with a command, the one that it is sent from."""
    commands: "dict[int, KnowledgeNode]" = field(default_factory=dict)
    exits: "dict[int, KnowledgeNode]" = field(default_factory=dict)
    """By report."""
    entries: "list[tuple[KnowledgeNode, _Blame]]" = field(default_factory=list)
    is_lost: bool = False
    is_unsafe: bool = False
    """Whether it holds a state that breaks a goal."""


class Knowledge:
    """A pair is a node with one of its members, and a link is a step from one pair to another."""

    def __init__(self, rounds: Rounds, menus: Menus, menu: MenuName, meter: Meter) -> None:
        self.rounds, self._menus, self._menu, self._meter = rounds, menus, menu, meter
        self.nodes: list[KnowledgeNode] = []
        self._waiting: list[KnowledgeNode] = []
        self._by_arrivals: dict[frozenset[_Member], KnowledgeNode] = {}
        self._pairs = array("q")
        """For each pair in turn: its node, its state of the watched plant, and whether it may be marked."""
        self._blames: dict[int, _Blame] = {}
        self._links = array("q")
        """For each link in turn: its source, its target and its outcome."""
        self.initial = self._after_report({(situation, False) for situation in rounds.initial})
        self._demands_met: list[int] = []

    def solve(self) -> bool:
        """Whether the supervisor wins. If so, `alive` flags the nodes that it may come to."""
        always = 1 + self.rounds.powers.always_count
        while self.rounds.initial:
            self._explore()
            if self.initial.is_lost:
                break
            self._tabulate()
            living = self.alive[self.pair_nodes]
            linked = living[self.sources] & living[self.targets]
            sources, targets = self.sources[linked], self.targets[linked]
            blocked = np.zeros(len(living), dtype=bool)
            for goal in self.goals[:always]:
                blocked |= living & ~spread(goal & living, targets, sources)
            self._meter.spent += (2 + always) * (_UNITS_PER_PASS + len(self.sources) // _LINKS_PER_UNIT)
            if not blocked.any():
                return all((goal & living).any() for goal in self.goals[always:])
            self._drop_blocked(np.flatnonzero(blocked).tolist())
        return False

    def reached_by(self, kept: Flags) -> Flags:
        """The nodes that can be reached through those that are `kept`."""
        sources, targets = self.pair_nodes[self.sources], self.pair_nodes[self.targets]
        inside = kept[sources] & kept[targets] & (sources != targets)
        return spread(np.arange(len(kept)) == 0, sources[inside], targets[inside])

    def _tabulate(self) -> None:
        plant = self.rounds.plant
        self.pair_nodes: Ints
        self.sources: Ints
        self.targets: Ints
        self.link_outcomes: Ints
        self.pair_nodes, states, may_rest = np.array(self._pairs).reshape(-1, 3).T.copy()
        self.sources, self.targets, self.link_outcomes = np.array(self._links).reshape(-1, 3).T.copy()
        self.goals: list[Flags] = [np.array(plant.is_marked)[states] & (may_rest > 0)]
        """The marked pairs, then those that fit each entry of `keep.always`, then of `keep.reach`."""
        if count := self.rounds.powers.demand_count:
            distinct, places = np.unique(states, return_inverse=True)
            met = self._demands_met
            met += map(plant.demands_met, range(len(met), int(distinct[-1]) + 1))
            own = [met[state] for state in distinct.tolist()]
            self.goals += [
                np.array([bits >> at & 1 for bits in own], dtype=bool)[places] for at in range(count)
            ]
        self.alive = self.reached_by(np.array([not node.is_lost for node in self.nodes]))

    def _explore(self) -> None:
        meter, beliefs = self._meter, self.rounds.beliefs
        count, charged = 0, beliefs.work
        for count, node in enumerate(self._waiting):
            if not count % _NODES_BETWEEN_CHECKS:
                meter.spent, charged = meter.spent + beliefs.work - charged, beliefs.work
                meter.check()
                meter.budget.report(f"the supervisor for a cover: {counted(len(self.nodes), 'state')}")
                meter.budget.check_size(
                    "what the supervisor can know", len(self._pairs) // 3, len(self._links)
                )
            if self.initial.is_lost:
                break
            if node.sender is None or not node.sender.is_lost:
                self._expand(node)
            else:
                node.is_lost = True
        meter.spent += beliefs.work - charged
        self._waiting.clear()

    def _expand(self, node: KnowledgeNode) -> None:
        rounds, pairs, command, links = self.rounds, node.pairs, node.command, self._links
        if node.sender is not None and not self._send(node.sender, node):
            return
        outcomes, blames = rounds.outcomes, self._blames
        leaving: dict[int, list[tuple[int, _Member, int]]] = {}
        exit_blames: dict[int, _Blame] = {}
        faults: list[_Blame] = []
        members, link_count = list(pairs), len(links)
        for member in members:
            pair, (situation, phase) = pairs[member], member
            if isinstance(phase, tuple):
                leaving.setdefault(phase[0], []).append((pair, (situation, phase[1:] or False), NO_OUTCOME))
                continue
            first, last = blames.get(pair, (0, 0))
            for label, bit in rounds.events(situation):
                if bit and not (phase and command & bit):
                    continue
                blame = (first or bit, bit or last)
                found = rounds.step(situation, label)
                if found is None:
                    faults.append(blame)
                for number in found or ():
                    _, _, reports, target = outcomes[number]
                    if reports:
                        leaving.setdefault(reports[0], []).append(
                            (pair, (target, reports[1:] or False), number)
                        )
                        known = exit_blames.get(reports[0], blame)
                        exit_blames[reports[0]] = (known[0] | blame[0], known[1] | blame[1])
                        continue
                    # A deleted event uses the command up, and a hidden one does not.
                    inner = (target, phase and reports is None)
                    if inner not in pairs:
                        members.append(inner)
                        blames[self._add_pair(node, inner)] = blame
                    links.extend((pair, pairs[inner], number))
        node.is_unsafe = bool(faults)
        for report, steps in () if faults else leaving.items():
            after = node.exits[report] = self._after_report({member for _, member, _ in steps})
            blame = exit_blames.get(report, (0, 0))
            after.entries.append((node, blame))
            if after.is_lost:
                faults.append(blame)
            for pair, member, number in steps:
                links.extend((pair, after.pairs[member], number))
        self._meter.spent += (
            _UNITS_PER_NODE
            + _UNITS_PER_PAIR * len(members)
            + _UNITS_PER_LINK * (len(links) - link_count) // 3
        )
        if faults:
            self._lose(node, faults)
        elif node.sender is None:
            resting = [situation for situation, phase in members if phase is False]
            for offered in self._menus.offer(self._menu, rounds, resting) if resting else ():
                self._offer(node, offered)

    def _send(self, sender: KnowledgeNode, node: KnowledgeNode) -> bool:
        is_heard = self._menus.hears(node.command)
        for (situation, phase), pair in sender.pairs.items():
            if phase is False:
                after = self.rounds.after_hearing(situation, node.command) if is_heard else situation
                if after is None:
                    node.is_lost = node.is_unsafe = True
                    return False
                known = node.pairs.get((after, True))
                target = self._add_pair(node, (after, True)) if known is None else known
                self._links.extend((pair, target, NO_OUTCOME))
        return True

    def _offer(self, sender: KnowledgeNode, command: int) -> None:
        if command and command not in sender.commands:
            node = sender.commands[command] = KnowledgeNode(len(self.nodes), {}, command, sender)
            self.nodes.append(node)
            self._waiting.append(node)

    def _after_report(self, arrivals: set[_Member]) -> KnowledgeNode:
        key = frozenset(arrivals)
        node = self._by_arrivals.get(key)
        if node is None:
            node = self._by_arrivals[key] = KnowledgeNode(len(self.nodes), {})
            self.nodes.append(node)
            self._waiting.append(node)
            for member in arrivals:
                self._add_pair(node, member)
        return node

    def _add_pair(self, node: KnowledgeNode, member: _Member) -> int:
        situation, phase = member
        pair = node.pairs[member] = len(self._pairs) // 3
        may_rest = phase is False or (phase is True and self.rounds.powers.marks_any)
        self._pairs.extend((node.number, self.rounds.situations[situation][0], may_rest))
        return pair

    def _lose(self, start: KnowledgeNode, faults: Iterable[_Blame]) -> None:
        """No report can be refused, so every node that leads to a lost one by a report is lost too."""
        pending = [(start, list(faults))]
        for node, blames in pending:
            if node.is_lost:
                continue
            node.is_lost = True
            if node.sender is None:
                pending += [(source, [blame]) for source, blame in node.entries]
            elif self._menu != "every" and not node.sender.is_lost and all(last for _, last in blames):
                for side in (1, 0):
                    smaller = node.command
                    for blame in blames:
                        smaller &= ~blame[side]
                    self._offer(node.sender, smaller)

    def _drop_blocked(self, pairs: list[int]) -> None:
        blames: dict[int, list[_Blame]] = {}
        for pair in pairs:
            blames.setdefault(self._pairs[3 * pair], []).append(self._blames.get(pair, (0, 0)))
        self._meter.spent += 2 * len(pairs)
        # Those after a report first: the way to them says more of what to leave out of a command.
        for number in sorted(blames, key=lambda number: self.nodes[number].sender is not None):
            self._lose(self.nodes[number], blames[number])
