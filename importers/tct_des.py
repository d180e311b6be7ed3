"""Classic TCT's binary .DES and .DAT files, in the 32-bit and the 64-bit variant."""

import struct
from pathlib import Path

import numpy as np

from bridge.automata import Model
from bridge.common.errors import InputError
from importers.tct import Rows, check_size, tct_model
from importers.text import read_bytes

_SIGNATURE = b"\x1aZ8^0L;"
_BYTE_ORDER = 0xFF00AA55
_END = -1
_TARGET_BITS = 22
_WIDE_RECORD = np.dtype([("target", "<i8"), ("label", "<u2"), ("padding", "V6")])


class _Cursor:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.data = read_bytes(path)
        self.offset = self.start = 0

    @property
    def place(self) -> str:
        return f"byte {self.start}"

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.path, self.place)

    def take(self, count: int, part: str) -> bytes:
        self.start, self.offset = self.offset, self.offset + count
        if self.offset > len(self.data):
            raise self.error(f"the file ends in the middle of its {part}")
        return self.data[self.start : self.offset]

    def number(self, code: str, part: str) -> int:
        value: int = struct.unpack(code, self.take(struct.calcsize(code), part))[0]
        return value


def read(path: Path) -> Model:
    cursor = _Cursor(path)
    wide = _read_header(cursor)
    word = "<q" if wide else "<i"
    size = cursor.number(word, "header")
    check_size(size, path, cursor.place)
    initial = cursor.number(word, "header")
    if initial not in (0, _END):
        raise cursor.error(f"the initial state is {initial}, but TCT's is always 0")
    first_marker = cursor.offset
    markers = list(iter(lambda: cursor.number(word, "marker states"), _END))
    marked = Rows(
        np.array(markers, np.int64), lambda row: f"byte {first_marker + row * struct.calcsize(word)}"
    )
    transitions = _read_transitions(cursor, word, wide)
    vocal_count = 0
    while (state := cursor.number(word, "vocal states")) != _END:
        if not 0 <= state < size:
            raise cursor.error(f"vocal state {state} is not among its {size} states")
        vocal_count += cursor.number("<h", "vocal states") != 0
    return tct_model(path, size, marked, transitions, vocal_count=vocal_count, control_data=initial == _END)


def _read_header(cursor: _Cursor) -> bool:
    """Whether the file is of the 64-bit variant."""
    banner_length = cursor.data.find(_SIGNATURE)
    if banner_length < 0:
        raise cursor.error("it has the signature of neither classic TCT nor PiTCT, or is cut short")
    cursor.take(banner_length + len(_SIGNATURE), "header")
    variant = cursor.take(1, "header")
    if variant not in (b"1", b"2"):
        raise cursor.error(f"variant {variant.decode('latin-1')!r} is unknown; 1 and 2 are read")
    if cursor.number("<I", "header") != _BYTE_ORDER:
        raise cursor.error("the byte-order mark is not that of a little-endian TCT file")
    if cursor.number("<i", "header") != 0:
        raise cursor.error("its first block does not hold an automaton")
    # The block's length is garbage in real files.
    cursor.take(4, "header")
    return variant == b"2"


def _read_transitions(cursor: _Cursor, word: str, wide: bool) -> Rows:
    record_size = _WIDE_RECORD.itemsize if wide else 4
    states, counts, starts, pieces = [], [], [], []
    while (state := cursor.number(word, "transitions")) != _END:
        states.append(state)
        starts.append(cursor.start)
        counts.append(cursor.number("<H", "transitions"))
        pieces.append(cursor.take(counts[-1] * record_size, "transitions"))
    numbers = np.empty((sum(counts), 3), np.int64)
    numbers[:, 0] = np.repeat(np.array(states, np.int64), counts)
    if wide:
        records = np.frombuffer(b"".join(pieces), _WIDE_RECORD)
        numbers[:, 1], numbers[:, 2] = records["label"], records["target"]
    else:
        numbers[:, 1], numbers[:, 2] = np.divmod(np.frombuffer(b"".join(pieces), "<u4"), 2**_TARGET_BITS)
    return Rows(numbers, lambda row: f"byte {np.repeat(starts, counts)[row]}")
