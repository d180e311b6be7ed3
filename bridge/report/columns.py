"""A story as a table: a row for each round, and a column for each party."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich.console import Console
from rich.table import Table
from rich.text import Text

from bridge.errors.phrases import counted, listed
from bridge.report.story import Round, Story
from bridge.report.terminal import plain, plain_console, show, table

_HEADINGS = {
    "plant": ("plant", "did"),
    "mask": ("mask", "did"),
    "edit": ("edit function", "sent"),
    "supervisor": ("supervisor", "commanded"),
    "saw": ("intruder", "saw"),
    "believes": ("intruder", "believes"),
}
_MOST_NAMES = 6


@dataclass(frozen=True)
class Row:
    number: int
    """The round's place in the story."""
    cells: dict[str, str]
    alarms: frozenset[str]
    """The columns in which something went wrong."""


def headings(story: Story) -> dict[str, tuple[str, str]]:
    """A problem with no sensors, or nothing to edit, has no column for them."""
    absent = {"mask": not story.problem.sensors, "edit": not story.problem.editable}
    return {column: heading for column, heading in _HEADINGS.items() if not absent.get(column)}


def rows(story: Story, most: int | None = None) -> list[Row]:
    """Of a story longer than `most` rounds: its start, its first secret state and its end."""
    count = len(story.rounds)
    shown = set(range(count))
    if most is not None and count > most:
        third = most // 3
        in_secret = (number for number, each in enumerate(story.rounds) if each.state in story.problem.secret)
        middle = max(next(in_secret, 0) - 1, third)
        shown &= {*range(third), *range(middle, middle + third), *range(count - third, count)}
    found = []
    sensors: dict[str, bool] = {}
    for number, each in enumerate(story.rounds):
        if number in shown:
            alarms = {"plant": each.avoided, "believes": each.sure or not each.believes}
            cells = {
                "plant": _plant(story, each),
                "mask": _mask(each, sensors),
                "edit": _edit(story, each),
                "supervisor": "" if each.command is None else _command(each.command),
                "saw": ", ".join(seen if isinstance(seen, str) else _command(seen) for seen in each.seen),
                "believes": _belief(story, each),
            }
            found.append(Row(number, cells, frozenset(column for column, on in alarms.items() if on)))
        sensors.update(each.switches)
    return found


def story_table(story: Story, shown: Sequence[Row]) -> Table:
    columns = headings(story)
    grid = table(*map("\n".join, columns.values()))
    expected = shown[0].number if shown else 0
    for row in shown:
        if row.number > expected:
            grid.add_row(Text(f"... {counted(row.number - expected, 'event')}", "dim"))
        expected = row.number + 1
        grid.add_row(*(plain(row.cells[each], "bold red" if each in row.alarms else "") for each in columns))
    return grid


def print_story(story: Story, console: Console | None = None, *, most: int | None = 15) -> None:
    """The middle of a story longer than `most` rounds is left out."""
    show(console or plain_console(), story_table(story, rows(story, most)))


def narration(story: Story, current: Round) -> str:
    """Two sentences: where the plant is after the round, and what the intruder thinks."""
    names, secret = story.problem.plant.states, story.problem.secret
    where = f"{'the secret state' if current.state in secret else 'state'} {names[current.state]}"
    plant = f"starts in {where}" if current.event is None else f"did {current.event} and is in {where}"
    if not current.believes:
        intruder = "has seen something that the plant cannot do, and so notices the deception"
    elif secret.issuperset(current.believes):
        intruder = f"is sure of the secret: it believes that the plant is in {_estimate(story, current)}"
    else:
        intruder = f"believes that it is in {_estimate(story, current)}"
    return f"The plant {plant}. The intruder {intruder}."


def _plant(story: Story, current: Round) -> str:
    problem = story.problem
    state = problem.plant.states[current.state]
    remarks = {
        "unobservable": current.how == "unobservable",
        "secret": current.state in problem.secret,
        "to avoid" if problem.plant.forbidden[current.state] else "breaks a requirement": current.avoided,
        "marked": problem.plant.marked[current.state] and not problem.plant.marked.all(),
    }
    text = f"start in {state}" if current.event is None else f"{current.event} -> {state}"
    true = [remark for remark, holds in remarks.items() if holds]
    return f"{text} ({', '.join(true)})" if true else text


def _mask(current: Round, before: dict[str, bool]) -> str:
    if current.how == "masked":
        return f"hid {current.event}"
    changed = [(sensor, on) for sensor, on in sorted(current.switches.items()) if before.get(sensor) != on]
    if current.switches and not changed:
        return "no change"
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


def _command(events: Sequence[str]) -> str:
    shown = events if len(events) <= _MOST_NAMES else [*events[:3], f"{len(events) - 3} more"]
    return f"{{{', '.join(shown)}}}"


def _estimate(story: Story, current: Round) -> str:
    return listed([story.problem.plant.states[state] for state in current.believes], _MOST_NAMES, "or")


def _belief(story: Story, current: Round) -> str:
    states = _estimate(story, current)
    if current.believes and story.problem.secret.issuperset(current.believes):
        return f"{states}: sure of the secret"
    text = states if current.believes else "nothing fits: deception noticed"
    return f"{text} (sure of the secret just before)" if current.sure else text
