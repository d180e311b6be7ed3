"""The [opacity] and [keep] tables: what must stay hidden, and what the plant must still do."""

from collections.abc import Set
from dataclasses import replace

from bridge.problem.composition import Composition, SelectedPairs, Selection
from bridge.problem.problem import NOTION_NAMES, Demand, Notion, Problem
from bridge.problem.selection import entries_at, entry_text, selected
from bridge.problem.table import Table, is_list, shown


def with_goals(problem: Problem, composition: Composition, top: Table) -> Problem:
    keep = top.table("keep")
    return replace(
        problem,
        notion=_notion(top.table("opacity")),
        keep_reach=_demands(keep, "reach", composition),
        keep_always=_demands(keep, "always", composition),
        keep_near=_near(keep, composition) if "near" in keep else None,
    )


def _notion(table: Table) -> Notion:
    name = table.choice("notion", NOTION_NAMES)
    k = None
    if name == "k-step":
        table.require("k", "the number of steps for which a visit must stay in doubt, 1 or more")
        k = table.whole_number("k", 1)
        if k < 1:
            raise table.error("k", f'it must be at least 1, not {k}; for 0, write notion = "current-state"')
    elif "k" in table:
        raise table.error("k", f'this goes with notion = "k-step", and the notion is "{name}"')
    strong = table.values.get("strong", False)
    if not isinstance(strong, bool):
        raise table.error("strong", f"expected true or false without quotes, not {shown(strong)}")
    if strong and name not in ("k-step", "infinite-step"):
        raise table.error(
            "strong", f'this goes with notion = "k-step" or "infinite-step", and the notion is "{name}"'
        )
    return Notion(name, k, strong)


def _any_of(table: Table, key: str, entry: object, composition: Composition) -> Selection:
    """In [keep], a list of entries may stand for one entry."""
    entries = table.items(key, entry, "states") if is_list(entry) else [entry]
    if not entries:
        table.warn(key, "an empty list names no state")
    return selected(table, key, entries, composition)


def _demands(table: Table, key: str, composition: Composition) -> tuple[Demand, ...]:
    demands = []
    for entry in entries_at(table, key):
        states = _any_of(table, key, entry, composition).settled()
        demands.append(Demand(entry_text(entry), states))
    return tuple(demands)


def _near(table: Table, composition: Composition) -> Set[tuple[int, int]]:
    entries = []
    for count, pair in enumerate(table.items("near", table.values["near"], "[true, believed] pairs"), 1):
        table.budget.check_time()
        key = f"near, entry {count}"
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise table.error(key, f"expected [true state, believed state], not {shown(pair)}")
        entries.append((_any_of(table, key, pair[0], composition), _any_of(table, key, pair[1], composition)))
    if len(composition.components) > 1:
        return SelectedPairs(composition, entries)
    return frozenset(
        (true, believed)
        for trues, beliefs in entries
        for true in (state for condition in trues.conditions for state in condition[0])
        for believed in (state for condition in beliefs.conditions for state in condition[0])
    )
