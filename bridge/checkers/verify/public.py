"""Opacity against an intruder who knows the solution, which the literature calls public safety.

See Wu and Lafortune, and Ji, Wu and Lafortune, on insertion functions that are publicly known. This intruder
has the senses of the ordinary one, but its explanations are the runs of the closed loop itself.

For this intruder a plant event happens together with the first report that it gets of that event. A run that
has done the event and has yet to report it is therefore *pending*, and does not count as outside the secret.
Otherwise "it may have left already, with the report still to come" would explain every secret away. If a
round ends with nothing seen, its event has simply happened unseen.

Every notion is decided by one breadth-first search over what the intruder has observed. The *estimate* holds
the ends of all explanations. Beside it the search follows one *alibi* at a time: the ends of the explanations
that clear the plant of one accusation, such as "it was in the secret two steps ago". The secret is out when
an alibi is empty. The accusations are independent of each other, so no set of alibis is ever needed.
"""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np

from bridge.automata import Budget, Flags, Word
from bridge.automata.graph import Integers, adjacency, spread
from bridge.checkers.verify.closed_loop import ClosedLoop
from bridge.checkers.verify.goals import left_open
from bridge.checkers.verify.verification import Check, failure
from bridge.checkers.verify.work import Work
from bridge.problem.results.wording import claim_of

_Nodes: TypeAlias = frozenset[int]
_Doubt: TypeAlias = tuple[_Nodes, _Nodes | None]
"""An estimate and an alibi. None for the alibi says that no accusation has been chosen yet."""

_NAME = "what an intruder who knows the solution can believe"


def public_opacity(loop: ClosedLoop, budget: Budget, name: str, most_work: int | None = None) -> Check:
    """The check, under the given name. It raises a LimitError past the budget or `most_work`."""
    if loop.limit is not None:
        return left_open(name, loop)
    notion = loop.rules.problem.notion
    observer = _Observer(loop, Work(_NAME, budget, most_work))
    observation = observer.leak()
    if observation is None:
        promise = f"An intruder who knows the solution is never sure that {claim_of(notion)}."
        return Check(name, True, promise)
    message = (
        f"An intruder who knows the solution is sure that {claim_of(notion)}: the closed loop gives what it "
        "saw in no other way."
    )
    return failure(name, message, _run_observed_as(loop, observer.seen, observation), loop)


class _Observer:
    """A node is a state of the closed loop, or that state plus the loop's size if the run is pending."""

    def __init__(self, loop: ClosedLoop, work: Work) -> None:
        problem, alphabet, automaton = loop.rules.problem, loop.alphabet, loop.automaton
        self._notion, self._work, self._starts = problem.notion, work, frozenset(automaton.initial_states)
        steps = automaton.event_flags(alphabet.reported[event] for event in problem.intruder_observes)
        heard = (name for command, name in alphabet.commands.items() if problem.intruder_hears(command))
        self.seen: Flags = steps | automaton.event_flags(heard)
        """For each label, whether the intruder gets it."""
        self._is_step: list[bool] = steps.tolist()

        sources, labels, targets = _node_edges(loop, self.seen)
        size, seen = 2 * automaton.size, self.seen[labels]
        self._silent = adjacency(sources[~seen], targets[~seen], size)
        self._told = adjacency(sources[seen], targets[seen], size)
        _, self._news = adjacency(sources[seen], labels[seen], size)

        states, places = np.unique(loop.plant_states, return_inverse=True)
        secret = np.array([loop.plant.is_secret(state) for state in states.tolist()], dtype=bool)[places]
        self._secret = frozenset(np.flatnonzero(np.tile(secret, 2)).tolist())
        self._innocent = frozenset(np.flatnonzero(~secret).tolist())
        # Once no explanation can get to the secret any more, no new accusation can be true.
        self._exposed = frozenset(np.flatnonzero(spread(np.tile(secret, 2), targets, sources)).tolist())
        self._closures: dict[tuple[_Nodes, bool], _Nodes] = {}
        self._arrivals: dict[_Nodes, dict[int, _Nodes]] = {}

    def leak(self) -> list[int] | None:
        """The labels of a shortest observation that makes the intruder sure, or None if there is none."""
        last_age = self._notion.k or 0
        ages: dict[_Doubt, int] = {}
        queue: list[tuple[_Doubt, int, int, int]] = []
        """Each doubt with its age in steps, the place of the doubt before it, and the label between them."""

        def is_proved(doubts: Iterable[tuple[_Doubt, int]], before: int, label: int) -> bool:
            for doubt, age in doubts:
                # A younger accusation lives longer, and so covers an older one with the same alibi.
                if age <= last_age and age < ages.get(doubt, age + 1):
                    ages[doubt] = age
                    queue.append((doubt, age, before, label))
                    if doubt[1] is not None and not doubt[1]:
                        return True
            return False

        def observation() -> list[int]:
            labels, (_, _, before, label) = [], queue[-1]
            while before >= 0:
                labels.append(label)
                _, _, before, label = queue[before]
            return labels[::-1]

        if self._starts and is_proved(self._first_doubts(), -1, -1):
            return observation()
        for place, ((estimate, alibi), age, _, _) in enumerate(queue):
            row = self._arrivals_from(estimate)
            self._work.spend(len(row), len(queue))
            for label, arrivals in row.items():
                if alibi is None:
                    doubts: Iterable[tuple[_Doubt, int]] = self._new_doubts(arrivals, self._is_step[label])
                else:
                    doubts = self._followed(arrivals, alibi, label, age)
                if is_proved(doubts, place, label):
                    return observation()
        return None

    def _first_doubts(self) -> Iterable[tuple[_Doubt, int]]:
        notion, estimate = self._notion, self._closure(self._starts)
        if notion.name == "initial-state":
            return [((estimate, self._closure(self._starts - self._secret)), 0)]
        if notion.strong and notion.k is None:
            return [((estimate, self._closure(self._starts, avoids_secret=True)), 0)]
        return self._new_doubts(self._starts, is_step=True)

    def _new_doubts(self, arrivals: _Nodes, is_step: bool) -> Iterator[tuple[_Doubt, int]]:
        """The estimate after these arrivals, and the accusation that this moment or this step allows."""
        if arrivals.isdisjoint(self._exposed):
            return
        notion, estimate = self._notion, self._closure(arrivals)
        yield (estimate, None), 0
        if notion.strong:
            if is_step:
                yield (estimate, self._closure(arrivals, avoids_secret=True)), 0
        elif estimate.isdisjoint(self._innocent):
            yield (estimate, frozenset()), 0
        elif notion.name != "current-state" and not estimate.isdisjoint(self._secret):
            yield (estimate, self._closure(estimate & self._innocent)), 0

    def _followed(self, arrivals: _Nodes, alibi: _Nodes, label: int, age: int) -> list[tuple[_Doubt, int]]:
        """The same accusation after one more observation, unless it can no longer be proved."""
        notion = self._notion
        clearing = self._arrivals_from(alibi).get(label, frozenset())
        if clearing == arrivals and not (notion.strong and not arrivals.isdisjoint(self._exposed)):
            return []
        doubt = self._closure(arrivals), self._closure(clearing, avoids_secret=notion.strong)
        return [(doubt, age + (notion.k is not None and self._is_step[label]))]

    def _arrivals_from(self, nodes: _Nodes) -> dict[int, _Nodes]:
        """For each label that the intruder can get next, the nodes that it leads to."""
        if nodes not in self._arrivals:
            (offsets, ends), news, work = self._told, self._news, len(nodes)
            row: dict[int, list[int]] = {}
            for node in nodes:
                for edge in range(offsets[node], offsets[node + 1]):
                    row.setdefault(news[edge], []).append(ends[edge])
            self._work.spend(work + sum(map(len, row.values())))
            self._arrivals[nodes] = {label: frozenset(row[label]) for label in sorted(row)}
        return self._arrivals[nodes]

    def _closure(self, arrivals: _Nodes, *, avoids_secret: bool = False) -> _Nodes:
        """All that can follow unseen."""
        if (arrivals, avoids_secret) not in self._closures:
            (offsets, ends), barred = self._silent, self._secret if avoids_secret else frozenset()
            found = set(arrivals - barred)
            pending = list(found)
            for node in pending:
                for end in ends[offsets[node] : offsets[node + 1]]:
                    if end not in found and end not in barred:
                        found.add(end)
                        pending.append(end)
            self._work.spend(len(found))
            self._closures[arrivals, avoids_secret] = frozenset(found)
        return self._closures[arrivals, avoids_secret]


def _node_edges(loop: ClosedLoop, seen: Flags) -> tuple[Integers, Integers, Integers]:
    """The (sources, labels, targets) between the nodes of `_Observer`."""
    automaton, size = loop.automaton, loop.automaton.size
    sources, labels, targets = automaton.sources, automaton.labels, automaton.targets
    in_round = np.array([turn.editing is not None for turn in loop.rules.turns])[loop.turns]
    stays_pending = in_round[targets] & ~seen[labels]
    becomes_pending = stays_pending & (loop.plant_labels >= 0)
    within = in_round[sources]
    return (
        np.concatenate((sources, sources[within] + size)),
        np.concatenate((labels, labels[within])),
        np.concatenate((targets + size * becomes_pending, (targets + size * stays_pending)[within])),
    )


def _run_observed_as(loop: ClosedLoop, seen: Flags, observation: list[int]) -> Word:
    """A shortest run that gives the observation. Every such run gives the secret away."""
    automaton = loop.automaton
    offsets, labels, targets = (
        each.tolist() for each in (automaton.offsets, automaton.labels, automaton.targets)
    )
    queue = [(state, 0) for state in automaton.initial_states]
    before: dict[tuple[int, int], tuple[tuple[int, int], int] | None] = dict.fromkeys(queue)
    for pair in queue:
        state, done = pair
        if done == len(observation):
            break
        for edge in range(offsets[state], offsets[state + 1]):
            label = labels[edge]
            after = targets[edge], done + (label == observation[done])
            if (label == observation[done] or not seen[label]) and after not in before:
                before[after] = pair, label
                queue.append(after)
    run = []
    while (step := before[pair]) is not None:
        pair, label = step
        run.append(automaton.alphabet[label])
    return tuple(reversed(run))
