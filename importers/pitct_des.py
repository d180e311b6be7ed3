"""PiTCT's .DES and .DAT files: one MessagePack map."""

from itertools import chain
from pathlib import Path
from typing import Any

import msgpack
import numpy as np

from bridge.automata import Model
from bridge.common.errors import InputError
from importers.tct import Rows, check_size, tct_model
from importers.text import read_bytes

_VERSION = "2.0"
_NO_INITIAL_STATE = -1


def read(path: Path) -> Model:
    content = _unpack(path)
    if content.get("version") != _VERSION:
        raise InputError(f"only version {_VERSION} of PiTCT's format is read", path, "key 'version'")
    size, initial, states = content.get("size"), content.get("init"), content.get("states") or {}
    if type(size) is not int:
        raise InputError("expected the number of states", path, "key 'size'")
    check_size(size, path, "key 'size'")
    if initial not in (0, _NO_INITIAL_STATE):
        raise InputError("expected 0, or -1 for control data", path, "key 'init'")
    if type(states) is not dict or len(states) != size:
        raise InputError(f"it claims {size:,} states but lists another number", path, "key 'states'")
    entries = [_entry(states, state, path) for state in range(size)]
    moves = [entry["next"] or () for entry in entries]
    sources = np.repeat(np.arange(size), [len(pairs) for pairs in moves])
    numbers = np.empty((len(sources), 3), np.int64)
    numbers[:, 0] = sources
    numbers[:, 1:] = np.fromiter(chain.from_iterable(chain.from_iterable(moves)), np.int64).reshape(-1, 2)
    marked = np.flatnonzero([entry["marked"] for entry in entries])
    return tct_model(
        path,
        size,
        Rows(marked, lambda row: f"state {marked[row]}"),
        Rows(numbers, lambda row: f"state {sources[row]}"),
        vocal_count=sum(bool(entry.get("vocal")) for entry in entries),
        control_data=initial == _NO_INITIAL_STATE,
    )


def _unpack(path: Path) -> dict[Any, Any]:
    data = read_bytes(path)
    # The buffer's size also bounds the length that a list or map may claim.
    unpacker = msgpack.Unpacker(strict_map_key=False, use_list=False, max_buffer_size=max(len(data), 1))
    unpacker.feed(data)
    try:
        content = unpacker.unpack()
    except msgpack.OutOfData:
        raise InputError("the file ends in the middle of its data", path, f"byte {len(data)}") from None
    except (ValueError, TypeError, RecursionError, msgpack.UnpackException):
        raise InputError("the data is damaged or cut short", path, f"byte {unpacker.tell()}") from None
    if type(content) is not dict or unpacker.tell() != len(data):
        raise InputError("expected one MessagePack map and nothing else", path, f"byte {unpacker.tell()}")
    return content


def _entry(states: dict[Any, Any], state: int, path: Path) -> dict[str, Any]:
    entry = states.get(state)
    if type(entry) is not dict or type(entry.get("marked")) is not bool or "next" not in entry:
        raise InputError("expected a map with 'marked' and 'next'", path, f"state {state}")
    pairs = entry["next"]
    if pairs is not None and (type(pairs) is not tuple or not all(map(_is_move, pairs))):
        raise InputError("expected a list of [label, target] pairs", path, f"state {state}")
    return entry


def _is_move(pair: object) -> bool:
    if type(pair) is not tuple or len(pair) != 2:
        return False
    label, target = pair
    return type(label) is int and type(target) is int and label < 2**63 and target < 2**63
