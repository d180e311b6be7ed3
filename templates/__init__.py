"""The Jinja2 templates beside this file, and the one way to render them."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape


@cache
def _environment() -> Environment:
    return Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=select_autoescape(("html.j2", "svg.j2", "xml.j2")),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def render(template: str, /, **values: object) -> str:
    """HTML, SVG and XML templates escape their values; for any other the caller quotes them."""
    return "".join(render_pieces(template, **values))


def render_pieces(template: str, /, **values: object) -> Iterator[str]:
    """The same, piece by piece, for output too large to hold at once."""
    return _environment().get_template(template).generate(**values)
