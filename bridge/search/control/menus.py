"""The commands that the supervisor considers in one of its states. A command is the bits of its labels.

To the plant, only the events that can happen there matter. To an intruder who hears it, a larger command
explains more. Trying only some commands can miss a supervisor, and never admits a wrong one.
"""

from collections.abc import Iterable
from typing import Literal, TypeAlias

from bridge.problem.alphabet.commands import (
    all_commands,
    hears_some,
    is_listable,
    largest_unheard,
    smallest_first,
)
from bridge.problem.components import Components
from bridge.problem.components.beliefs import bits_of
from bridge.search.control.rounds import Rounds
from bridge.search.covers.powers import Powers

MenuName: TypeAlias = Literal["largest", "separate", "every"]
"""One command with all that is safe; or also one of its own for each event that the reports would leave in
doubt, so that the supervisor knows what happened; or one of each kind that there is."""

# For one event that is hidden: the most events in a command, and the most commands.
_LONGEST_WAY = 8
_MOST_GROWN = 40


def labels_in(bits: int) -> list[int]:
    labels = []
    while bits:
        labels.append((bits & -bits).bit_length() - 1)
        bits &= bits - 1
    return labels


class Menus:
    def __init__(self, components: Components, powers: Powers) -> None:
        problem, view = components.problem, components.plant.view
        self._powers = powers
        self._heard = None
        if problem.heard_commands is not None:
            self._heard = {bits_of(command, view) for command in problem.heard_commands}
        self._unheard = {bits_of(command, view) for command in problem.unheard_commands}
        self.is_overheard = hears_some(problem)
        self._missed = powers.commandable & ~bits_of(problem.intruder_observes, view)
        self._listed = [bits_of(each, view) for each in all_commands(problem)] if is_listable(problem) else []
        self.quiet: list[int] = []
        """Where only some commands are heard, those that are not."""
        if self.is_overheard and problem.commands is None:
            unheard = sorted(problem.unheard_commands, key=smallest_first, reverse=True)
            self.quiet = [
                bits_of(each, view) for each in dict.fromkeys([*largest_unheard(problem), *unheard])
            ]
        self._kinds: dict[int, list[int]] = {}
        self.names: list[MenuName] = ["every"]
        """Those that apply to the problem, the cheapest first."""
        if problem.commands is None and powers.commandable:
            self.names = ["largest", "separate", "every"] if self._listed else ["largest", "separate"]

    def hears(self, command: int) -> bool:
        return (self._heard is None or command in self._heard) and command not in self._unheard

    def offer(self, name: MenuName, rounds: Rounds, situations: list[int]) -> list[int]:
        possible, forbidden = _prospects(rounds, situations)
        if name == "every":
            return self._one_of_each_kind(possible)
        if not possible & ~forbidden:
            return []
        if name == "largest":
            return [self._powers.commandable & ~forbidden]
        return self._separate(rounds, situations, possible, forbidden)

    def _one_of_each_kind(self, possible: int) -> list[int]:
        if possible not in self._kinds:
            kinds: dict[tuple[bool, int], list[int]] = {}
            for command in self._listed:
                is_heard = self.hears(command)
                alike = kinds.setdefault((is_heard, command & possible), [])
                if is_heard:
                    # The list has the smallest first.
                    alike[:] = [*(other for other in alike if other & ~command), command]
                elif not alike:
                    alike.append(command)
            self._kinds[possible] = [command for alike in kinds.values() for command in alike]
        return self._kinds[possible]

    def _separate(self, rounds: Rounds, situations: list[int], possible: int, forbidden: int) -> list[int]:
        doubtful = 0
        for situation in situations:
            for label, bit in rounds.events(situation):
                if bit & ~forbidden and rounds.planned(situation, label) != [(label,)]:
                    doubtful |= bit
        now = _union(bit for situation in situations for _, bit in rounds.events(situation)) & ~forbidden
        offered = [self._powers.commandable & ~forbidden & ~doubtful] if now & ~doubtful else []
        padding = self._missed & ~possible & ~forbidden if self.is_overheard else 0
        for label in labels_in(doubtful):
            offered += [each | padding for each in self._grown(rounds, situations, 1 << label, forbidden)]
        offered += [each for each in self.quiet if each & now and not each & forbidden][:_MOST_GROWN]
        return list(dict.fromkeys(offered))

    def _grown(self, rounds: Rounds, situations: list[int], start: int, forbidden: int) -> list[int]:
        """A command with the reports that the intruder must hear of, and ways on from what is hidden."""
        commands, seen, grown = [start], {start}, []
        for command in commands:
            needed, exits = command, 0
            reached = [(situation, False) for situation in situations]
            met = set(reached)
            for situation, is_hidden in reached:
                for label, bit in rounds.events(situation):
                    if bit & ~command:
                        exits |= bit if is_hidden and rounds.is_permitted(situation, label) else 0
                        continue
                    for reports in rounds.planned(situation, label):
                        if reports and self.is_overheard:
                            needed |= self._powers.commandable & 1 << reports[0]
                        for outcome in (rounds.step(situation, label) or ()) if reports is None else ():
                            if (after := (rounds.outcomes[outcome].target, True)) not in met:
                                met.add(after)
                                reached.append(after)
            if needed != command:
                larger = [needed]
            else:
                grown.append(command)
                larger = [command | 1 << label for label in labels_in(exits)]
                larger = larger if command.bit_count() < _LONGEST_WAY else []
            for each in larger:
                if each not in seen and len(seen) < _MOST_GROWN:
                    seen.add(each)
                    commands.append(each)
        return grown


def _union(bits: Iterable[int]) -> int:
    union = 0
    for each in bits:
        union |= each
    return union


def _prospects(rounds: Rounds, situations: list[int]) -> tuple[int, int]:
    """The controllable events that can happen before the next report; and those that must not happen now."""
    possible = forbidden = 0
    reached = list(dict.fromkeys(rounds.situations[situation][::2] for situation in situations))
    seen, now, powers = set(reached), len(reached), rounds.powers
    for place, (state, setting) in enumerate(reached):
        for label, targets in rounds.plant.moves(state).items():
            bit = powers.controllable[label] << label
            possible |= bit
            if (state, label) not in rounds.permitted:
                forbidden |= bit if place < now else 0
            elif rounds.is_hidden(setting, label):
                reached += (new := [(target, setting) for target in targets if (target, setting) not in seen])
                seen.update(new)
    return possible & powers.commandable, forbidden & powers.commandable
