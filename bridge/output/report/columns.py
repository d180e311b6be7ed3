"""A story as a table: a row for each round, and a column for each party."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderResult
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from bridge.common.errors.phrases import counted, listed, visible
from bridge.output.report.places import Places
from bridge.output.report.story import Round, Story
from bridge.output.report.terminal import plain, plain_console, show, table

_HEADINGS = {
    "plant": ("plant", "did"),
    "mask": ("mask", "did"),
    "edit": ("edit function", "sent"),
    "supervisor": ("supervisor", "commanded"),
    "saw": ("intruder", "saw"),
    "believes": ("intruder", "believes"),
}
_MOST_NAMES = 6
_LONGEST_COMMAND_REPEATED = 24
_NO_CHANGE = "no change"
_GAP = 2


@dataclass(frozen=True)
class Row:
    number: int
    """The round's place in the story."""
    cells: dict[str, str]
    alarms: frozenset[str]
    """The columns in which something went wrong."""
    routine: frozenset[str] = frozenset()
    """Those that only say that nothing was changed or hidden."""


def headings(story: Story) -> dict[str, tuple[str, str]]:
    """A problem with no sensors, or nothing to edit, has no column for them."""
    absent = {
        "mask": not story.problem.sensors,
        "edit": not story.problem.editable,
        "believes": not story.has_beliefs,
    }
    return {column: heading for column, heading in _HEADINGS.items() if not absent.get(column)}


def places_of(story: Story) -> Places:
    return Places(story.problem, story.plant)


def rows(story: Story, most: int | None = None) -> list[Row]:
    """Of a story longer than `most` rounds: its start, its first secret state and its end."""
    count, places = len(story.rounds), places_of(story)
    shown = set(range(count))
    if most is not None and count > most:
        third = most // 3
        in_secret = (number for number, each in enumerate(story.rounds) if places.plant.is_secret(each.state))
        middle = max(next(in_secret, 0) - 1, third)
        shown &= {*range(third), *range(middle, middle + third), *range(count - third, count)}
    # Where every state is marked, it is no news.
    says_marked = not all(each.marked.all() for each in story.problem.parts or [story.problem.plant])
    found = []
    sensors: dict[str, bool] = {}
    for number, each in enumerate(story.rounds):
        if number in shown:
            alarms = {
                "plant": each.avoided,
                "believes": each.sure or (story.has_beliefs and not each.believes),
            }
            cells = {
                "plant": _plant(
                    places, each, story.rounds[number - 1].state if number else None, says_marked
                ),
                "mask": _mask(each, sensors),
                "edit": _edit(story, each),
                "supervisor": "" if each.command is None else _command(story, each.command),
                "saw": ", ".join(_seen(story, seen) for seen in each.seen),
                "believes": _belief(story, places, each),
            }
            truth = [] if each.event is None else [each.event]
            routine = {
                "mask": cells["mask"] == _NO_CHANGE,
                "edit": cells["edit"] == f"passed {each.event}",
                "saw": [seen for seen in each.seen if isinstance(seen, str)] == truth,
                "believes": list(each.believes) == [each.state] and not each.sure,
            }
            found.append(Row(number, cells, *(frozenset(filter(on.get, on)) for on in (alarms, routine))))
        sensors.update(each.switches)
    return found


class StoryTable:
    """In columns where no name has to be broken for that. Otherwise each round is a paragraph."""

    def __init__(self, story: Story, shown: Sequence[Row]) -> None:
        self._columns, self._shown = headings(story), shown

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        texts = (
            [*heading, *(row.cells[each] for row in self._shown)] for each, heading in self._columns.items()
        )
        widths = (
            max(cell_len(visible(word)) for text in column for word in text.split()) for column in texts
        )
        fits = sum(width + _GAP for width in widths) - _GAP <= options.max_width
        return [self._in_columns()] if fits else self._in_paragraphs()

    def _with_gaps(self) -> Iterator[Row | Text]:
        expected = self._shown[0].number if self._shown else 0
        for row in self._shown:
            if row.number > expected:
                yield Text(f"... {counted(row.number - expected, 'event')}", "dim")
            expected = row.number + 1
            yield row

    def _in_columns(self) -> Table:
        grid = table(*map("\n".join, self._columns.values()))
        for row in self._with_gaps():
            grid.add_row(*([row] if isinstance(row, Text) else (_cell(row, each) for each in self._columns)))
        return grid

    def _in_paragraphs(self) -> RenderResult:
        labels = {each: " ".join(heading) for each, heading in self._columns.items() if each != "plant"}
        for row in self._with_gaps():
            yield row if isinstance(row, Text) else _cell(row, "plant")
            news = (
                []
                if isinstance(row, Text)
                else [
                    (label, _cell(row, each))
                    for each, label in labels.items()
                    if row.cells[each] and each not in row.routine
                ]
            )
            if news:
                grid = table("", "")
                grid.columns[0].width = max(map(len, labels.values()))
                for label, cell in news:
                    grid.add_row(Text(label, "dim"), cell)
                yield Padding(grid, (0, 0, 0, 2 * _GAP))
        yield Text("What is passed on, seen and believed just as it happened is left out.", "dim")


def _cell(row: Row, column: str) -> Text:
    return plain(row.cells[column], "bold red" if column in row.alarms else "")


def print_story(story: Story, console: Console | None = None, *, most: int | None = 15) -> None:
    """Print a run in columns, a row for each round. Of more than `most` rounds, the middle is left out."""
    show(console or plain_console(), StoryTable(story, rows(story, most)))


def narration(places: Places, current: Round, has_beliefs: bool) -> str:
    """Two sentences: where the plant is after the round, and what the intruder thinks."""
    is_secret, name = places.plant.is_secret(current.state), places.state(current.state)
    if places.components:
        where = f"{'a secret' if is_secret else 'a'} state with {name}"
        estimate = places.estimate(current.believes, current.state)
        belief = estimate if list(current.believes) == [current.state] else f"that it has {estimate}"
    else:
        where = f"{'the secret state' if is_secret else 'state'} {name}"
        belief = f"that it is in {places.estimate(current.believes)}"
    plant = f"starts in {where}" if current.event is None else f"did {current.event} and is in {where}"
    if not has_beliefs:
        return f"The plant {plant}."
    if not current.believes:
        return (
            f"The plant {plant}. The intruder has seen something that the plant cannot do, and so notices "
            "the deception."
        )
    sure = "has become sure of the secret, and " * current.sure
    return f"The plant {plant}. The intruder {sure}believes {belief}."


def _plant(places: Places, current: Round, before: int | None, says_marked: bool) -> str:
    plant = places.plant
    remarks = {
        "unobservable": current.how == "unobservable",
        "secret": plant.is_secret(current.state),
        "to avoid" if plant.is_avoided(current.state) else "breaks a requirement": current.avoided,
        "marked": says_marked and plant.is_marked(current.state),
    }
    state = places.state(current.state, before)
    start = "start with" if places.components else "start in"
    text = f"{start} {state}" if current.event is None else f"{current.event} -> {state}"
    true = [remark for remark, holds in remarks.items() if holds]
    return f"{text} ({', '.join(true)})" if true else text


def _mask(current: Round, before: dict[str, bool]) -> str:
    if current.how == "masked":
        return f"hid {current.event}"
    changed = [(sensor, on) for sensor, on in sorted(current.switches.items()) if before.get(sensor) != on]
    if current.switches and not changed:
        return _NO_CHANGE
    return ", ".join(f"{sensor} {'on' if on else 'off'}" for sensor, on in changed)


def _edit(story: Story, current: Round) -> str:
    sent = " ".join(current.sent)
    if not current.sent and not current.edit_finished:
        return ""
    if current.event not in story.problem.editable:
        return f"passed {current.event}" + (f", added {sent}" if sent else "")
    if current.sent == [current.event]:
        return f"passed {sent}"
    return f"{sent} for {current.event}" if sent else f"deleted {current.event}"


def _command(story: Story, events: Sequence[str]) -> str:
    others = sorted(story.problem.controllable.difference(events))
    if len(events) > _MOST_NAMES // 2 and len(others) < len(events):
        return f"{{all but {listed(others, _MOST_NAMES)}}}" if others else "{all}"
    shown = events if len(events) <= _MOST_NAMES else [*events[:3], f"{len(events) - 3} more"]
    return f"{{{', '.join(shown)}}}"


def _seen(story: Story, seen: str | tuple[str, ...]) -> str:
    if isinstance(seen, str):
        return seen
    command = _command(story, seen)
    return command if len(command) <= _LONGEST_COMMAND_REPEATED else "the command"


def _belief(story: Story, places: Places, current: Round) -> str:
    states = places.estimate(current.believes, current.state)
    if current.sure and current.believes and all(map(places.plant.is_secret, current.believes)):
        return f"{states}: sure of the secret"
    text = states if current.believes else "nothing fits: deception noticed"
    if not current.sure:
        return text
    # Under other notions the secret may lie in the past.
    return f"{text} (sure of the secret{' just before' * (story.problem.notion.name == 'current-state')})"
