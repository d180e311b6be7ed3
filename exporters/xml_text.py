"""What the two XML writers share. They write text directly: a tree of elements costs ten times as much."""

import re
from collections.abc import Iterable

from bridge.common.errors import InputError

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
# Rows are joined this many at a time, so a large automaton is never held as one string.
ROWS_AT_ONCE = 1 << 15

# A parser turns a literal tab or line end in an attribute into a space.
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
)
_NEEDS_ESCAPE = re.compile('[&<>"\t\n\r]')
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def escaped(names: Iterable[str]) -> list[str]:
    """Each name as the text of an attribute in double quotes."""
    texts = list(names)
    together = "".join(texts)
    if _NOT_IN_XML.search(together):
        culprit = next(text for text in texts if _NOT_IN_XML.search(text))
        raise InputError(f"the name {culprit!r} has a character that XML cannot hold")
    return [text.translate(_ESCAPES) for text in texts] if _NEEDS_ESCAPE.search(together) else texts
