"""Problems with no planted cover. The plant is drawn first, and the secret and the powers are drawn blindly.

`python -m benchmarks.unplanted FOLDER` writes them as problem files. Nobody knows their answers beforehand.
"""

import argparse
import random
from collections.abc import Callable
from itertools import pairwise, product
from pathlib import Path
from typing import Any

import tomlkit

Table = dict[str, Any]

COUNT = 60
_NOTIONS: list[Table] = [
    {"notion": "current-state"},
    {"notion": "current-state"},
    {"notion": "k-step", "k": 1},
    {"notion": "infinite-step", "strong": True},
]


def _component(transitions: list[list[str]]) -> Table:
    return {"initial": transitions[0][0], "marked": [transitions[0][0]], "transitions": transitions}


def _building(chance: random.Random) -> tuple[Table, Table]:
    """A robot on a floor where some doors are missing or open one way only, and a lamp beside it."""
    rooms = list(product(range(chance.randint(2, 4)), range(chance.randint(2, 4))))
    doors = [
        [f"r{x}{y}", f"r{x}{y}_r{u}{v}", f"r{u}{v}"]
        for (x, y), (u, v) in product(rooms, rooms)
        if abs(x - u) + abs(y - v) == 1 and (x + y + u + v == 1 or chance.random() < 0.9)
    ]
    return {
        "Holder": _component(doors),
        "Lamp": _component([["dark", "on", "lit"], ["lit", "off", "dark"]]),
    }, {}


def _line(chance: random.Random) -> tuple[Table, Table]:
    """A machine with recipes of different lengths, which feeds a packer through a buffer."""
    steps = []
    for recipe in "abc"[: chance.randint(2, 3)]:
        states = ["idle", *(f"{recipe}{step}" for step in range(chance.randint(1, 3)))]
        steps += [[source, f"do_{target}", target] for source, target in pairwise(states)]
        steps.append([states[-1], chance.choice(("done", f"done_{recipe}")), "idle"])
    room = chance.randint(1, 2)
    ends = sorted({event for _, event, target in steps if target == "idle"})
    buffer = [[str(held), event, str(held + 1)] for held in range(room) for event in ends]
    buffer += [[str(held + 1), "take", str(held)] for held in range(room)]
    packer = [["free", "take", "busy"], ["busy", "packed", "free"]]
    return {"Holder": _component(steps), "Packer": _component(packer)}, {"Buffer": _component(buffer)}


def _tangle(chance: random.Random) -> tuple[Table, Table]:
    """Two rings of states with random chords, which share one event."""

    def ring(letter: str, size: int) -> Table:
        events = ["sync", *(f"{letter}{number}" for number in range(chance.randint(3, 5)))]
        moves = {(state, chance.choice(events[1:])): (state + 1) % size for state in range(size)}
        for _ in range(size):
            moves.setdefault((chance.randrange(size), chance.choice(events)), chance.randrange(size))
        return _component([[f"s{source}", event, f"s{target}"] for (source, event), target in moves.items()])

    return {"Holder": ring("a", chance.randint(4, 8)), "Other": ring("b", chance.randint(2, 3))}, {}


_FAMILIES: dict[str, Callable[[random.Random], tuple[Table, Table]]] = {
    "building": _building,
    "line": _line,
    "tangle": _tangle,
}


def unplanted_problem(seed: int) -> tuple[str, Table]:
    """The name and the tables of one problem."""
    chance, family = random.Random(seed), list(_FAMILIES)[seed % len(_FAMILIES)]
    components, requirements = _FAMILIES[family](chance)

    def some(events: list[str], share: float) -> list[str]:
        return [event for event in events if chance.random() < share]

    events = sorted({event for each in components.values() for _, event, _ in each["transitions"]})
    own = components["Holder"]["transitions"]
    own_events = sorted({event for _, event, _ in own})
    secret = f"Holder.{chance.choice([target for _, _, target in own if target != own[0][0]])}"
    unstoppable = {event for event in events if event.startswith(("done", "packed"))} | set(
        some(events, 0.15)
    )
    problem: Table = {
        "plant": {
            "secret": [secret],
            "controllable": [event for event in events if event not in unstoppable],
            "components": components,
            **({"requirements": requirements} if requirements else {}),
        },
        "opacity": chance.choice(_NOTIONS),
        "keep": {"always": [secret]},
        "edit": {
            "editable": some(own_events, chance.choice((0.5, 0.8, 1))),
            "bound": chance.choice((1, 1, 2)),
        },
        "mask": {"sensors": {f"at_{event}": [event] for event in some(own_events, 0.2)[:3]}},
        "supervisor": {"receives": chance.choice(("reports", "truth"))},
        "intruder": {"observes": some(events, 0.95), "commands": chance.choice(("none", "none", "all"))},
    }
    return f"{family}-{seed}", problem


def write_problems(folder: Path, count: int = COUNT, first_seed: int = 0) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for name, problem in map(unplanted_problem, range(first_seed, first_seed + count)):
        paths.append(folder / f"{name}.toml")
        paths[-1].write_text(tomlkit.dumps(problem), encoding="utf-8")
    return paths


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--count", type=int, default=COUNT)
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    write_problems(options.folder, options.count, options.first_seed)
