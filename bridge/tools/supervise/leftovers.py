"""Files of an earlier run of `supervise` that could be taken for part of the new result."""

from collections.abc import Collection
from pathlib import Path

from bridge.common.files.tables import NAME_TABLE_SUFFIX
from bridge.tools.supervise.modular import NAME_PREFIX


def leftovers(output: Path, suffix: str, written: Collection[Path], inputs: Collection[Path]) -> list[Path]:
    """Those that `-o output` gives to one supervisor or to local ones, and that this run did not write."""
    in_folder = output.is_dir()
    folder, prefix = (output, "") if in_folder else (output.parent, f"{output.stem}_")
    single = f"supervisor{suffix}" if in_folder else output.name
    ending = (suffix if in_folder else output.suffix).casefold()

    def is_named_by_us(file: Path) -> bool:
        # TCT's files are named in capitals.
        name = file.name.casefold()
        is_local = name.startswith((prefix + NAME_PREFIX).casefold()) and file.suffix.casefold() == ending
        return (is_local and not name.endswith(NAME_TABLE_SUFFIX)) or name == single.casefold()

    current = [file for file in (*written, *inputs) if file.exists()]
    found = [file for file in folder.iterdir() if is_named_by_us(file)] if folder.is_dir() else []
    return sorted(file for file in found if file.is_file() and not any(map(file.samefile, current)))
