"""A count of work, so that a check which nobody asked for stops at the same point on every machine."""

from bridge.automata import Budget
from bridge.common.errors import StateLimitError

_WORK_BETWEEN_CHECKS = 4096
# Most units leave a member in some set, which takes more memory than a transition.
_ENTRIES_PER_UNIT = 2


class Work:
    """One unit is one visit to a state or a transition. With `most` None, only the budget limits the work."""

    def __init__(self, name: str, budget: Budget, most: int | None) -> None:
        self._name, self._budget, self._most = name, budget, most
        self._spent = self._next_check = 0

    def spend(self, units: int, states: int = 0) -> None:
        """`states` is the size so far of what is being built. A LimitError stops the work."""
        self._spent += units
        if self._most is not None and self._spent > self._most:
            raise StateLimitError(
                f"{self._name} is too much to work out unless intruder.knows asks for it", self._name
            )
        if self._spent >= self._next_check or states > self._budget.max_states:
            self._next_check = self._spent + _WORK_BETWEEN_CHECKS
            self._budget.check_time()
            self._budget.check_size(self._name, states, _ENTRIES_PER_UNIT * self._spent)
