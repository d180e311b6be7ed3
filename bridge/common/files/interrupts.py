"""Stopping in the middle of reading or writing: by a signal, by the time limit, or not at all."""

import _thread
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from types import FrameType

from bridge.common.errors import TimeLimitError

# Reading and writing may together go on this long past the limit, so that what was found is still saved.
_SECONDS_OF_GRACE = 1.5

if sys.platform == "win32":
    _ALARM, _ENDINGS = signal.SIGBREAK, (signal.SIGTERM,)
else:
    _ALARM, _ENDINGS = signal.SIGALRM, (signal.SIGTERM, signal.SIGHUP)


@dataclass
class _Deadline:
    limit: float
    due: float
    grace: float


_deadline: ContextVar[_Deadline | None] = ContextVar("deadline", default=None)


def set_time_limit(seconds: float | None) -> None:
    """For the command line, which owns the process and so may use a signal. The clock starts now."""
    _deadline.set(
        None if seconds is None else _Deadline(seconds, time.monotonic() + seconds, _SECONDS_OF_GRACE)
    )


@contextmanager
def past_the_time_limit() -> Iterator[None]:
    """For writing what it would be a waste to lose."""
    token = _deadline.set(None)
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def within_time_limit(activity: str) -> Iterator[None]:
    """Raise TimeLimitError wherever the block is when its time is up. For code that consults no budget."""
    deadline = _deadline.get()
    if deadline is None:
        yield
        return
    error = TimeLimitError(
        f"the time limit of {deadline.limit:g} s was reached while {activity}; raise --time-limit"
    )
    if deadline.grace <= 0:
        raise error
    grace_from, is_running = max(deadline.due, time.monotonic()), True

    def stop(_number: int, _frame: FrameType | None) -> None:
        if is_running:
            raise error

    seconds = min(grace_from + deadline.grace - time.monotonic(), threading.TIMEOUT_MAX)
    timer = threading.Timer(seconds, _thread.interrupt_main, [_ALARM])
    timer.daemon = True
    # This timer serves the blocks inside this one too.
    with past_the_time_limit(), _handling([_ALARM], stop):
        try:
            timer.start()
            yield
        finally:
            is_running = False
            timer.cancel()
            deadline.grace -= max(time.monotonic() - grace_from, 0)


@contextmanager
def unwinding_on_signals() -> Iterator[None]:
    """A closed terminal or a `kill` would end us on the spot, and leave a tool running or a folder full.

    Inside this block, they first let every `finally` run, and only then end us.
    """
    received: list[int] = []

    def unwind(number: int, _frame: FrameType | None) -> None:
        received.append(number)
        if len(received) == 1:
            raise SystemExit(128 + number)

    try:
        with _handling([each for each in _ENDINGS if signal.getsignal(each) == signal.SIG_DFL], unwind):
            yield
    finally:
        if received:
            signal.raise_signal(received[0])


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl-C, a `kill` and the time limit wait for the end of this block."""
    received: list[int] = []
    try:
        with _handling([signal.SIGINT, _ALARM, *_ENDINGS], lambda number, _: received.append(number)):
            yield
    finally:
        for number in received:
            signal.raise_signal(number)


@contextmanager
def sparing_first_ctrl_c(on_spared: Callable[[], None]) -> Iterator[None]:
    """The first Ctrl-C in this block only calls `on_spared`. The next one does what it did before."""
    earlier, is_first = signal.getsignal(signal.SIGINT), True

    def spare(number: int, frame: FrameType | None) -> None:
        nonlocal is_first
        if is_first:
            is_first = False
            on_spared()
        elif callable(earlier):
            earlier(number, frame)

    with _handling([signal.SIGINT] if callable(earlier) else [], spare):
        yield


@contextmanager
def _handling(numbers: Iterable[int], handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    """Only the main thread gets signals, and a handler that was not set from Python cannot be put back."""
    is_main = threading.current_thread() is threading.main_thread()
    earlier = {number: signal.getsignal(number) for number in numbers if is_main}
    earlier = {number: each for number, each in earlier.items() if each is not None}
    try:
        for number in earlier:
            signal.signal(number, handler)
        yield
    finally:
        for number, each in earlier.items():
            signal.signal(number, each)
