"""Which engine to use, where its tool is, and what one call may cost."""

from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from bridge.common.errors import InputError
from bridge.tools.engines.table import ENGINE_NAMES

EngineName: TypeAlias = str
"""One of ENGINE_NAMES."""


@dataclass(frozen=True)
class EngineSettings:
    """Which engine to use, and where its tool is installed.

    `call_seconds` and `call_megabytes` limit one call of the tool. A call that breaks either counts as a
    failure of that engine.
    """

    name: EngineName = "auto"
    supremica_home: Path | None = None
    """The folder that holds Supremica.jar or Waters' jars. The default is SUPREMICA_HOME."""
    java: Path | None = None
    """The `java` of a JDK. The default is the one in JAVA_HOME, or else on the PATH."""
    tct_exe: Path | None = None
    """Classic TCT's executable, if that is to be run instead of PiTCT."""
    tct_launcher: tuple[str, ...] = ()
    """The words that go before `tct_exe`, such as ("wine",)."""
    keep_files: Path | None = None
    """The folder that gets the files of a failed call. By default they stay in the temporary folder."""
    call_seconds: float = 600
    call_megabytes: int = 4096

    def __post_init__(self) -> None:
        if self.name not in ENGINE_NAMES:
            raise InputError(f"there is no engine {self.name!r}; there are {', '.join(ENGINE_NAMES)}")
        if self.tct_launcher and self.tct_exe is None:
            raise InputError("--tct-launcher needs --tct-exe, the program to launch")
        if not (self.call_seconds > 0 and self.call_megabytes > 0):
            raise InputError("--engine-timeout and --engine-memory must be more than 0")


DEFAULT_SETTINGS = EngineSettings()
