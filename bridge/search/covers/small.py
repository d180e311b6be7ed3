"""Covers with very little memory, tried one by one. This finds what a game misses in a small plant.

The games do not see how a lie confuses the supervisor, and the SAT search needs a small supervisor. Here each
cover simply gets its best supervisor. An entry of a cover's tables is chosen only when the supervisor
synthesis first asks for it, so the entries that cannot matter are never varied.
"""

import random
from collections.abc import Generator, Iterator
from itertools import product

from bridge.search import limits
from bridge.search.covers.cover import Answers, Cover, LazyTable, Reports
from bridge.search.game.commands import unions_of
from bridge.search.game.rules import Rules
from bridge.search.incumbent import Candidate, Incumbent

_SETTING = -1
"""In place of a label, for the entry that says which sensors are off in a state."""

_Choices = dict[tuple[int, int], int]
"""For each (state, label) that has been asked for, the place of the chosen option."""


class _Machines:
    """The mask and the edit function share one memory of `size` states."""

    def __init__(self, rules: Rules, size: int) -> None:
        self._rules, self.size = rules, size
        editable = [label for label, own in enumerate(rules.editable) if own]
        self.options: dict[int, list[tuple[Reports, int]]] = {}
        for label, is_seen in enumerate(rules.edit_sees):
            lengths = range(min(rules.most_reported, 2) + 1)
            words = [
                word for length in lengths for word in product(sorted({label, *editable}), repeat=length)
            ]
            lies = [word for word in rules.listed_words.get(label, words) if word != (label,)]
            permitted = [(label,), *(word for word in lies if rules.permits(label, word))]
            shifts = range(size if is_seen or not editable else 1)
            self.options[label] = [(word, shift) for shift in shifts for word in permitted]
        self.settings = unions_of(list(rules.sensors.values()))

    def width(self, entry: tuple[int, int]) -> int:
        return len(self.settings if entry[1] == _SETTING else self.options[entry[1]])

    def cover(self, choices: _Choices, asked: _Choices) -> Cover:
        """`asked` is filled with the entries that come to be used, in that order.

        The default is the truth.
        """

        def answers(entry: tuple[int, int]) -> Answers:
            word, shift = self.options[entry[1]][asked.setdefault(entry, choices.get(entry, 0))]
            return ((word, (entry[0] + shift) % self.size),)

        settings = [(state, _SETTING) for state in range(self.size)]
        off = [self.settings[asked.setdefault(entry, choices.get(entry, 0))] for entry in settings]
        return Cover((0,), off, LazyTable(lambda entry: (answers(entry)[0][1],)), LazyTable(answers))


def small_covers(incumbent: Incumbent) -> Generator[Candidate]:
    """Every cover without memory, and then a random walk among those with a few states that never steps
    down."""
    rules = incumbent.rules
    if (
        max(len(incumbent.ordinary.kept), len(rules.events)) > limits.SMALL_PLANT
        or len(rules.sensors) > limits.SAT_SENSORS
    ):
        return
    if not rules.all_means.actions or not rules.commands.are_listable:
        return
    for _, candidate in zip(range(limits.SMALL_COVERS), _all_of(_Machines(rules, 1)), strict=False):
        yield candidate
    chance = random.Random(0)
    for size in limits.SMALL_WALKS:
        machines, choices, kept = _Machines(rules, size), _Choices(), -1
        for _ in range(limits.SMALL_STEPS):
            changed, asked = dict(choices), _Choices()
            entries = [entry for entry in choices if machines.width(entry) > 1]
            for entry in chance.sample(entries, min(len(entries), chance.choice((1, 1, 2, 3)))):
                changed[entry] = chance.randrange(machines.width(entry))
            yield Candidate(machines.cover(changed, asked), f"a cover of {size} states", menu="every")
            if (own := len(incumbent.last_kept)) >= kept:
                choices, kept = {**changed, **asked}, own


def _all_of(machines: _Machines) -> Iterator[Candidate]:
    choices: _Choices = {}
    while True:
        asked: _Choices = {}
        yield Candidate(machines.cover(choices, asked), "a cover without memory", menu="every")
        choices = dict(asked)
        while choices and (last := next(reversed(choices))) and choices[last] + 1 == machines.width(last):
            del choices[last]
        if not choices:
            return
        choices[last] += 1
