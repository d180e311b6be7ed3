"""Counts and lists as they stand in a sentence."""

from collections.abc import Iterable, Sequence


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int, joint: str = "and") -> str:
    """`a, b and c`, or past `most` names `a, b and 7 more`."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return f"{', '.join(names[:-1])} {joint} {names[-1]}" if len(names) > 1 else "".join(names)


def quoted(names: Iterable[str], most: int = 12) -> str:
    """`'a', 'b', 'c'`, for an error or a warning, where it must be plain what belongs to each name."""
    shown = [repr(name) for name in names]
    more = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def visible(text: str) -> str:
    """Control characters, which no picture or terminal can show, are spelt as Python spells them."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
