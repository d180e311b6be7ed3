"""The mask, edit function and supervisor as somebody handed them in, made ready to be composed."""

from dataclasses import dataclass
from os import PathLike

from bridge.automata import Automaton, lifted
from bridge.components import Alphabet, ControlConstraint
from bridge.errors import InputError
from bridge.errors.phrases import quoted
from bridge.problem.table import hint
from bridge.results.solution import Solution


@dataclass(frozen=True)
class Agent:
    title: str
    automaton: Automaton
    """Deterministic, over the whole extended alphabet in its order."""
    constraint: ControlConstraint
    notes: tuple[str, ...]


def read_solution(path: str | PathLike[str], *more: str | PathLike[str]) -> Solution:
    """The automata named mask, edit and supervisor in some model files. All else in them is ignored."""
    from importers import read_models

    model = read_models([path, *more])
    return Solution(model.automaton("mask"), model.automaton("edit"), model.automaton("supervisor"))


def agents_of(solution: Solution, alphabet: Alphabet) -> tuple[Agent, Agent, Agent]:
    """What each may see and disable comes from the problem, whatever flags the solution's file had."""
    return (
        _agent("the mask", solution.mask, alphabet.mask, alphabet),
        _agent("the edit function", solution.edit, alphabet.edit, alphabet),
        _agent("the supervisor", solution.supervisor, alphabet.supervisor, alphabet),
    )


def _agent(title: str, automaton: Automaton, constraint: ControlConstraint, alphabet: Alphabet) -> Agent:
    for event in automaton.alphabet:
        if event not in alphabet:
            raise InputError(
                f"{title} uses the event {event!r}, which the problem does not give; "
                f"{hint(event, alphabet.names, 'event')}"
            )
    if automaton.nondeterminism is not None:
        raise InputError(f"{title} is nondeterministic: {automaton.nondeterminism}")
    notes = []
    if automaton.forbidden.any():
        notes.append(f"{title} has forbidden states, which mean nothing here and are ignored")
    missing = [event for event in alphabet.names if event not in automaton.label_of]
    if missing:
        # As in any synchronous product. Taking them as disabled would hide the runs that use them.
        notes.append(f"{title} lacks {quoted(missing)} in its alphabet, and so always allows them")
    if automaton.alphabet != alphabet.names:
        automaton = lifted(automaton, alphabet.names)
    return Agent(title, automaton, constraint, tuple(notes))
