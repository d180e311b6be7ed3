"""Every error that the library raises on purpose. Each kind carries the command line's exit code."""

from os import PathLike


class DesbridgeError(Exception):
    """The base of all our errors."""

    exit_code = 2


class InputError(DesbridgeError):
    """Bad input or usage. The message names the file, the place in it and the cause."""

    exit_code = 2

    def __init__(self, cause: str, path: str | PathLike[str] | None = None, place: str | None = None) -> None:
        self.cause = cause
        self.path = path
        self.place = place
        super().__init__(": ".join(str(part) for part in (path, place, cause) if part))


class LimitError(DesbridgeError):
    """A limit stopped the work before it had an answer."""

    exit_code = 3


class TimeLimitError(LimitError):
    """The time ran out."""


class StateLimitError(LimitError):
    """A component outgrew the limit on states."""

    def __init__(self, message: str, component: str = "") -> None:
        self.component = component
        super().__init__(message)


class EngineError(DesbridgeError):
    """An engine is missing, failed or kept giving a wrong result."""

    exit_code = 4
