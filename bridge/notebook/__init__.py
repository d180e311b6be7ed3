"""Where an automaton gets its picture for a notebook, without knowing of the packages that draw."""

from collections.abc import Callable
from typing import Any

draw_svg: Callable[[Any], str | None]
"""Set by `bridge`, which is imported before any of its packages."""
