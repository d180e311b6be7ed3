"""Names for commands that cannot all be listed. A solution's file holds only names, so each tells its events.

`cmd_a_b` enables a and b, `cmd_all` everything, and `cmd_all_but_a` all else. Where such a name could be read
in two ways, `cmd_x5` has a bit for each controllable event, in sorted order.
"""

import re
from collections.abc import Collection, Iterable

from bridge.problem import Command

_ALL, _ALL_BUT = "cmd_all", "cmd_all_but_"
_MOST_ALWAYS_SPELT_OUT = 3


def identifier(text: str) -> str:
    """A name that is legal in Supremica."""
    legal = _legal(text)
    return legal if re.match(r"[a-zA-Z_]", legal) else f"e{legal}"


def _legal(text: str) -> str:
    return re.sub(r"[^a-zA-Z0-9_]", "_", text)


class CommandNames:
    def __init__(self, controllable: Iterable[str], taken: Collection[str]) -> None:
        self._events = sorted(controllable)
        self._pieces = [f"{_legal(event)}_" for event in self._events]
        self._taken = taken

    def name(self, command: Command) -> str:
        inside, outside = sorted(command), sorted(set(self._events) - command)
        wishes = ["cmd_" + "_".join(inside), _ALL_BUT + "_".join(outside) if outside else _ALL]
        if len(inside) > max(len(outside), _MOST_ALWAYS_SPELT_OUT):
            wishes.reverse()
        for wish in map(_legal, wishes):
            if self.command(wish) == command:
                return wish
        name = f"cmd_x{sum(1 << place for place, event in enumerate(self._events) if event in command):x}"
        while self.command(name) != command:
            name += "_"
        return name

    def command(self, name: str) -> Command | None:
        """None if the name is no command's."""
        if name in self._taken or not name.startswith("cmd_"):
            return None
        if (spelt := self._only_reading(name.removeprefix("cmd_"))) is not None:
            return spelt
        if name == _ALL:
            return frozenset(self._events) or None
        if name.startswith(_ALL_BUT) and (left_out := self._only_reading(name.removeprefix(_ALL_BUT))):
            return frozenset(self._events) - left_out or None
        coded = re.fullmatch(r"cmd_x([0-9a-f]+)_*", name)
        if coded is None or (bits := int(coded[1], 16)) >> len(self._events):
            return None
        return frozenset(event for place, event in enumerate(self._events) if bits >> place & 1) or None

    def _only_reading(self, text: str) -> Command | None:
        """The sorted events that are joined in `text`, if there is just one such list."""
        text += "_"
        # For each place in the text and last event before it, two readings are enough to show a doubt.
        readings: dict[int, dict[int, list[tuple[str, ...]]]] = {0: {-1: [()]}}
        for at in range(len(text)):
            for last, so_far in readings.pop(at, {}).items():
                for place in range(last + 1, len(self._pieces)):
                    if text.startswith(self._pieces[place], at):
                        found = readings.setdefault(at + len(self._pieces[place]), {}).setdefault(place, [])
                        found += [(*each, self._events[place]) for each in so_far][: 2 - len(found)]
        whole = [each for found in readings.get(len(text), {}).values() for each in found]
        return frozenset(whole[0]) if len(whole) == 1 else None
