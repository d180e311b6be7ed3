"""Limits on time and size, which every long computation consults as it goes."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from bridge.common.errors import StateLimitError, TimeLimitError
from bridge.common.errors.phrases import counted

DEFAULT_MAX_STATES = 2_000_000

# Transitions and members of estimates take memory too, so they are capped along with the states.
_ENTRIES_PER_STATE = 12


@dataclass(frozen=True)
class Budget:
    """Limits on the seconds that a computation may take, and on the states of each automaton that it builds.

    The clock starts when the budget is made. `progress` is called now and then with what is being worked on.
    """

    time_limit: float | None = None
    max_states: int = DEFAULT_MAX_STATES
    progress: Callable[[str], None] | None = None
    started: float = field(default_factory=time.monotonic)

    def elapsed(self) -> float:
        """The seconds since the budget was made."""
        return time.monotonic() - self.started

    def remaining(self) -> float | None:
        """Seconds left, or None when there is no time limit."""
        return None if self.time_limit is None else self.time_limit - self.elapsed()

    def check_time(self) -> None:
        """Raise a LimitError if the time limit has been reached."""
        if self.time_limit is not None and self.elapsed() >= self.time_limit:
            raise TimeLimitError(f"the time limit of {self.time_limit:g} s was reached; raise --time-limit")

    def check_size(self, component: str, states: int, entries: int = 0) -> None:
        """Stop if `component` has too many states, or too many transitions and other entries."""
        if states > self.max_states:
            raise StateLimitError(
                f"{component} grew past {self.max_states:,} states; raise --max-states", component
            )
        most_entries = _ENTRIES_PER_STATE * max(self.max_states, DEFAULT_MAX_STATES)
        if entries > most_entries:
            raise StateLimitError(
                f"{component} grew past {most_entries:,} transitions and estimate members; "
                f"raise --max-states above {most_entries // _ENTRIES_PER_STATE:,}",
                component,
            )

    def growing(self, component: str, states: int, entries: int = 0) -> None:
        """Check the time and the size, and report progress. A construction calls this every so often."""
        self.check_time()
        self.check_size(component, states, entries)
        if states:
            self.report(f"{component}: {counted(states, 'state')}")

    def report(self, activity: str) -> None:
        """Pass a description of the present activity to `progress`, if there is one."""
        if self.progress is not None:
            self.progress(activity)


DEFAULT_BUDGET = Budget()
