"""An incremental SAT solver that can be stopped, and that counts its work."""

from collections.abc import Iterable, Sequence
from types import TracebackType
from typing import Self

from pysat.card import ITotalizer
from pysat.solvers import Glucose4

from bridge.search import limits
from bridge.search.limits import Meter


class Formula:
    def __init__(self, meter: Meter) -> None:
        self.meter = meter
        self._solver = Glucose4()
        self._variables = self._clauses = self._conflicts = self._propagations = 0
        self._model: list[int] = []
        self.true = self.variable()
        self.add([self.true])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self._solver.delete()
        self.meter.clauses -= self._clauses

    def variable(self) -> int:
        self._variables += 1
        return self._variables

    def add(self, clause: Sequence[int]) -> None:
        self._clauses += 1
        self.meter.clauses += 1
        self.meter.charge("clause")
        self._solver.add_clause(clause)

    def counter(self, literals: list[int], most: int) -> list[int]:
        """For each n up to `most`, a variable that must be true if more than n of the literals are."""
        if not literals:
            return []
        with ITotalizer(literals, ubound=most, top_id=self._variables) as totalizer:
            self._variables = totalizer.top_id
            for clause in totalizer.cnf.clauses:
                self.add(clause)
            return list(totalizer.rhs)

    def prefer(self, literals: Iterable[int]) -> None:
        self._solver.set_phases(list(literals))

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        """Raises OutOfWork or TimeLimitError rather than give a third answer."""
        while True:
            self.meter.check()
            self._solver.prop_budget(limits.SAT_SLICE)
            # Without expect_interrupt, pysat jumps out of the solver on Ctrl-C and leaves it unusable.
            answer = self._solver.solve_limited(assumptions, expect_interrupt=True)
            totals = self._solver.accum_stats()
            self.meter.charge("conflict", totals["conflicts"] - self._conflicts)
            self.meter.charge("propagation", totals["propagations"] - self._propagations)
            self.meter.charge("variable", self._variables)
            self._conflicts, self._propagations = totals["conflicts"], totals["propagations"]
            if answer:
                self._model = self._solver.get_model()
            if answer is not None:
                return bool(answer)

    def holds(self, variable: int) -> bool:
        """In the last model."""
        return variable <= len(self._model) and self._model[variable - 1] > 0

    def blamed(self) -> set[int]:
        """The assumptions that the last refutation needed."""
        return set(self._solver.get_core() or ())
