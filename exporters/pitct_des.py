"""PiTCT's .DES files: one MessagePack map. PiTCT crashes on a classic file."""

from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path

import msgpack

from bridge.automata import Automaton, Model
from exporters.tct import in_tct_order, tct_capacity
from exporters.tct_labels import PITCT, assign_labels

CAPACITY = tct_capacity(PITCT, binary=True)


def write(model: Model, path: Path) -> None:
    write_labelled(model.automata[0], assign_labels(model.events, PITCT), path)


def write_labelled(automaton: Automaton, labels: Mapping[str, int], path: Path) -> None:
    automaton, label_of = in_tct_order(automaton, labels, PITCT)
    moves = list(zip(label_of[automaton.labels].tolist(), automaton.targets.tolist(), strict=True))
    spans = zip(automaton.marked.tolist(), pairwise(automaton.offsets.tolist()), strict=True)
    states = {
        state: {"marked": marked, "next": moves[start:end] or None, "vocal": 0}
        for state, (marked, (start, end)) in enumerate(spans)
    }
    content = {"name": "libtct", "version": "2.0", "size": automaton.size, "init": 0, "states": states}
    path.write_bytes(msgpack.packb(content))
