"""The all-seeing agent's game on the system with every command listed."""

from dataclasses import dataclass, replace

import numpy as np

from bridge.automata import Automaton, Flags, keep_states, numbered, observer
from bridge.automata.graph import Integers, spread
from bridge.automata.observer import flattened
from bridge.problem.components import Components, System
from bridge.search.game.fixpoint import Ints, Pairs, solve
from bridge.search.game.rules import Goal, Rules
from bridge.search.limits import Meter
from bridge.tools.engines.builtin import paired


class ListedGame:
    """A game on an automaton over the extended alphabet. Its forbidden states are lost from the start."""

    def __init__(
        self, rules: Rules, loop: Automaton, watched: Integers, urgent: Flags, positions: Ints | None = None
    ) -> None:
        """For each state, `watched` gives the state of the watched plant, and `urgent` says whether a command
        must stay enabled. States that the agent cannot tell apart share a position."""
        alphabet, own = rules.components.alphabet, plant_events(rules.components)
        if positions is None:
            positions = (np.arange(loop.size) - loop.initial) % loop.size
        labels = np.array([own.get(label, -1) for label in range(len(loop.alphabet))])[loop.labels]
        states, sources, targets = (each.astype(np.int64) for each in (watched, loop.sources, loop.targets))
        self.pairs = Pairs(rules, positions, states, loop.marked, sources, targets, labels)
        forced = ~loop.event_flags(alphabet.together.controllable)[loop.labels]
        self._forced = positions[targets[forced]], positions[sources[forced]]
        self._sends, self._urgent = loop.event_flags(alphabet.commands.values())[loop.labels], urgent
        self._lost = np.bincount(positions[loop.forbidden], minlength=positions.max() + 1) > 0
        self.living = ~loop.forbidden
        """The states that the agent may come to, once the game is solved."""

    def safe_part(self) -> tuple[Flags, Flags] | None:
        pairs = self.pairs
        while True:
            pairs.rules.components.budget.check_time()
            self._lost = spread(self._lost, *self._forced)
            living = ~self._lost[pairs.positions]
            linked = living[pairs.sources] & living[pairs.targets]
            if not (silent := self._urgent & living & ~pairs.starting(linked & self._sends)).any():
                break
            self.lose(silent)
        if self._lost[0]:
            return None
        self.living = pairs.reached(linked)
        return self.living, linked & self.living[pairs.sources]

    def give_up(self, missed: Ints) -> None:
        self.lose(missed >= 0)

    def lose(self, states: Flags | int) -> None:
        self._lost[self.pairs.positions[states]] = True


@dataclass(frozen=True)
class Winning:
    closed_loop: Automaton
    states: Integers
    """For each of its states, that of the system."""
    urgent: Flags
    """For each of its states, whether `keep.prompt` demands that a command is sent."""


def all_seeing_loop(rules: Rules, system: System, allowed: dict[int, int], meter: Meter) -> Winning | None:
    """None if the agent loses. `allowed` has the events that the ordinary supervisor allows in a state."""
    waits, urgent = _waiting(rules, system, allowed)
    loop = replace(system.automaton, forbidden=system.automaton.forbidden | waits)
    game, states = ListedGame(rules, loop, system.watched_states, urgent), np.arange(loop.size)
    if not solve(game, meter):
        return None
    together = rules.components.alphabet.together
    if not (observable := loop.event_flags(together.observable)).all():
        # The agent loses wherever one that knew the state would, so its observer can stop there.
        name = "the observer of the all-seeing agent"
        explored = observer(loop, together.observable, name, lost=~game.living, budget=meter.budget)
        estimates, (positions, states) = explored.automaton, flattened(explored.keys)
        meter.budget.check_size("the closed loop of the all-seeing agent", len(states))
        forced = ~loop.event_flags(together.controllable)[estimates.labels]
        doomed = estimates.sources[forced & estimates.forbidden[estimates.targets]]
        loop = replace(
            paired(loop, observable, estimates, positions, states), forbidden=np.isin(positions, doomed)
        )
        game = ListedGame(rules, loop, system.watched_states[states], urgent[states], positions)
        if not solve(game, meter):
            return None
    return Winning(numbered(keep_states(loop, game.living)), states[game.living], urgent[states[game.living]])


def plant_events(components: Components) -> dict[int, int]:
    """For each label of the extended alphabet that moves the plant, the plant's own label."""
    alphabet, own = components.alphabet, components.plant.label_of
    return {alphabet.label_of[name]: own[str(alphabet[name].of)] for name in alphabet.plant_events}


def goal_flags(components: Components, system: System, goal: Goal) -> Flags:
    """The states of the system that meet a goal. Nobody can disable the plant's events in it."""
    plant, alphabet = system.automaton, components.alphabet
    if goal.key == "plant.marked":
        return plant.marked
    if goal.key == "keep.events":
        names = [each[goal.entry] for each in (alphabet.happened, alphabet.masked) if goal.entry in each]
        return _enabling(plant, plant.event_flags(names))
    states, places = np.unique(system.plant_states, return_inverse=True)
    met = components.plant.view.demands_met
    return np.array([met(state) >> goal.place & 1 for state in states.tolist()], dtype=bool)[places]


def _waiting(rules: Rules, system: System, allowed: dict[int, int]) -> tuple[Flags, Flags]:
    """For `keep.prompt`: the states that hold such an event back, and those where a command must be sent."""
    plant, alphabet = system.automaton, rules.components.alphabet
    waits, urgent = np.zeros((2, plant.size), dtype=bool)
    branches = plant.alphabet[len(alphabet.names) :]
    in_a_round = (*alphabet.switches, *alphabet.sent.values(), alphabet.stop, *branches)
    for label, event in enumerate(rules.events):
        if rules.prompt >> label & 1:
            is_due = np.isin(system.watched_states, [at for at, bits in allowed.items() if bits >> label & 1])
            names = [each[event] for each in (alphabet.happened, alphabet.masked) if event in each]
            goes_on = _enabling(plant, plant.event_flags((*names, *in_a_round)))
            waits |= is_due & ~goes_on & ~system.awaits_command
            urgent |= is_due & system.awaits_command
    return waits, urgent


def _enabling(automaton: Automaton, events: Flags) -> Flags:
    """The states that have a transition with one of the flagged events."""
    return np.bincount(automaton.sources[events[automaton.labels]], minlength=automaton.size) > 0
