"""Which commands the supervisor may send, and which of them the intruder hears.

A command is a number with one bit for each event that it enables. To the plant, only the events that can
happen matter. To an intruder who hears it, a larger command explains more.
"""

from itertools import combinations

from bridge.problem import PlantView, Problem
from bridge.problem.alphabet.commands import (
    all_commands,
    command_count,
    hears_some,
    is_listable,
    largest_unheard,
    smallest_first,
)
from bridge.problem.components.beliefs import bits_of
from bridge.search import limits


def labels_in(bits: int) -> list[int]:
    labels = []
    while bits:
        labels.append((bits & -bits).bit_length() - 1)
        bits &= bits - 1
    return labels


def unions_of(parts: list[int]) -> list[int]:
    """Every union of some of these disjoint sets, the empty one first."""
    return [sum(chosen) for size in range(len(parts) + 1) for chosen in combinations(parts, size)]


class Commands:
    def __init__(self, problem: Problem, view: PlantView) -> None:
        self.are_free = problem.commands is None
        """Whether every non-empty set of controllable events is a command."""
        self.count, self.are_listable = command_count(problem), is_listable(problem)
        self.events = bits_of(
            problem.controllable if problem.commands is None else frozenset().union(*problem.commands), view
        )
        """The events that are in some command."""
        self._listed = [bits_of(each, view) for each in all_commands(problem)] if self.are_listable else []
        self._heard = None
        if problem.heard_commands is not None:
            self._heard = {bits_of(command, view) for command in problem.heard_commands}
        self._unheard = {bits_of(command, view) for command in problem.unheard_commands}
        self.some_heard, self.some_unheard = hears_some(problem), bool(largest_unheard(problem))
        self.heard_events = self.events * self.some_heard
        """The union of the commands that the intruder can hear."""
        if problem.heard_commands is not None and self.some_heard:
            self.heard_events = bits_of(frozenset().union(*problem.heard_commands), view)
        self.quiet: list[int] = []
        """Where only some commands are heard, the largest of those that are not."""
        if self.some_heard and self.are_free:
            unheard = sorted(problem.unheard_commands, key=smallest_first, reverse=True)
            self.quiet = [bits_of(each, view) for each in dict.fromkeys(largest_unheard(problem) + unheard)]
        self._kinds: dict[int, list[int]] = {}

    def is_heard(self, command: int) -> bool:
        return (self._heard is None or command in self._heard) and command not in self._unheard

    def one_of_each_kind(self, possible: int) -> list[int]:
        """Commands are of one kind if they enable the same of the `possible` events, and are heard alike.

        Where the commands cannot be listed and many events are possible, only the largest command and those
        for single events are given.
        """
        if possible not in self._kinds:
            kinds: dict[tuple[bool, int], list[int]] = {}
            for command in self._listed or self._unlisted(possible):
                is_heard = self.is_heard(command)
                alike = kinds.setdefault((is_heard, command & possible), [])
                if is_heard:
                    # The smallest come first, and a heard command that another one contains explains less.
                    alike[:] = [*(other for other in alike if other & ~command), command]
                elif not alike:
                    alike.append(command)
            self._kinds[possible] = [
                each for (_, enabled), alike in kinds.items() if enabled for each in alike
            ]
        return self._kinds[possible]

    def _unlisted(self, possible: int) -> list[int]:
        singles = [1 << label for label in labels_in(possible & self.events)]
        enabled = unions_of(singles) if len(singles) <= limits.FREE_EVENTS else [*singles, sum(singles)]
        padding = self.events & ~possible if self.some_heard else 0
        return [*self.quiet, *(each | padding for each in enabled)]
