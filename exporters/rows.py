"""Writing text, with the transitions of a large automaton in bulk."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from bridge.automata import Numbers

_ROWS_AT_ONCE = 2**16


def write_text(path: Path, pieces: Iterable[str]) -> None:
    """UTF-8 with line feeds on every system. Half a surrogate pair becomes its JSON escape."""
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
        file.writelines(pieces)


def rows(*columns: tuple[Sequence[str], Numbers], between: str = "") -> Iterator[str]:
    """Row i is `texts[numbers[i]]` of each column in turn. Gives many rows at a time."""
    texts = [np.array(column_texts, dtype=object) for column_texts, _ in columns]
    count = len(columns[0][1])
    for start in range(0, count, _ROWS_AT_ONCE):
        end = min(start + _ROWS_AT_ONCE, count)
        cells = np.empty((end - start, len(columns) + 1), dtype=object)
        cells[:, 0] = between
        if start == 0:
            cells[0, 0] = ""
        for index, (_, numbers) in enumerate(columns):
            cells[:, index + 1] = texts[index][numbers[start:end]]
        yield "".join(cells.ravel().tolist())
