"""Classic TCT's binary .DES files. Variant 1 has 32-bit words, and variant 2, of TCT 2021, 64-bit ones."""

import struct
from collections.abc import Mapping
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from bridge.automata import Automaton, Model, Numbers
from bridge.common.errors import InputError
from exporters.tct import in_tct_order, tct_capacity
from exporters.tct_labels import PORTABLE, TCT_2021, assign_labels

CAPACITY = tct_capacity(TCT_2021, binary=True)

_BANNER = b"TCT DES file. Version 1.0\x1aZ8^0L;"
_BYTE_ORDER = 0xFF00AA55
_END = -1
_TARGET_BITS = 22


def write(model: Model, path: Path) -> None:
    write_labelled(model.automata[0], assign_labels(model.events, TCT_2021), path)


def write_wide(model: Model, path: Path) -> None:
    write_labelled(model.automata[0], assign_labels(model.events, TCT_2021), path, variant=2)


def write_labelled(
    automaton: Automaton, labels: Mapping[str, int], path: Path, variant: Literal[1, 2] | None = None
) -> None:
    """By default in variant 1, which every version of TCT reads, if the automaton fits in it."""
    automaton, label_of = in_tct_order(automaton, labels, TCT_2021)
    tct_labels = label_of[automaton.labels]
    is_small = tct_labels.max(initial=0) <= PORTABLE and automaton.size <= 2**_TARGET_BITS
    if variant == 1 and not is_small:
        raise InputError(f"automaton {automaton.name!r} has labels or states too high for variant 1 of .DES")
    variant = variant or (1 if is_small else 2)
    word = np.dtype("<i4" if variant == 1 else "<i8")
    body = [
        np.concatenate(([automaton.size, 0], np.flatnonzero(automaton.marked), [_END])).astype(word),
        _transitions(automaton, tct_labels, word),
        # The end of the transitions, and that of the vocal states.
        np.array([_END, _END], word),
    ]
    length = min(sum(part.nbytes for part in body), 2**31 - 1)
    with path.open("wb") as file:
        file.write(_BANNER + str(variant).encode() + struct.pack("<Iii", _BYTE_ORDER, 0, length))
        file.writelines(part.tobytes() for part in body)
        file.write(struct.pack("<iiq", _END, 8, 0))


def _transitions(automaton: Automaton, labels: Numbers, word: np.dtype[np.generic]) -> NDArray[np.uint16]:
    """For each state that has some: the state, a 16-bit count and the records. All come in 16-bit units."""
    counts = np.diff(automaton.offsets)
    states = np.flatnonzero(counts)
    heads = np.empty(len(states), [("state", word), ("count", "<u2")])
    heads["state"], heads["count"] = states, counts[states]
    records: NDArray[np.generic]
    if word.itemsize == 4:
        records = (labels.astype(np.int64) << _TARGET_BITS | automaton.targets).astype("<u4")[:, None]
    else:
        records = np.column_stack((automaton.targets, labels)).astype("<i8")
    head_units, record_units = heads.itemsize // 2, records.shape[1] * records.itemsize // 2
    starts = automaton.offsets[states] * record_units + np.arange(len(states)) * head_units
    is_head = np.zeros((heads.nbytes + records.nbytes) // 2, dtype=bool)
    is_head[(starts[:, None] + np.arange(head_units)).ravel()] = True
    units = np.empty(len(is_head), np.uint16)
    units[is_head] = np.frombuffer(heads.tobytes(), np.uint16)
    units[~is_head] = np.frombuffer(records.tobytes(), np.uint16)
    return units
