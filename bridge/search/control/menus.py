"""The commands that the supervisor considers in one of its states.

To try only some commands can miss a supervisor, but it never admits a wrong one.
"""

from typing import Literal, TypeAlias

from bridge.search import limits
from bridge.search.control.rounds import Rounds
from bridge.search.game.commands import labels_in

MenuName: TypeAlias = Literal["largest", "separate", "every"]
"""The supervisor tries one command with all that is safe; or also a command of its own for each event that
its observations would leave in doubt, so that it knows what happened; or one command of each kind."""


def offer(menu: MenuName, rounds: Rounds, situations: list[int]) -> list[int]:
    """The commands for a state of the supervisor in which the system is in one of these situations."""
    commands = rounds.rules.commands
    possible, forbidden = _prospects(rounds, situations)
    if not possible & ~forbidden:
        return []
    if menu == "every":
        return [each for each in commands.one_of_each_kind(possible) if not each & forbidden]
    if menu == "largest":
        return [commands.events & ~forbidden]
    return _separate(rounds, situations, possible, forbidden)


def _separate(rounds: Rounds, situations: list[int], possible: int, forbidden: int) -> list[int]:
    rules, commands, doubtful, now = rounds.rules, rounds.rules.commands, 0, 0
    for situation in situations:
        for label, bit in rounds.events(situation):
            if bit & ~forbidden:
                now |= bit
                told = [rules.received(label, reports) for reports, _ in rounds.planned(situation, label)]
                doubtful |= bit if told != [(label,)] else 0
    offered = [commands.events & ~forbidden & ~doubtful] if now & ~doubtful else []
    # What the intruder does not see, it can only imagine under a command that holds it.
    missed = sum((not sees) << label for label, sees in enumerate(rules.intruder_sees)) * commands.some_heard
    padding = missed & commands.events & ~possible & ~forbidden
    for label in labels_in(doubtful):
        offered += [each | padding for each in _grown(rounds, situations, 1 << label)]
    offered += [each for each in commands.quiet if each & now and not each & forbidden][
        : limits.COMMANDS_PER_EVENT
    ]
    return list(dict.fromkeys(offered))


def _grown(rounds: Rounds, situations: list[int], start: int) -> list[int]:
    """Commands that hold `start`, the reports that the intruder must hear of, and a way on from what is
    hidden."""
    heard = rounds.rules.commands.events * rounds.rules.commands.some_heard
    commands, seen, grown = [start], {start}, []
    for command in commands:
        needed, exits = command, 0
        reached = [(situation, False) for situation in situations]
        met = set(reached)
        for situation, is_hidden in reached:
            for label, bit in rounds.events(situation):
                if bit & ~command:
                    exits |= bit & rounds.allowed(situation) if is_hidden else 0
                    continue
                for reports, _ in rounds.planned(situation, label):
                    needed |= heard & 1 << reports[0] if reports else 0
                    for outcome in (rounds.step(situation, label) or ()) if reports is None else ():
                        if (after := (rounds.outcomes[outcome].target, True)) not in met:
                            met.add(after)
                            reached.append(after)
        if needed != command:
            larger = [needed]
        else:
            grown.append(command)
            larger = [command | 1 << label for label in labels_in(exits)]
            larger = larger if command.bit_count() < limits.HIDDEN_WAY else []
        for each in larger:
            if each not in seen and len(seen) < limits.COMMANDS_PER_EVENT:
                seen.add(each)
                commands.append(each)
    return grown


def _prospects(rounds: Rounds, situations: list[int]) -> tuple[int, int]:
    """The controllable events that can happen before the next report, and those that must not happen now."""
    possible = forbidden = 0
    reached = list(dict.fromkeys(rounds.situations[situation][::2] for situation in situations))
    seen, now, rules = set(reached), len(reached), rounds.rules
    for place, (state, setting) in enumerate(reached):
        for label, targets in rounds.plant.moves(state).items():
            bit = rules.controllable[label] << label
            possible |= bit
            if (state, label) not in rounds.ordinary.steps:
                forbidden |= bit if place < now else 0
            elif rounds.is_hidden(setting, label):
                reached += (new := [(target, setting) for target in targets if (target, setting) not in seen])
                seen.update(new)
    return possible & rules.commands.events, forbidden & rules.commands.events
