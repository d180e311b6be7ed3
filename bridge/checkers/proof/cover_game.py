"""The proofs that list no command: an agent loses although it is given more than M, E and S have.

It is told of every event but those that nobody sees or controls, disables events one by one, chooses for each
event whether it is masked, and faces an intruder who hears no command. One rule of the model binds it: a
supervisor that has sent a command sends no other until it gets a report.

Against a listening intruder it must send a command before a controllable event, but may still disable any.
"""

from collections.abc import Iterable
from functools import cache
from typing import TypeAlias

from bridge.automata import Budget
from bridge.checkers.proof.region import GameGraph, surviving
from bridge.checkers.verify.explanations import NO_EXPLANATION, Explanations
from bridge.checkers.verify.plant import TruePlant
from bridge.problem import Problem, plant_view
from bridge.problem.alphabet.commands import hears_some, largest_unheard

_FREE, _HELD, _STUCK = range(3)
"""No command need have been sent since the last report; one is in force; one was used up unreported."""

_SEND = -1

_States: TypeAlias = tuple[int, ...]
_Position: TypeAlias = tuple[_States, int, int]


def agent_loses(problem: Problem, budget: Budget, *, with_intruder: bool, listening: bool = False) -> bool:
    """Without the intruder, that is to say that the plant has no ordinary supervisor."""
    game = _Game(problem, budget, listening)
    held = game.held(None)
    return not held or (with_intruder and not game.held(held))


class _Game:
    def __init__(self, problem: Problem, budget: Budget, listening: bool) -> None:
        self._problem, self._budget, self._listening = problem, budget, listening
        self._view = view = plant_view(problem)
        self._plant = TruePlant(problem, view)
        self._intruder = Explanations(problem, view, budget, deaf=not listening)
        noticed = problem.observable | problem.controllable | problem.intruder_observes
        self._silent = {label for label, event in enumerate(view.alphabet) if event not in noticed}
        self._editable = [label for label, event in enumerate(view.alphabet) if event in problem.editable]
        self._maskable = frozenset().union(*problem.sensors.values())
        self._never = (
            set() if problem.commands is None else problem.controllable.difference(*problem.commands)
        )
        self._moves, self._answers, self._sends = (
            cache(self._moves_from),
            cache(self._answers_to),
            cache(self._sent),
        )
        self._has_unheard = bool(largest_unheard(problem))
        self._demands_met = cache(view.demands_met)

    def held(self, within: set[_States] | None) -> set[_States]:
        """The agent's estimates in its winning region.

        With none to stay `within`, the intruder is left out.
        """
        plant, problem, intruder = self._plant, self._problem, self._intruder
        start = self._closure(plant.initial)
        positions: list[_Position] = [(start, intruder.initial, _FREE)]
        numbers, firsts, graph, lost = {positions[0]: 0}, [0, len(start)], GameGraph(), set()
        for position, (states, belief, status) in enumerate(positions):
            if not position % 512:
                self._budget.growing("the proof", len(positions), len(graph.links) // 2)
            rests = status != _HELD or problem.marking == "any"
            graph.positions += [position] * len(states)
            graph.goals += [
                (plant.marked[state] and rests) | self._demands_met(plant.plant_states[state]) << 1
                for state in states
            ]
            if self._is_lost(states, belief, within):
                lost.add(position)
                continue
            moves, must_send = self._moves(states), self._listening and within is not None and status == _FREE
            if must_send:
                moves = [*moves, (_SEND, False, states, [(place, place) for place in range(len(states))])]
            for label, is_forced, after, steps in moves:
                if within is None or label in self._silent:
                    outcomes: Iterable[tuple[int, int]] = [(belief, status)]
                elif label == _SEND:
                    outcomes = [(believed, _HELD) for believed in self._after_sending(belief)]
                elif after not in within or ((status == _STUCK or must_send) and not is_forced):
                    outcomes = ()
                else:
                    outcomes = self._answers(belief, label, status if is_forced else _HELD)
                targets = []
                for believed, next_status in outcomes:
                    target = numbers.setdefault((after, believed, next_status), len(positions))
                    if target == len(positions):
                        positions.append((after, believed, next_status))
                        firsts.append(firsts[-1] + len(after))
                    targets.append(target)
                    for source, arrival in steps:
                        graph.links += (firsts[position] + source, firsts[target] + arrival)
                if is_forced:
                    graph.threats.append((position, targets))
        return {positions[position][0] for position in surviving(graph, lost, problem, self._budget)}

    def _after_sending(self, belief: int) -> set[int]:
        """The intruder hears nothing, or at most the union of all that it can hear."""
        problem = self._problem
        listed = problem.commands if problem.heard_commands is None else problem.heard_commands
        union = problem.controllable if listed is None else frozenset().union(*listed)
        heard = {self._intruder.after(belief, union)} - {NO_EXPLANATION} if hears_some(problem) else set()
        return heard | {belief} if self._has_unheard else heard

    def _is_lost(self, states: _States, belief: int, within: set[_States] | None) -> bool:
        plant = self._plant
        if within is None:
            forced = [after for _, is_forced, after, _ in self._moves(states) if is_forced]
            return any(plant.unsafe[state] for each in (states, *forced) for state in each)
        if self._problem.keep_near is None:
            return self._intruder.sure[belief]
        believed = self._intruder.believed[belief]
        is_near = all(self._view.is_near(plant.plant_states[state], believed) for state in states)
        return self._intruder.sure[belief] or not is_near

    def _moves_from(self, states: _States) -> list[tuple[int, bool, _States, list[tuple[int, int]]]]:
        """(label, whether it cannot be disabled, the next estimate, the steps between places in the two)."""
        steps: dict[int, list[tuple[int, int]]] = {}
        for place, state in enumerate(states):
            for label, target in () if self._plant.unsafe[state] else self._plant.moves(state):
                if self._view.alphabet[label] not in self._never:
                    steps.setdefault(label, []).append((place, target))
        moves = []
        for label, own in steps.items():
            after = states if label in self._silent else self._closure(target for _, target in own)
            is_forced = self._view.alphabet[label] not in self._problem.controllable
            places = {state: place for place, state in enumerate(after)}
            moves.append((label, is_forced, after, [(place, places[target]) for place, target in own]))
        return moves

    def _closure(self, arrivals: Iterable[int]) -> _States:
        states = list(dict.fromkeys(arrivals))
        met = set(states)
        for count, state in enumerate(states if self._silent else (), 1):
            if not count % 512:
                self._budget.growing("the proof", len(states))
            for label, target in () if self._plant.unsafe[state] else self._plant.moves(state):
                if label in self._silent and target not in met:
                    met.add(target)
                    states.append(target)
        return tuple(sorted(states))

    def _answers_to(self, belief: int, label: int, status: int) -> set[tuple[int, int]]:
        """Each (belief, status) that the event can be made to leave."""
        problem, event = self._problem, self._view.alphabet[label]
        truly = self._told({belief}, label)
        if event in problem.unobservable:
            return {(after, status) for after in truly}
        found = {(belief, status)} if event in self._maskable else set()
        is_editable, may = event in problem.editable, problem.edit_may
        if is_editable and "delete" in may:
            found.add((belief, _FREE if status == _FREE else _STUCK))
        is_seen = problem.edit_observes is None or event in problem.edit_observes
        endings, level = set(truly), self._sends(belief) if is_editable else truly
        passed = set(level)
        for _ in range(problem.edit_bound - 1 if is_seen and "insert" in may else 0):
            endings |= self._told(level, label) if is_editable else set()
            level = set().union(*map(self._sends, level)) - passed
            passed |= level
            if not level:
                break
        if not is_editable or "replace" in may:
            endings |= passed
        return found | {(after, _FREE) for after in endings}

    def _sent(self, belief: int) -> set[int]:
        return set().union(*(self._told({belief}, label) for label in self._editable))

    def _told(self, beliefs: set[int], label: int) -> set[int]:
        afters = {self._intruder.after(belief, label) for belief in beliefs}
        return {after for after in afters if after != NO_EXPLANATION and not self._intruder.sure[after]}
