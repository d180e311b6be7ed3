"""TCT's .ADS text files, written strictly: its FD command silently drops what it does not expect."""

from collections.abc import Mapping
from itertools import chain
from pathlib import Path

import numpy as np

from bridge.automata import Automaton, Model
from exporters.capacity import ascii_except
from exporters.rows import rows, write_text
from exporters.tct import in_tct_order, tct_capacity
from exporters.tct_labels import TCT_2021, assign_labels

CAPACITY = tct_capacity(TCT_2021, binary=False)

# Every run writes this format, and loading the template engine would take longer than the writing.
_HEAD = """\
# CTCT ADS written by desbridge
# The last line of this file is: # End

{name}

State size (State set will be (0,1....,size-1)):
{size}

Marker states:
{markers}
Vocal states:

Transitions:
"""
_name_line = ascii_except("#\\")


def write(model: Model, path: Path) -> None:
    write_labelled(model.automata[0], assign_labels(model.events, TCT_2021), path)


def write_labelled(automaton: Automaton, labels: Mapping[str, int], path: Path) -> None:
    automaton, label_of = in_tct_order(automaton, labels, TCT_2021)
    lines = [f"{state}\n" for state in range(automaton.size)]
    markers = "".join([lines[state] for state in np.flatnonzero(automaton.marked).tolist()])
    transitions = rows(
        ([line[:-1] for line in lines], automaton.sources),
        ([f" {label} " for label in label_of.tolist()], automaton.labels),
        (lines, automaton.targets),
    )
    head = _HEAD.format(name=_name_line(path.stem), size=automaton.size, markers=markers)
    write_text(path, chain([head], transitions, ["# End\n"]))
