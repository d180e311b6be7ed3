"""Working folders that outlived their command, as after `kill -9` or a power cut.

A working folder's name says which process made it, so that a later command can tell whether it is in use.
"""

import logging
import os
import platform
import re
import shutil
import zlib
from pathlib import Path

from bridge.common.errors.phrases import visible

_OWNED = re.compile(r"(?P<machine>[0-9a-f]{4})-(?P<process>[0-9]{1,9})-[0-9a-f]{6}")
# Earlier releases did not name the process.
_UNOWNED = re.compile(r"[0-9a-f]{8}")

_mentioned: set[Path] = set()


def working_name(prefix: str) -> str:
    return f"{prefix}{_this_machine()}-{os.getpid()}-{os.urandom(3).hex()}"


def backup_in(working_folder: Path) -> Path:
    """Where files wait while they are being replaced. No file that is being written can have this name."""
    return working_folder / working_folder.name


def clear_leftovers(folder: Path, prefix: str) -> None:
    """Remove the working folders whose process has ended, and warn of those that we must leave."""
    try:
        found = [each for each in folder.glob(f"{prefix}*") if each.is_dir() and not each.is_symlink()]
    except OSError:
        return
    for each in found:
        owner = _OWNED.fullmatch(each.name.removeprefix(prefix))
        if owner is not None and owner["machine"] == _this_machine():
            if _is_running(int(owner["process"])):
                continue
            if os.path.isdir(backup_in(each)):  # noqa: PTH112 (Path.is_dir raises on another user's folder)
                _mention(
                    each,
                    "holds files that a stopped desbridge was replacing; take what you need, and delete it",
                )
            else:
                shutil.rmtree(each, ignore_errors=True)
        elif owner or _UNOWNED.fullmatch(each.name.removeprefix(prefix)):
            _mention(each, "is a working folder of desbridge; delete it, unless a command is still running")


def _this_machine() -> str:
    return f"{zlib.crc32(os.fsencode(platform.node())) % 2**16:04x}"


def _is_running(process: int) -> bool:
    if process == os.getpid():
        return True
    import psutil

    try:
        return psutil.Process(process).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
    except psutil.Error:
        return True


def _mention(leftover: Path, advice: str) -> None:
    if leftover not in _mentioned:
        _mentioned.add(leftover)
        logging.getLogger(__name__).warning("warning: %s %s", visible(str(leftover)), advice)
