"""Work is counted in steps, never in seconds, so that the same input gives the same answer on any machine.

One unit takes about a microsecond.
"""

import math
from dataclasses import dataclass

from bridge.automata import Budget
from bridge.common.errors import TimeLimitError

# For all formulas of one search: about 2 GB, with the tables that give each variable its meaning.
_MOST_CLAUSES = 12_000_000


class OutOfWork(Exception):
    """The allowance is spent. A formula stays sound, and can be taken up again."""


@dataclass
class Meter:
    """The work done so far by one search, and the mark at which it must pause."""

    budget: Budget
    spent: float = 0
    limit: float = math.inf
    clauses: int = 0
    reserve: float = 0
    """Seconds of the time limit that are kept for verifying what has been found."""

    @property
    def is_full(self) -> bool:
        return self.clauses > _MOST_CLAUSES

    def allow(self, units: float) -> None:
        self.limit = self.spent + units

    def check(self) -> None:
        self.budget.check_time()
        if self.reserve and (self.budget.remaining() or math.inf) < self.reserve:
            raise TimeLimitError("the time limit came near; raise --time-limit")
        if self.spent >= self.limit or self.is_full:
            raise OutOfWork
