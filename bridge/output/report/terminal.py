"""Pieces for a terminal. They draw in ASCII alone, and never read a user's name as markup."""

from rich.box import Box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from bridge.common.errors.phrases import visible

_RULED_HEAD = Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)


def plain_console(*, stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def plain(text: str, style: str = "") -> Text:
    return Text(visible(text), style)


def table(*headings: str, numbers: tuple[int, ...] = ()) -> Table:
    """Columns whose places are in `numbers` are flush right. Long words fold; nothing is cut off."""
    grid = Table(
        box=_RULED_HEAD, show_header=any(headings), show_edge=False, pad_edge=False, padding=(0, 1, 0, 0)
    )
    for place, heading in enumerate(headings):
        grid.add_column(Text(heading), justify="right" if place in numbers else "left", overflow="fold")
    return grid


def show(console: Console, part: RenderableType, indent: int = 0) -> None:
    """Print it without the spaces that Rich pads lines with, which wrap in a narrower window."""
    options = console.options.update_width(max(console.options.max_width - indent, 1))
    lines = []
    for segments in console.render_lines(part, options, pad=False):
        line = Text.assemble(" " * indent, *((each.text, each.style or "") for each in segments))
        line.rstrip()
        lines.append(line)
    console.print(Text("\n").join(lines), soft_wrap=True)
