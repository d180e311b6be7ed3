"""Every error that the library raises on purpose. Each kind carries the command line's exit code."""

from os import PathLike


class DesbridgeError(Exception):
    """The base class of every error that desbridge raises on purpose.

    Its `exit_code` is the code with which the command would exit.

    >>> try:
    ...     desbridge.read_problem("missing.toml")
    ... except desbridge.DesbridgeError as error:
    ...     print(error.exit_code)
    2
    """

    exit_code = 2


class InputError(DesbridgeError):
    """A file or an argument is wrong. The message is made of the attributes `path`, `place` and `cause`.

    >>> try:
    ...     desbridge.problem_from_toml("plant = 3")
    ... except desbridge.InputError as error:
    ...     print(error.place)
    plant
    """

    exit_code = 2

    def __init__(self, cause: str, path: str | PathLike[str] | None = None, place: str | None = None) -> None:
        self.cause = cause
        self.path = path
        self.place = place
        super().__init__(": ".join(str(part) for part in (path, place, cause) if part))


class LimitError(DesbridgeError):
    """A limit on time or on states stopped the work before it had an answer.

    `synthesize` does not raise it, and gives the verdict "undecided" instead.

    >>> result = desbridge.read_run("run")
    >>> try:
    ...     desbridge.verify(result.problem, result.solution, max_states=3)
    ... except desbridge.LimitError as error:
    ...     print(error.exit_code)
    3
    """

    exit_code = 3


class TimeLimitError(LimitError):
    """The time ran out."""


class StateLimitError(LimitError):
    """A component outgrew the limit on states."""

    def __init__(self, message: str, component: str = "") -> None:
        self.component = component
        super().__init__(message)


class EngineError(DesbridgeError):
    """An engine, such as TCT or Supremica, is missing, has failed, or keeps giving a wrong result.

    This program uses the builtin engine where Supremica is not installed:

    >>> problem = desbridge.read_problem("examples/campus.toml")
    >>> try:
    ...     result = desbridge.synthesize(problem, engine="supremica")
    ... except desbridge.EngineError:
    ...     result = desbridge.synthesize(problem, engine="builtin")
    >>> result.verdict
    'solved'
    """

    exit_code = 4
