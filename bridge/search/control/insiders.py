"""The two wiser intruders, played against the closed loop of a cover and its supervisor.

The one who knows the solution explains what it observes by the runs of that closed loop. The literature calls
the property private and public safety (Wu and Lafortune, 2016).
"""

from collections import defaultdict
from typing import cast

import numpy as np

from bridge.automata import Flags
from bridge.problem import PlantView
from bridge.problem.components.beliefs import DETECTED, Beliefs
from bridge.problem.components.explanations import LawfulPlant
from bridge.search.control.knowledge import Knowledge
from bridge.search.limits import Meter


class ObservedLoop:
    """A closed loop as a plant whose events are what the intruder gets. Its first states are the pairs.

    An event of the real plant happens together with the first report that the intruder sees of it. Each
    further report of that round leads through a state of its own. The last label stands for all that is
    unseen.
    """

    def __init__(self, knowledge: Knowledge, nodes: Flags, meter: Meter) -> None:
        rules, pairs, outcomes = knowledge.rounds.rules, knowledge.pairs, knowledge.rounds.outcomes
        self.rules, self.alphabet, self.unseen = rules, (*rules.events, ""), len(rules.events)
        self.initial = tuple(range(len(set(knowledge.rounds.initial))))
        self.pairs = list(range(len(pairs.states)))
        """For each state, its pair, or the pair that its round leads to."""
        self.states: list[int] = pairs.states.tolist()
        """For each pair, the state of the watched plant."""
        self.commands: dict[int, dict[int, list[int]]] = defaultdict(dict)
        """For each state, where each command that the intruder hears leads."""
        self._moves: dict[int, dict[int, list[int]]] = defaultdict(dict)
        links, positions = np.flatnonzero(knowledge.within(nodes)[1]), pairs.positions.tolist()
        meter.charge("closed-loop step", len(links))
        columns = (pairs.sources[links], pairs.targets[links], knowledge.link_outcomes[links])
        for source, target, number in zip(*(column.tolist() for column in columns), strict=True):
            word: list[int] = []
            if number >= 0:
                _, label, reports, _, _ = outcomes[number]
                told = reports or (label,) * (not rules.observable[label])
                word = [each for each in told if rules.intruder_sees[each]]
            elif (command := knowledge.nodes[positions[target]].command) and rules.commands.is_heard(command):
                self.commands[source].setdefault(command, []).append(target)
                continue
            for report in word[:-1]:
                self._moves[source].setdefault(report, []).append(len(self.pairs))
                source = len(self.pairs)
                self.pairs.append(target)
            self._moves[source].setdefault(word[-1] if word else self.unseen, []).append(target)

    def moves(self, state: int) -> dict[int, list[int]]:
        return self._moves[state]

    def is_secret(self, state: int) -> bool:
        plant = self.rules.plant
        return plant.view.is_secret(plant.plant_states[self.states[self.pairs[state]]])


class _Insider(Beliefs):
    def __init__(self, loop: ObservedLoop, meter: Meter) -> None:
        self._loop, problem = loop, loop.rules.components.problem
        super().__init__(
            problem, cast(PlantView, loop), meter.budget, weak=True, plant=cast(LawfulPlant, loop)
        )

    def _arrivals(self, estimate: int, label: int, command: int) -> list[tuple[int, int]]:
        if not command:
            return super()._arrivals(estimate, label, command)
        sent = self._loop.commands
        return [
            (target, 0) for state, _ in self._estimates[estimate] for target in sent[state].get(command, ())
        ]


def leaking_pairs(loop: ObservedLoop, meter: Meter) -> set[int]:
    """The pairs at which an intruder who knows the solution first becomes sure of the secret."""
    insider, leaks = _Insider(loop, meter), set[int]()
    beliefs, met, charged = [insider.initial], {insider.initial}, 0
    for belief in beliefs:
        states = insider.believes(belief)
        meter.charge("estimate member", insider.work - charged + 8 * len(states))
        meter.check()
        charged = insider.work
        if insider.is_sure[belief]:
            leaks.update(loop.pairs[state] for state in states)
            continue
        commands = sorted({command for state in states for command in loop.commands[state]})
        following = [insider.after_report(belief, label) for label in insider.expected(belief)]
        following += [insider.after_command(belief, command) for command in commands]
        beliefs += (new := [each for each in dict.fromkeys(following) if each not in met])
        met.update(new)
    return leaks


def misleads(loop: ObservedLoop, intruder: Beliefs, meter: Meter) -> bool:
    """Whether this other intruder, too, is never sure of the secret and never notices the cover."""
    pending = [(state, intruder.initial) for state in loop.initial]
    met, charged = set(pending), intruder.work
    for state, belief in pending:
        if belief == DETECTED or intruder.is_sure[belief]:
            return False
        following = [
            (target, belief if label == loop.unseen else intruder.after_report(belief, label))
            for label, targets in loop.moves(state).items()
            for target in targets
        ]
        for command, targets in loop.commands[state].items():
            following += [(target, intruder.after_command(belief, command)) for target in targets]
        pending += (new := [each for each in dict.fromkeys(following) if each not in met])
        met.update(new)
        meter.charge("estimate member", intruder.work - charged + 4 * len(following))
        meter.check()
        charged = intruder.work
    return True
