"""The answers that a game offers the agent for an event: the truth, a lie, or a sensor that is off."""

from functools import cache

from bridge.problem.components.beliefs import Beliefs
from bridge.search.game.observations import SILENT
from bridge.search.game.rules import Means, Reports, Rules
from bridge.search.limits import Meter

UNSEEN, MASKED = 0, 1
"""The numbers of the answers that are no report: to an unobservable event, and by a sensor that is off."""


class Answers(dict[tuple[int, int], list[tuple[int, int]]]):
    """Maps (belief, label) to each (answer, next belief) that leaves the intruder neither sure nor
    surprised."""

    def __init__(self, rules: Rules, intruder: Beliefs, means: Means, meter: Meter) -> None:
        self._rules, self._intruder, self._means, self._meter = rules, intruder, means, meter
        self.reports: list[Reports | None] = [None, None]
        """For each answer, what is reported."""
        self._numbers: dict[Reports, int] = {}
        self._may_send = [own and means.events >> label & 1 for label, own in enumerate(rules.editable)]
        # Reports that the intruder misses are all alike to it, but one of them may be the truth.
        self._unnoticed = [
            label for label, own in enumerate(self._may_send) if own and not rules.intruder_sees[label]
        ][:2]
        self._sendable: dict[int, list[tuple[int, int]]] = {}
        self._permits = cache(lambda label, reports: rules.permits(label, reports, means))

    def __missing__(self, key: tuple[int, int]) -> list[tuple[int, int]]:
        belief, label = key
        rules, (actions, events), found = self._rules, self._means, []
        if label == SILENT:
            found.append((UNSEEN, belief))
        elif not rules.observable[label]:
            found += [(UNSEEN, after) for after in self._told(belief, (label,))]
        else:
            for reports, after in self._edits(belief, label):
                if reports not in self._numbers:
                    self._numbers[reports] = len(self.reports)
                    self.reports.append(reports)
                found.append((self._numbers[reports], after))
            if "mask" in actions and rules.sensor_of[label] & events:
                found.append((MASKED, belief))
        self[key] = found
        return found

    def _edits(self, belief: int, label: int) -> list[tuple[Reports, int]]:
        """The edit outputs to consider: every single event, and one shortest word for each further belief."""
        rules, means = self._rules, self._means
        found: list[tuple[Reports, int]] = [((label,), after) for after in self._told(belief, (label,))]
        if not rules.edit_sees[label] or not means.events >> label & 1:
            return found
        if label in rules.listed_words:
            lies = [word for word in rules.listed_words[label] if word != (label,)]
            permitted = [word for word in lies if self._permits(label, word)]
            return found + [(word, after) for word in permitted for after in self._told(belief, word)]
        is_editable, permits = rules.editable[label], self._permits
        longest = rules.most_reported if "insert" in means.actions else 1
        level: list[tuple[Reports, int]] = [((), belief)] if is_editable else list(found)
        passed, given = {at for _, at in level}, {after for _, after in found}
        while level and len(level[0][0]) < longest:
            before, level, may_go_on = level, [], len(level[0][0]) + 1 < longest
            for start, at in before:
                ending = [(label, after) for after in self._told(at, (label,))] if is_editable else []
                self._meter.charge("game edge", len(sends := self._sends(at)))
                for sent, after in ending + sends:
                    if (after not in given if start else sent != label) and permits(label, (*start, sent)):
                        given.add(after)
                        found.append(((*start, sent), after))
                    if may_go_on and after not in passed:
                        passed.add(after)
                        level.append(((*start, sent), after))
        return [*found, ((), belief)] if permits(label, ()) else found

    def _sends(self, belief: int) -> list[tuple[int, int]]:
        if belief not in self._sendable:
            expected = [label for label in self._intruder.expected(belief) if self._may_send[label]]
            self._sendable[belief] = [
                (label, after)
                for label in expected + self._unnoticed
                for after in self._told(belief, (label,))
            ]
        return self._sendable[belief]

    def _told(self, belief: int, reports: Reports) -> list[int]:
        self._meter.charge("report")
        after = self._rules.believed(self._intruder, belief, reports)
        return [] if after is None else [after]
