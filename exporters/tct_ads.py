"""TCT's .ADS text files, written strictly: its FD command silently drops what it does not expect."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from bridge.automata import Automaton, Model
from exporters.capacity import ascii_except
from exporters.rows import rows, write_text
from exporters.tct import in_tct_order, tct_capacity
from exporters.tct_labels import TCT_2021, assign_labels
from templates import render_pieces

CAPACITY = tct_capacity(TCT_2021, binary=False)

_name_line = ascii_except("#\\")


def write(model: Model, path: Path) -> None:
    write_labelled(model.automata[0], assign_labels(model.events, TCT_2021), path)


def write_labelled(automaton: Automaton, labels: Mapping[str, int], path: Path) -> None:
    automaton, label_of = in_tct_order(automaton, labels, TCT_2021)
    lines = [f"{state}\n" for state in range(automaton.size)]
    pieces = render_pieces(
        "formats/tct.ads.j2",
        name=_name_line(path.stem),
        size=automaton.size,
        markers="".join([lines[state] for state in np.flatnonzero(automaton.marked).tolist()]),
        transitions=rows(
            ([line[:-1] for line in lines], automaton.sources),
            ([f" {label} " for label in label_of.tolist()], automaton.labels),
            (lines, automaton.targets),
        ),
    )
    write_text(path, pieces)
