"""Where automata and results get what a notebook shows, without knowing of the packages that make it."""

from collections.abc import Callable
from typing import Any

draw_svg: Callable[[Any], str | None]
summarize_html: Callable[[Any], str]
"""Both are set by `bridge`, which is imported before any of its packages."""
