"""The mask, edit function and supervisor as somebody handed them in."""

from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path

import numpy as np

from bridge.automata import Automaton, Flags
from bridge.common.errors import InputError
from bridge.common.errors.phrases import quoted
from bridge.problem.alphabet import Alphabet, ControlConstraint
from bridge.problem.results.guarded_json import holds_tables
from bridge.problem.results.solution import Solution
from bridge.problem.table import hint


@dataclass(frozen=True)
class Part:
    """The paper asks controllability and observability of every state, even one that is never met."""

    title: str
    automaton: Automaton
    constraint: ControlConstraint
    unmentioned: tuple[str, ...]
    """Events outside its alphabet. As in any synchronous product, it always allows them."""

    @cached_property
    def disabling(self) -> Flags:
        """The states that disable an event which is not its own."""
        automaton = self.automaton
        foreign = ~automaton.event_flags(self.constraint.controllable)
        defined = np.bincount(automaton.sources[foreign[automaton.labels]], minlength=automaton.size)
        return np.asarray(defined < foreign.sum())

    @cached_property
    def peeking(self) -> Flags:
        """The states that it leaves on an event which it cannot see."""
        automaton = self.automaton
        unseen = ~automaton.event_flags(self.constraint.observable)
        moves = unseen[automaton.labels] & (automaton.sources != automaton.targets)
        return np.bincount(automaton.sources[moves], minlength=automaton.size) > 0

    def wrongly_disabled(self, state: int) -> list[str]:
        row, own = self.automaton.rows[state], self.constraint.controllable
        return [
            event for at, event in enumerate(self.automaton.alphabet) if at not in row and event not in own
        ]

    def wrongly_seen(self, state: int) -> list[str]:
        moved = (self.automaton.alphabet[at] for at, to in self.automaton.rows[state].items() if to != state)
        return [event for event in moved if event not in self.constraint.observable]

    @property
    def notes(self) -> list[str]:
        notes = []
        if self.automaton.forbidden.any():
            notes.append(f"{self.title} has forbidden states, which mean nothing here and are ignored")
        if missing := [event for event in self.unmentioned if event in self.constraint.observable]:
            notes.append(f"{self.title} lacks {quoted(missing)} in its alphabet, and so always allows them")
        return notes


def read_solution(path: str | PathLike[str], *more: str | PathLike[str]) -> Solution:
    """The automata named mask, edit and supervisor in some model files. All else in them is ignored."""
    from importers import read_models

    if holds_tables(Path(path)):
        raise InputError("this solution has format 3, which needs its problem; read it with read_run", path)
    model = read_models([path, *more])
    listed = tuple(event.name for event in model.events if event.name.startswith("cmd_"))
    mask, edit, supervisor = map(model.automaton, ("mask", "edit", "supervisor"))
    return Solution(mask, edit, supervisor, listed if model.only_listed_commands else None)


def parts_of(solution: Solution, alphabet: Alphabet) -> tuple[Part, Part, Part]:
    """What each may see and disable comes from the problem, whatever flags the solution's file had."""
    return (
        _part("the mask", solution.mask, alphabet.mask, alphabet),
        _part("the edit function", solution.edit, alphabet.edit, alphabet),
        _part("the supervisor", solution.supervisor, alphabet.supervisor, alphabet),
    )


def _part(title: str, automaton: Automaton, constraint: ControlConstraint, alphabet: Alphabet) -> Part:
    for event in automaton.alphabet:
        if event not in alphabet:
            raise InputError(
                f"{title} uses the event {event!r}, which the problem does not give; "
                f"{hint(event, alphabet.names, 'event')}"
            )
    if automaton.nondeterminism is not None:
        raise InputError(f"{title} is nondeterministic: {automaton.nondeterminism}")
    unmentioned = tuple(event for event in alphabet.names if event not in automaton.label_of)
    return Part(title, automaton, constraint, unmentioned)
