"""Every engine. The settings, the command line and `desbridge engines` all go by this table."""

from collections.abc import Iterator
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bridge.tools.engines.tool import Tool

# The engine's name, a module of this package, and its subclass of Tool. An engine may have several tools.
TOOLS = (
    ("tct", "tct", "PiTct"),
    ("tct", "classic_tct", "ClassicTct"),
    ("faudes", "libfaudes", "Faudes"),
    ("supremica", "supremica", "Supremica"),
)

ENGINE_NAMES = ("auto", "builtin", *dict.fromkeys(engine for engine, _, _ in TOOLS))


def tools_of(engine: str) -> "Iterator[type[Tool]]":
    """The first is the usual one. A later one takes its place when the settings name it."""
    for name, module, tool in TOOLS:
        if name == engine:
            yield getattr(import_module(f"bridge.tools.engines.{module}"), tool)
