"""What names mean at one place in a module."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

from bridge.automata import Event
from bridge.common.errors import InputError
from importers.safe_xml import Element, required
from importers.wmod.limits import Limits
from importers.wmod.source import Origin
from importers.wmod.terms import Domain, Term, Value

ACCEPTING, FORBIDDEN = ":accepting", ":forbidden"

# What an event's identifier stands for: one event or proposition by its full name, an array, or a list.
Events: TypeAlias = "str | dict[Value, Events] | list[Events]"


@dataclass
class Whole:
    """What a module shares with all its instances. Names here are in full, as in `R[1].x`."""

    events: dict[str, Event] = field(default_factory=dict)
    propositions: set[str] = field(default_factory=lambda: {ACCEPTING, FORBIDDEN})
    domains: dict[str, Domain] = field(default_factory=dict)
    automata: set[str] = field(default_factory=set)
    """Those of the `domains` that are an automaton's states, and not a variable's values."""
    atoms: set[str] = field(default_factory=set)
    instances: dict[str, Scope] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)
    limits: Limits = field(default_factory=Limits)

    def note(self, text: str) -> None:
        self.notes[text] = None


@dataclass
class Constant:
    """Evaluated on first use, in the scope that wrote it: it may name a variable declared further down."""

    expression: Element
    scope: Scope
    term: Term | None = None
    is_being_evaluated: bool = False


@dataclass(frozen=True)
class Scope:
    whole: Whole
    path: Path
    prefix: str = ""
    constants: dict[str, Constant] = field(default_factory=dict)
    events: dict[str, Events] = field(default_factory=dict)
    loop_values: Mapping[str, Value] = field(default_factory=dict)

    def within_loop(self, name: str, value: Value) -> Scope:
        values = {**self.loop_values, name: value}
        return Scope(self.whole, self.path, self.prefix, self.constants, self.events, values)

    def origin(self, element: Element) -> Origin:
        return Origin(self.path, element)

    def refusal(self, element: Element, cause: str) -> InputError:
        return self.origin(element).refusal(cause)

    def attribute(self, element: Element, name: str) -> str:
        return required(element, name, self.path)

    def spend(self, amount: int, element: Element, name: str) -> None:
        self.whole.limits.expansion.spend(amount, self.origin(element), name)
