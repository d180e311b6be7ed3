"""How the time to write and read a model grows with its size, in every format."""

import argparse
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.measure import print_machine, print_table
from bridge.automata import Automaton, Event, Model
from bridge.cli.main import collect_rarely
from exporters import write_model
from importers import read_model

FORMATS = ("json", "wmod", "supremica", "des", "pitct", "ads", "cfg", "fsm", "gen")
SIZES = (25_000, 100_000)


def random_model(size: int) -> Model:
    """Named states with three transitions each."""
    events = (Event("start"), Event("finish", controllable=False), Event("fail", False, observable=False))
    automaton = Automaton.from_numbers(
        "large",
        [event.name for event in events],
        [f"q{state}" for state in range(size)],
        np.repeat(np.arange(size), len(events)),
        np.tile(np.arange(len(events)), size),
        np.random.default_rng(0).integers(size, size=size * len(events)),
        marked=np.arange(0, size, 10),
    )
    return Model(events, (automaton,))


def round_trip(model: Model, kind: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        path = write_model(model, Path(folder), kind).files[0]
        written = time.perf_counter()
        back = read_model(path)
        read = time.perf_counter()
    if back.automata[0].transition_count != model.automata[0].transition_count:
        raise RuntimeError(f"{kind} lost transitions")
    return written - started, read - written


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    collect_rarely()
    models = [random_model(size) for size in SIZES]
    rows = []
    for kind in FORMATS:
        round_trip(random_model(10), kind)
        small, large = (
            [median(part) for part in zip(*(round_trip(model, kind) for _ in range(repeats)), strict=True)]
            for model in models
        )
        rows.append(
            [
                kind,
                *(text for way in (0, 1) for text in (f"{large[way]:.2f}", f"{large[way] / small[way]:.1f}")),
            ]
        )
    print_machine()
    print_table(
        f"{SIZES[1]:,} states, and the growth from {SIZES[0]:,} (4 is linear), medians of {repeats}",
        ["format", "write s", "growth", "read s", "growth"],
        rows,
    )


if __name__ == "__main__":
    main()
