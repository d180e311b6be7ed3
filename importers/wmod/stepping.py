"""What one event does to the values: the meaning of guards and actions.

Every actor that knows the event takes one of its edges, and all their conditions must hold together. A
variable that none of them primes keeps its value, and none may leave its range.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import prod

from bridge.common.errors import InputError
from importers.wmod.actors import Actor, GuardedMove
from importers.wmod.slots import Slot
from importers.wmod.terms import Domain, Evaluator, StepCondition, Values, candidates, evaluator

# Beside its expressions, a step takes about as long as evaluating this many of their parts.
_STEP_COST = 20


@dataclass(frozen=True)
class _Unknown:
    """A variable whose next value is sought. With `formulas`, it is one of their results."""

    name: str
    domain: Domain
    formulas: list[Evaluator] | None

    def choices(self, before: Values) -> Sequence[int]:
        if self.formulas is not None:
            try:
                places = [self.domain.place_of(formula(before, {})) for formula in self.formulas]
                return [place for place in places if place is not None]
            except ArithmeticError:
                pass  # The condition itself reports it, if the step is otherwise possible.
        return range(len(self.domain.values))


@dataclass(frozen=True)
class _Joint:
    """One edge of each actor, taken together. `guards` concern only the old values."""

    locations: dict[str, int]
    next_locations: dict[str, int | None]
    """The automata whose next state is tested, with that state; None for one that stays where it is."""
    guards: list[StepCondition]
    updates: list[StepCondition]
    unknowns: list[_Unknown]
    size: int


class Stepper:
    """The steps of one event. Slots' values come and go as places in their domains."""

    def __init__(
        self, event: str, actors: Sequence[Actor], slots: Mapping[str, Slot], spend: Callable[[int], None]
    ) -> None:
        self._moves = [(actor.location, actor.moves[event]) for actor in actors]
        self._slots, self._spend = slots, spend
        self._joint = lru_cache(maxsize=1024)(self._joined)
        self._only_joint = None
        if all(actor.location is None for actor in actors):
            self._only_joint = self._joined(tuple(moves[0][0] for _, moves in self._moves))

    def changes(self, places: Mapping[str, int]) -> list[dict[str, int]]:
        """Each way in which the event can happen, as the new places of the slots that it writes."""
        before = {name: self._slots[name].domain.values[place] for name, place in places.items()}
        if self._only_joint is not None:
            return self._solutions(self._only_joint, before)
        options = [moves.get(0 if at is None else places[at], []) for at, moves in self._moves]
        if prod(map(len, options)) > 1:
            self._spend(sum(move.size for moves in options for move in moves))
            options = [[move for move in moves if _verdict(move.guards, before, {})] for moves in options]
        self._spend((1 + len(options)) * max(prod(map(len, options)), 1))
        found = []
        for moves in product(*options):
            found += self._solutions(self._joint(moves), before)
        return found

    def _solutions(self, joint: _Joint, before: Values) -> list[dict[str, int]]:
        enabled = _verdict(joint.guards, before, {})
        choices = [unknown.choices(before) for unknown in joint.unknowns] if enabled else [()]
        count = prod(map(len, choices))
        arrivals = {
            name: before[name] if place is None else self._slots[name].domain.values[place]
            for name, place in joint.next_locations.items()
        }
        try:
            self._spend((_STEP_COST + joint.size) * (count or 1))
        except InputError:
            # A formula that fails leaves its variable's whole range to try, and is then the real cause.
            first = {unknown.name: unknown.domain.values[0] for unknown in joint.unknowns}
            for condition in joint.updates if enabled else ():
                condition.holds(before, first | arrivals)
            raise
        found = []
        for places in product(*choices) if count else ():
            change, after = dict(joint.locations), dict(arrivals)
            for unknown, place in zip(joint.unknowns, places, strict=True):
                change[unknown.name], after[unknown.name] = place, unknown.domain.values[place]
            if verdict := _verdict(joint.updates, before, after, enabled):
                if isinstance(verdict, InputError):
                    raise verdict
                found.append(change)
        return found

    def _joined(self, moves: tuple[GuardedMove, ...]) -> _Joint:
        updates = [condition for move in moves for condition in move.conditions if condition.looks_ahead]
        unknowns = []
        for name in sorted({name for condition in updates for name in condition.written}):
            plain = (candidates(condition.term, name) for condition in updates if name in condition.written)
            terms = next(filter(None, plain), None)
            formulas = None if terms is None else [evaluator(term) for term in terms]
            unknowns.append(_Unknown(name, self._slots[name].domain, formulas))
        targets = {
            at: move.target for (at, _), move in zip(self._moves, moves, strict=True) if at is not None
        }
        return _Joint(
            targets,
            {name: targets.get(name) for condition in updates for name in condition.next_locations},
            [guard for move in moves for guard in move.guards],
            updates,
            unknowns,
            sum(move.size for move in moves),
        )


def _verdict(
    conditions: Iterable[StepCondition], before: Values, after: Values, verdict: bool | InputError = True
) -> bool | InputError:
    """Whether all hold. A division by zero is handed back: it matters only in a step that can happen."""
    for condition in conditions:
        try:
            if not condition.holds(before, after):
                return False
        except InputError as error:
            verdict = error
    return verdict
