"""A solution that is held as tables, and listed as three automata only if somebody asks for those."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeAlias

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget, Word, explore, over_alphabet, with_self_loops
from bridge.common.errors import StateLimitError
from bridge.problem import Command, Problem
from bridge.problem.alphabet import Alphabet, ControlConstraint
from bridge.problem.results.guarded import EditTable, MaskTable, SupervisorState, Tables
from bridge.problem.results.solution import Solution

MOST_STATES_LISTED = 50_000

_Listed: TypeAlias = tuple[SupervisorState, Command]
"""A state of the supervisor, and the command that is in force."""


class ModularSolution(Solution):
    """What `--method modular` finds. `tables` holds the mask, the edit function and the guarded supervisor.

    Reading `mask`, `edit`, `supervisor` or `commands` lists the supervisor's states, as `listed` does, and
    raises StateLimitError if they are too many. Code for plants of any size reads only `tables`.
    """

    problem: Problem
    tables: Tables

    def __new__(cls, *_: object, **fields: Any) -> Solution:  # type: ignore[misc]
        # `dataclasses.replace` comes this way, and what it makes is no longer described by the tables.
        return Solution(**fields) if "supervisor" in fields else object.__new__(cls)

    def __init__(self, problem: Problem, tables: Tables) -> None:
        vars(self).update(problem=problem, tables=tables)

    def listed(self, most_states: int = MOST_STATES_LISTED, budget: Budget = DEFAULT_BUDGET) -> Solution:
        """The same solution as three automata. A supervisor of more states raises StateLimitError."""
        moves = _supervisor_moves(self.problem, self.tables, most_states, budget)
        commands = {step for _, step, _ in moves if not isinstance(step, str)}
        alphabet = Alphabet(self.problem, budget, commands=commands)
        named = [
            alphabet.received[step] if isinstance(step, str) else alphabet.commands[step]
            for _, step, _ in moves
        ]
        supervisor = Automaton.from_numbers(
            "supervisor",
            alphabet.names,
            1 + max((target for _, _, target in moves), default=0),
            [source for source, _, _ in moves],
            [alphabet.label_of[name] for name in named],
            [target for _, _, target in moves],
        )
        return Solution.over(
            alphabet,
            mask_automaton(self.tables.mask, alphabet),
            edit_automaton(self.tables.edit, alphabet),
            _completed(supervisor, alphabet.supervisor),
        )

    @cached_property
    def _listed(self) -> Solution:
        return self.listed()

    mask = property(lambda self: self._listed.mask)
    edit = property(lambda self: self._listed.edit)
    supervisor = property(lambda self: self._listed.supervisor)
    commands = property(lambda self: self._listed.commands)

    def __repr__(self) -> str:
        supervisor = self.tables.supervisor
        return (
            f"<ModularSolution: {len(supervisor.knowledge)} states of knowledge, "
            f"{len(supervisor.copies)} copies, {len(supervisor.nodes)} guard nodes>"
        )


def mask_automaton(mask: MaskTable, alphabet: Alphabet) -> Automaton:
    """The mask over the extended alphabet."""

    def successors(state: int) -> Iterator[tuple[int, int]]:
        for sensor in alphabet.sensor_on:
            switches = alphabet.sensor_off if sensor in mask.off[state] else alphabet.sensor_on
            yield alphabet.label_of[switches[sensor]], state
        for event, name in alphabet.happened.items():
            yield alphabet.label_of[name], mask.after(state, event)

    return _completed(explore("mask", alphabet.names, 0, successors).automaton, alphabet.mask)


def edit_automaton(edit: EditTable, alphabet: Alphabet) -> Automaton:
    """The edit function over the extended alphabet. A state of it also holds what is still to be sent."""

    def successors(key: tuple[int, Word]) -> Iterator[tuple[int, tuple[int, Word]]]:
        state, unsent = key
        if unsent:
            yield alphabet.label_of[alphabet.sent[unsent[0]]], (state, unsent[1:])
            return
        yield alphabet.label_of[alphabet.stop], key
        for event, name in alphabet.happened.items():
            word, after = edit.answer(state, event)
            yield alphabet.label_of[name], (after, word if event in alphabet.sent else word[1:])

    start: tuple[int, Word] = (0, ())
    return _completed(explore("edit", alphabet.names, start, successors).automaton, alphabet.edit)


def _completed(agent: Automaton, constraint: ControlConstraint) -> Automaton:
    """Over the events that it sees, with a self-loop wherever it must not disable one."""
    seen = [name for name in agent.alphabet if name in constraint.observable]
    whole = with_self_loops(over_alphabet(agent, seen), constraint.observable - constraint.controllable)
    return replace(whole, role="supervisor")


def _supervisor_moves(
    problem: Problem, tables: Tables, most_states: int, budget: Budget
) -> list[tuple[int, str | Command, int]]:
    """(source, received event or sent command, target), for the states numbered breadth first."""
    supervisor = tables.supervisor
    # The supervisor receives a controllable event only under a command that has it, unless it is a lie.
    lies = {
        report
        for (_, event), (word, _) in tables.edit.rules.items()
        for report in word[word[:1] == (event,) :]
        if problem.receives == "reports"
    }
    unasked = (problem.observable - problem.controllable) | lies
    keys: list[_Listed] = [(supervisor.initial, frozenset())]
    numbers = {keys[0]: 0}
    moves: list[tuple[int, str | Command, int]] = []
    for source, (state, in_force) in enumerate(keys):
        budget.check_time()
        steps: list[tuple[str | Command, _Listed]] = [
            (event, (after, frozenset()))
            for event in sorted(unasked | (in_force & problem.observable))
            if (after := supervisor.after(state, event)) is not None
        ]
        if (decision := supervisor.decide(state)) is not None:
            steps.append((decision[0], (decision[1], decision[0])))
        for step, key in steps:
            if numbers.setdefault(key, len(keys)) == len(keys):
                keys.append(key)
            moves.append((source, step, numbers[key]))
        if len(keys) > most_states:
            raise StateLimitError(
                f"this needs the supervisor's states listed, and it has more than {most_states:,} of them",
                "the supervisor",
            )
    return moves
