"""Whether two models have the same closed and marked languages."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from bridge.automata import (
    DEFAULT_BUDGET,
    Automaton,
    Budget,
    Difference,
    Model,
    determinized,
    difference,
    product,
)
from bridge.common.errors import InputError
from bridge.common.errors.phrases import quoted

Compared: TypeAlias = Literal["automata", "by name", "products", "control data"]

_NAMES_IN_A_NOTE = 5


@dataclass(frozen=True)
class Comparison:
    """`differences` has a shortest word for each language that differs, the shorter first.

    In a comparison by name, `automaton` is the first that differs. `notes` tell what else is not alike.
    """

    compared: Compared
    differences: tuple[Difference, ...]
    automaton: str | None = None
    notes: tuple[str, ...] = ()
    state: str | None = None
    """For control data, the first state that differs. The word is then an event that one side disables."""

    @property
    def equal(self) -> bool:
        return not self.differences


def compare_models(
    first: Model, second: Model, *, as_products: bool = False, budget: Budget = DEFAULT_BUDGET
) -> Comparison:
    """Compare the closed and marked languages of two models, as the command `compare` does.

    If both models have automata of the same names, each is compared with its namesake. Otherwise, or with
    `as_products`, the synchronous products of the two models are compared.
    """
    for model in (first, second):
        if not model.automata:
            raise InputError("there is no automaton to compare", next(iter(model.files), None))
    both = first.automata + second.automata
    if len(both) == 2 and all(map(_is_control_data, both)) and any(each.transition_count for each in both):
        return _compare_control_data(*both)
    notes = _notes(first, second)
    if len(first.automata) == len(second.automata) == 1:
        return Comparison(
            "automata", _differences(first.automata[0], second.automata[0], budget), None, notes
        )
    namesakes = {automaton.name: automaton for automaton in second.automata}
    if not as_products and namesakes.keys() == {automaton.name for automaton in first.automata}:
        for automaton in first.automata:
            if differences := _differences(automaton, namesakes[automaton.name], budget):
                return Comparison("by name", differences, automaton.name, notes)
        # An event that is in an alphabet but on no transition shows only in the product, which it restricts.
        if all(set(each.alphabet) == set(namesakes[each.name].alphabet) for each in first.automata):
            return Comparison("by name", (), None, notes)
    left, right = (
        product([determinized(each, budget=budget) for each in model.automata], "the product", budget=budget)
        for model in (first, second)
    )
    return Comparison("products", _differences(left, right, budget), None, notes)


def _is_control_data(automaton: Automaton) -> bool:
    """As TCT's .DAT is read: no initial state, and a transition to state 0 for each disabled event."""
    return automaton.is_empty and not automaton.targets.any()


def _compare_control_data(first: Automaton, second: Automaton) -> Comparison:
    """Their languages are both empty, and say nothing."""
    ours, theirs = ({(state, event) for state, event, _ in each.transitions()} for each in (first, second))
    if ours == theirs:
        return Comparison("control data", ())
    state, event = min(ours ^ theirs, key=lambda pair: (len(pair[0]), pair))
    return Comparison("control data", (Difference((event,), "closed", (state, event) in ours),), state=state)


def _differences(first: Automaton, second: Automaton, budget: Budget) -> tuple[Difference, ...]:
    first, second = determinized(first, budget=budget), determinized(second, budget=budget)
    shortest = difference(first, second, budget=budget)
    if shortest is None:
        return ()
    other = difference(
        first, second, ("marked" if shortest.language == "closed" else "closed",), budget=budget
    )
    return (shortest,) if other is None else (shortest, other)


def _notes(first: Model, second: Model) -> tuple[str, ...]:
    ours, theirs = ({event.name for event in model.events} for model in (first, second))
    unlike = {
        "only the first has the events": ours - theirs,
        "only the second has the events": theirs - ours,
        "controllability differs for": (first.controllable ^ second.controllable) & ours & theirs,
        "observability differs for": (first.observable ^ second.observable) & ours & theirs,
    }
    notes = [
        f"{what} {quoted(sorted(events), _NAMES_IN_A_NOTE)}" for what, events in unlike.items() if events
    ]
    if any(automaton.forbidden.any() for automaton in first.automata + second.automata):
        notes.append("forbidden states count as ordinary states here")
    notes += [
        f"{automaton.name!r} has no initial state, so its languages are empty"
        for automaton in first.automata + second.automata
        if automaton.size and automaton.is_empty
    ]
    return tuple(notes)
