"""Pieces for a terminal. They draw in ASCII alone, and never read a user's name as markup."""

from rich.box import Box
from rich.table import Table
from rich.text import Text

from exporters.drawing import visible

_RULED_HEAD = Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)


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
