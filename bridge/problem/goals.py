"""The [opacity] and [keep] tables: what must stay hidden, and what the plant must still do."""

from dataclasses import replace
from itertools import product
from typing import get_args

import numpy as np

from bridge.problem.plant import Plant
from bridge.problem.problem import Demand, Notion, NotionName, Problem
from bridge.problem.selection import entry_text, fitting_states
from bridge.problem.table import Table, shown


def with_goals(problem: Problem, plant: Plant, top: Table) -> Problem:
    keep = top.table("keep")
    return replace(
        problem,
        notion=_notion(top.table("opacity")),
        keep_reach=_demands(keep, "reach", plant),
        keep_always=_demands(keep, "always", plant),
        keep_near=_near(keep, plant) if "near" in keep else None,
    )


def _notion(table: Table) -> Notion:
    names: tuple[NotionName, ...] = get_args(NotionName)
    name = table.choice("notion", names)
    k = None
    if name == "k-step":
        table.require("k", "the number of steps for which a visit must stay in doubt, 1 or more")
        k = table.whole_number("k", 1)
    return Notion(name, k, bool(table.values.get("strong", False)))


def _states(table: Table, key: str, entry: object, plant: Plant) -> frozenset[int]:
    fits = fitting_states(table, key, [entry], plant.components, plant.parts)
    return frozenset(np.flatnonzero(fits).tolist())


def _demands(table: Table, key: str, plant: Plant) -> tuple[Demand, ...]:
    entries = table.items(key, table.values.get(key, ()), "states")
    return tuple(Demand(entry_text(entry), _states(table, key, entry, plant)) for entry in entries)


def _near(table: Table, plant: Plant) -> frozenset[tuple[int, int]]:
    pairs: set[tuple[int, int]] = set()
    for count, pair in enumerate(table.items("near", table.values["near"], "[true, believed] pairs"), 1):
        key = f"near, entry {count}"
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise table.error(key, f"expected [true state, believed state], not {shown(pair)}")
        pairs.update(product(_states(table, key, pair[0], plant), _states(table, key, pair[1], plant)))
    return frozenset(pairs)
