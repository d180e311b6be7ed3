"""Command lines that are shown for the user to copy."""

import re
from pathlib import Path


def command_line(*words: str | Path) -> str:
    """Double quotes are the one kind that Windows and POSIX shells both take."""
    shown = (word if re.fullmatch(r"[\w./\\:+=-]+", word) else f'"{word}"' for word in map(str, words))
    return f"  desbridge {' '.join(shown)}"
