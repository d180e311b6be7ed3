"""Warnings about a problem that is legal, but probably not what its author meant."""

import unicodedata
from collections.abc import Iterable, Sequence

from bridge.automata import LazyNames, reachable
from bridge.automata.graph import distinct
from bridge.common.errors.phrases import listed, quoted
from bridge.problem.assembly import Assembly
from bridge.problem.problem import Problem
from bridge.problem.table import Table

_MOST_GROUPS_SHOWN = 4


def warn_of_slips(problem: Problem, assembly: Assembly, top: Table) -> None:
    table = top.table("plant")
    automata = (*assembly.components, *problem.requirements)
    _warn_of_look_alikes(top, "events", problem.plant.alphabet)
    for automaton in automata:
        if not isinstance(automaton.states, LazyNames):
            _warn_of_look_alikes(
                top, "states" if len(automata) == 1 else f"states of {automaton.name!r}", automaton.states
            )
    if not problem.secret:
        table.warn("secret", "no state is secret, so there is nothing to hide")
    possible = {each.alphabet[label] for each in automata for label in distinct(each.labels).tolist()}
    if never := sorted(problem.keep_events - possible):
        top.table("keep").warn("events", f"no transition has {quoted(never)}, so this demand cannot be met")
    if assembly.is_built:
        if not (reachable(problem.plant) & problem.plant.marked).any():
            table.warn("marked", "the plant can reach no marked state, so it can never finish its task")
        if problem.notion.name == "initial-state" and problem.secret:
            _warn_of_known_start(problem, top.table("opacity"))


def _warn_of_known_start(problem: Problem, table: Table) -> None:
    is_secret = [state in problem.secret for state in problem.plant.initial_states]
    if not any(is_secret):
        table.warn("notion", "no initial state is secret, so there is nothing to hide")
    elif all(is_secret):
        table.warn(
            "notion", "every initial state is secret, so the intruder knows it before anything happens"
        )


def _warn_of_look_alikes(top: Table, what: str, names: Iterable[str]) -> None:
    by_look: dict[str, list[str]] = {}
    for name in names:
        by_look.setdefault(_look(name), []).append(name)
    groups = [_spelt_out(group) for group in by_look.values() if len(group) > 1]
    if groups:
        more = len(groups) - _MOST_GROUPS_SHOWN
        top.warn(
            "plant",
            f"these {what} look alike, but are taken as different: {'; '.join(groups[:_MOST_GROUPS_SHOWN])}"
            + (f"; and {more:,} more such" if more > 0 else ""),
        )


def _look(name: str) -> str:
    """The name without letter case, spaces, invisible characters and the choice of a Unicode form."""
    if not name.isascii():
        name = unicodedata.normalize("NFKD", name)
        name = "".join(character for character in name if unicodedata.category(character) != "Cf")
    return "".join(name.casefold().split())


def _spelt_out(names: Sequence[str]) -> str:
    # Two forms of one letter print alike, so only their escapes tell them apart.
    is_plain = len({unicodedata.normalize("NFKD", name) for name in names}) == len(names)
    return listed([repr(name) if is_plain else ascii(name) for name in names], _MOST_GROUPS_SHOWN)
