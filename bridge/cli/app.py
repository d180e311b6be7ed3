"""The Typer application that holds the commands."""

import importlib
from collections.abc import Mapping, Sequence
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from bridge import __version__


def application(commands: Mapping[str, Sequence[str]]) -> typer.Typer:
    app = typer.Typer(
        name="desbridge",
        cls=_Group,
        help="Hide a plant's secret from an eavesdropper with a verified mask, edit function and supervisor.",
        epilog="Exit codes: 0 yes, 1 a definite no, 2 bad input, 3 undecided, 4 an engine failed.",
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
    )
    app.callback()(_options)
    for panel, names in commands.items():
        for name in names:
            function = getattr(importlib.import_module(f"bridge.cli.{name}"), name)
            app.command(name, cls=_Command, rich_help_panel=panel)(function)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"desbridge {__version__}")
        raise typer.Exit


def _options(
    version: bool = typer.Option(False, "--version", callback=_show_version, help="Show the version."),
) -> None:
    pass


def _with_bare_flags(parameters: list[Any]) -> list[Any]:
    """Typer would show `<bool>` after a flag, as if it took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_flags(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_flags(super().get_params(ctx))
