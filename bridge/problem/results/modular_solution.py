"""A solution that is held as tables, and listed as three automata only if somebody asks for those."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import Any, NamedTuple

from bridge.automata import DEFAULT_BUDGET, Automaton, Budget, Word, explore, over_alphabet, with_self_loops
from bridge.common.errors import StateLimitError
from bridge.problem import Command, Problem, plant_view
from bridge.problem.alphabet import Alphabet, ControlConstraint
from bridge.problem.results.guarded import EditTable, MaskTable, SupervisorState, Tables
from bridge.problem.results.solution import Solution

MOST_STATES_LISTED = 50_000
_MOMENTS_PER_STATE = 10


class _Moment(NamedTuple):
    """A state of the closed loop between rounds, without the intruder."""

    plant: int
    mask: int
    edit: int
    supervisor: SupervisorState
    command: Command
    may_send: bool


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
        """The same solution as three automata. A supervisor of more states raises StateLimitError.

        So does a closed loop of more than ten times as many.
        """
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
    """(source, received event or sent command, target), for the states that the plant can lead it to.

    The plant is walked along, since the supervisor alone would follow many runs that cannot happen.
    """
    view, supervisor = plant_view(problem), tables.supervisor
    masked = [{event for sensor in off for event in problem.sensors[sensor]} for off in tables.mask.off]
    decide, receive = cache(supervisor.decide), cache(supervisor.after)
    numbers = {supervisor.initial: 0}
    moves: dict[tuple[int, str | Command], int] = {}

    def record(state: SupervisorState, step: str | Command, after: SupervisorState) -> SupervisorState:
        moves[numbers[state], step] = numbers.setdefault(after, len(numbers))
        return after

    def successors(now: _Moment) -> Iterator[_Moment]:
        if now.may_send and (decision := decide(now.supervisor)) is not None:
            state = record(now.supervisor, *decision)
            yield now._replace(supervisor=state, command=decision[0], may_send=False)
        for label, targets in view.moves(now.plant).items():
            event, after = view.alphabet[label], now
            if event in problem.controllable and event not in now.command:
                continue
            if event not in problem.unobservable and event not in masked[now.mask]:
                (word, edit), state = tables.edit.answer(now.edit, event), now.supervisor
                received = (event,) if problem.receives == "truth" else word
                for report in received:
                    state = record(state, report, receive(state, report) or state)
                mask = tables.mask.after(now.mask, event)
                after = _Moment(now.plant, mask, edit, state, frozenset(), now.may_send or bool(received))
            yield from (after._replace(plant=target) for target in targets)

    moments = [_Moment(state, 0, 0, supervisor.initial, frozenset(), True) for state in view.initial]
    seen = set(moments)
    for now in moments:
        budget.check_time()
        fresh = [each for each in dict.fromkeys(successors(now)) if each not in seen]
        seen.update(fresh)
        moments += fresh
        if len(numbers) > most_states or len(moments) > _MOMENTS_PER_STATE * most_states:
            raise StateLimitError(
                "this needs the states of the supervisor and its closed loop listed, and there are more than "
                f"{most_states:,} of them",
                "the supervisor",
            )
    return [(source, step, target) for (source, step), target in moves.items()]
