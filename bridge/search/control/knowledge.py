"""The supervisor's game under one cover: the subset construction of normal synthesis, with lazy commands.

A node is what the supervisor knows after an observation, or after it has then sent one command. A command
that loses is followed by a smaller one without the events to blame, so the largest that wins is found without
listing any. A real controller sends its command at once, so the goals must also stay within reach when no
event comes between an observation and the command.
"""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from bridge.automata import Flags
from bridge.automata.graph import spread
from bridge.common.errors.phrases import counted
from bridge.search.control.menus import MenuName, offer
from bridge.search.control.rounds import Rounds
from bridge.search.covers.cover import Reports
from bridge.search.game.fixpoint import Ints, Pairs, solve
from bridge.search.game.rules import IN_FORCE, READY, STUCK
from bridge.search.limits import Meter

NO_OUTCOME = -1

_Member: TypeAlias = tuple[int, Reports | int]
"""A situation, with the reports that are still to come in its round, or else with the supervisor's status."""
_Blame: TypeAlias = tuple[int, int]
"""The bits of the first and of the last controllable event on a way."""

_MID_ROUND = 3


@dataclass(slots=True, eq=False)
class KnowledgeNode:
    number: int
    pairs: dict[_Member, int]
    command: int = 0
    sender: "KnowledgeNode | None" = None
    """For a node with a command, the node that it is sent from."""
    commands: "dict[int, KnowledgeNode]" = field(default_factory=dict)
    exits: "dict[int, KnowledgeNode]" = field(default_factory=dict)
    """The node that follows each observation."""
    entries: "list[tuple[KnowledgeNode, _Blame]]" = field(default_factory=list)
    is_lost: bool = False
    is_urgent: bool = False
    """Whether `keep.prompt` demands that a command is sent from here."""


class Knowledge:
    def __init__(self, rounds: Rounds, menu: MenuName, meter: Meter) -> None:
        self.rounds, self.menu, self._meter = rounds, menu, meter
        self.nodes: list[KnowledgeNode] = []
        self._waiting: list[KnowledgeNode] = []
        self._by_arrivals: dict[frozenset[_Member], KnowledgeNode] = {}
        self._pairs = array("q")
        """For each pair in turn: its node, its state of the watched plant, and its status."""
        self._blames: dict[int, _Blame] = {}
        self._links = array("q")
        """For each link in turn: its source, its target and its outcome."""
        self.initial = self._after_observation({(situation, READY) for situation in rounds.initial})
        self.initial.is_lost = not rounds.initial
        self.was_late = False
        """Whether some supervisor was given up because it needed late commands."""

    def solve(self, *, may_be_late: bool = False) -> bool:
        """Whether the supervisor wins. If so, `alive` flags the nodes that it may come to."""
        while solve(self, self._meter):
            if may_be_late:
                return True
            living, linked = self.at_once(self.alive)
            blocked = self.pairs.missed_goals(living, linked, self._meter) >= 0
            if not blocked.any():
                self.was_late |= not (is_met := self.pairs.meet_every_goal(living, linked))
                return is_met
            self.was_late = True
            # Without its commands a node waits for the plant, which may be all that was needed.
            under_command = blocked & np.isin(self._statuses, (IN_FORCE, STUCK))
            self.drop(np.flatnonzero(under_command if under_command.any() else blocked).tolist())
        return False

    def safe_part(self) -> tuple[Flags, Flags] | None:
        self._explore()
        if self.initial.is_lost:
            return None
        self._tabulate()
        return self.within(self.alive)

    def give_up(self, missed: Ints) -> None:
        self.drop(np.flatnonzero(missed >= 0).tolist())

    def drop(self, pairs: Iterable[int]) -> None:
        """Give up the nodes of these pairs."""
        blames: dict[int, list[_Blame]] = {}
        for pair in pairs:
            blames.setdefault(self._pairs[3 * pair], []).append(self._blames.get(pair, (0, 0)))
        self._meter.charge("closed-loop step", len(blames))
        # Those after an observation go first: the way to them says more of what to leave out of a command.
        for number in sorted(blames, key=lambda number: self.nodes[number].sender is not None):
            self._lose(self.nodes[number], blames[number])

    def reached_by(self, kept: Flags) -> Flags:
        """The nodes that can be reached through those that are `kept`."""
        sources, targets = self.pairs.positions[self.pairs.sources], self.pairs.positions[self.pairs.targets]
        inside = kept[sources] & kept[targets] & (sources != targets)
        return spread(np.arange(len(kept)) == 0, sources[inside], targets[inside])

    def within(self, nodes: Flags) -> tuple[Flags, Flags]:
        """The pairs and the links of the closed loop that these nodes make."""
        living = nodes[self.pairs.positions]
        return living, living[self.pairs.sources] & living[self.pairs.targets]

    def at_once(self, nodes: Flags) -> tuple[Flags, Flags]:
        """The same when each command is sent before the plant's next event."""
        pairs, (_, linked) = self.pairs, self.within(nodes)
        sends = pairs.starting(linked & (pairs.labels < 0) & (self._statuses[pairs.sources] == READY))
        linked = linked & ~(sends[pairs.sources] & (pairs.labels >= 0))
        living = pairs.reached(linked) if sends.any() else nodes[pairs.positions]
        return living, linked & living[pairs.sources]

    def _tabulate(self) -> None:
        rules = self.rounds.rules
        nodes, states, self._statuses = np.array(self._pairs).reshape(-1, 3).T.copy()
        sources, targets, self.link_outcomes = np.array(self._links).reshape(-1, 3).T.copy()
        labels = np.array([*(each.label for each in self.rounds.outcomes), -1])[self.link_outcomes]
        may_rest = np.array([*map(rules.rests, (READY, IN_FORCE, STUCK)), False])[self._statuses]
        self.pairs = Pairs(rules, nodes, states, may_rest, sources, targets, labels)
        self.alive = self.reached_by(np.array([not node.is_lost for node in self.nodes]))
        self._meter.charge_pass(6 * len(sources))

    def _explore(self) -> None:
        meter, intruder = self._meter, self.rounds.intruder
        charged = intruder.work
        for count, node in enumerate(self._waiting):
            if not count % 128:
                meter.charge("estimate member", intruder.work - charged)
                charged = intruder.work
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
        meter.charge("estimate member", intruder.work - charged)
        self._waiting.clear()

    def _expand(self, node: KnowledgeNode) -> None:
        rounds, pairs, command, links = self.rounds, node.pairs, node.command, self._links
        if node.sender is not None and not self._send(node.sender, node):
            self._lose(node, [(0, 0)])
            return
        outcomes, blames, rules = rounds.outcomes, self._blames, rounds.rules
        leaving: dict[int, list[tuple[int, _Member, int]]] = {}
        exit_blames: dict[int, _Blame] = {}
        faults: list[_Blame] = []
        members, link_count, is_used = list(pairs), len(links), not command
        for member in members:
            pair, (situation, status) = pairs[member], member
            if isinstance(status, tuple):
                leaving.setdefault(status[0], []).append((pair, (situation, status[1:] or READY), NO_OUTCOME))
                continue
            first, last = blames.get(pair, (0, 0))
            enabled = command if status == IN_FORCE else 0
            if rules.prompt and rules.prompt & rounds.allowed(situation) & ~enabled:
                node.is_urgent = status == READY
                faults += [(first, last)] * (status != READY)
            for label, bit in rounds.events(situation):
                if bit and not enabled & bit:
                    continue
                blame, is_used = (first or bit, bit or last), is_used or bit > 0
                found = rounds.step(situation, label)
                if found is None:
                    faults.append(blame)
                for number in found or ():
                    _, _, _, received, target = outcomes[number]
                    if received:
                        leaving.setdefault(received[0], []).append(
                            (pair, (target, received[1:] or READY), number)
                        )
                        known = exit_blames.get(received[0], blame)
                        exit_blames[received[0]] = (known[0] | blame[0], known[1] | blame[1])
                        continue
                    inner = (target, rules.status_after(status, received))
                    if inner not in pairs:
                        members.append(inner)
                        blames[self._add_pair(node, inner)] = blame
                    links.extend((pair, pairs[inner], number))
        # A command that enables nothing is no better than none.
        faults += [(0, 0)] * (not is_used)
        for observation, steps in () if faults else leaving.items():
            after = node.exits[observation] = self._after_observation({member for _, member, _ in steps})
            blame = exit_blames.get(observation, (0, 0))
            after.entries.append((node, blame))
            if after.is_lost:
                faults.append(blame)
            for pair, member, number in steps:
                links.extend((pair, after.pairs[member], number))
        self._meter.charge("supervisor state")
        self._meter.charge("closed-loop step", len(members) + (len(links) - link_count) // 3)
        if not faults and node.sender is None:
            resting = [situation for situation, status in members if status == READY]
            for offered in offer(self.menu, rounds, resting) if resting else ():
                self._offer(node, offered)
        if faults or (node.is_urgent and not node.commands):
            self._lose(node, faults)

    def _send(self, sender: KnowledgeNode, node: KnowledgeNode) -> bool:
        is_heard = self.rounds.rules.commands.is_heard(node.command)
        for (situation, status), pair in sender.pairs.items():
            if status == READY:
                after = self.rounds.after_hearing(situation, node.command) if is_heard else situation
                if after is None:
                    return False
                known = node.pairs.get((after, IN_FORCE))
                target = self._add_pair(node, (after, IN_FORCE)) if known is None else known
                self._links.extend((pair, target, NO_OUTCOME))
        return True

    def _offer(self, sender: KnowledgeNode, command: int) -> None:
        if command and command not in sender.commands:
            node = sender.commands[command] = KnowledgeNode(len(self.nodes), {}, command, sender)
            self.nodes.append(node)
            self._waiting.append(node)

    def _after_observation(self, arrivals: set[_Member]) -> KnowledgeNode:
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
        situation, status = member
        pair = node.pairs[member] = len(self._pairs) // 3
        state = self.rounds.situations[situation][0]
        self._pairs.extend((node.number, state, _MID_ROUND if isinstance(status, tuple) else status))
        return pair

    def _lose(self, start: KnowledgeNode, faults: Iterable[_Blame]) -> None:
        """No observation can be refused, so every node that leads to a lost one by an observation is lost
        too."""
        pending = [(start, list(faults))]
        for node, blames in pending:
            if node.is_lost:
                continue
            node.is_lost, sender = True, node.sender
            if sender is None:
                pending += [(source, [blame]) for source, blame in node.entries]
            elif not sender.is_lost:
                for side in (1, 0) if self.menu != "every" and all(last for _, last in blames) else ():
                    smaller = node.command
                    for blame in blames:
                        smaller &= ~blame[side]
                    self._offer(sender, smaller)
                if sender.is_urgent and all(each.is_lost for each in sender.commands.values()):
                    pending.append((sender, []))
