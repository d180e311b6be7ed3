"""The [opacity] and [keep] tables: what must stay hidden, and what the plant must still do."""

from collections.abc import Set
from dataclasses import replace

from bridge.problem.assembly import Assembly, SelectedPairs, Selection
from bridge.problem.patterns import EventLists
from bridge.problem.problem import NOTION_NAMES, Demand, Notion, Problem
from bridge.problem.selection import entries_at, entry_text, selected
from bridge.problem.table import Table, is_list, shown


def with_goals(problem: Problem, assembly: Assembly, top: Table, lists: EventLists) -> Problem:
    keep = top.table("keep")
    controlled = lists.only(
        problem.controllable, "controllable", "uncontrollable, so no supervisor can hold it back"
    )
    return replace(
        problem,
        notion=_notion(top.table("opacity")),
        keep_reach=_demands(keep, "reach", assembly),
        keep_always=_demands(keep, "always", assembly),
        keep_near=_near(keep, assembly) if "near" in keep else None,
        keep_prompt=frozenset(controlled.at(keep, "prompt", problem.controllable)),
        keep_events=frozenset(lists.at(keep, "events")),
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


def _any_of(table: Table, key: str, entry: object, assembly: Assembly) -> Selection:
    """In [keep], a list of entries may stand for one entry."""
    entries = table.items(key, entry, "states") if is_list(entry) else [entry]
    if not entries and key in ("reach", "always") and not table.is_stored:
        raise table.error(
            key,
            "an entry is an empty list, which names no state and so can never be reached; "
            f"name a state in it, or write {key} = [] to ask for nothing",
        )
    if not entries:
        table.warn(key, "an empty list names no state")
    return selected(table, key, entries, assembly)


def _demands(table: Table, key: str, assembly: Assembly) -> tuple[Demand, ...]:
    demands = []
    for entry in entries_at(table, key):
        states = _any_of(table, key, entry, assembly).settled()
        demands.append(Demand(entry_text(entry), states))
    return tuple(demands)


def _near(table: Table, assembly: Assembly) -> Set[tuple[int, int]]:
    entries = []
    for key, pair in table.entries("near", "[true, believed] pairs"):
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise table.error(key, f"expected [true state, believed state], not {shown(pair)}")
        entries.append((_any_of(table, key, pair[0], assembly), _any_of(table, key, pair[1], assembly)))
    if len(assembly.components) > 1:
        return SelectedPairs(assembly, entries)
    return frozenset(
        (true, believed)
        for trues, beliefs in entries
        for true in (state for condition in trues.conditions for state in condition[0])
        for believed in (state for condition in beliefs.conditions for state in condition[0])
    )
