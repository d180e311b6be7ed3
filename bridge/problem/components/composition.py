"""G‖CE‖MC‖EC‖SC‖I with any agents, one state at a time.

The paper asks only that `decode` never fires, but MC and EC block it in the middle of a round, where the
intruder may be just as sure. So a state is bad as soon as it is sure.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Literal, TypeAlias

import numpy as np

from bridge.automata import Automaton, over_alphabet
from bridge.problem.components.beliefs import DETECTED, UNSAFE, bits_of
from bridge.problem.components.components import Components
from bridge.problem.components.intruder import Intruder

Goal: TypeAlias = Literal["opacity", "covertness", "safety", "keep"]
"""The last stands for `keep.near` and `keep.prompt`, which a single state can break."""
GOALS: tuple[Goal, ...] = ("opacity", "covertness", "safety", "keep")

State: TypeAlias = tuple[int, int, int, tuple[int, ...]]
"""Those of the watched plant and the intruder, the phase, and those of the agents."""


class OnDemandSystem:
    """A phase is a state of CE, each MC_i, EC and SC together. Labels are places in the extended alphabet.

    With `edit_first`, the mask waits for the edit function. Neither sees the other act, so that loses nothing
    but the many ways to interleave them.

    `allowed` gives, for each state of the watched plant, the bits of the events that the ordinary supervisor
    allows. With it, a state is bad if it cannot but hold back an event of `keep.prompt`.
    """

    def __init__(
        self,
        components: Components,
        intruder: Intruder,
        agents: Sequence[Automaton] = (),
        *,
        edit_first: bool = False,
        allowed: Mapping[int, int] | None = None,
    ) -> None:
        alphabet, plant = components.alphabet, components.plant
        self.plant, self.intruder, self._edit_first = plant, intruder, edit_first
        self._near = components.problem.keep_near is not None
        self._allowed, self._prompt = allowed, bits_of(components.problem.keep_prompt, plant.view)
        # The states of CE are the idle one and then the commands, in this order.
        self._in_force = [0, *(bits_of(each, plant.view) for each in alphabet.commands)] if allowed else []
        label_of = alphabet.label_of
        self._decode = label_of[alphabet.decode]
        self._command = next((label_of[name] for name in alphabet.commands.values()), None)
        self._switches = {label_of[name] for name in alphabet.switches}
        self._readings = [
            [label_of[names[event]] for names in (alphabet.happened, alphabet.masked) if event in names]
            for event in plant.view.alphabet
        ]
        self._actions = sorted(label_of[name] for name in alphabet.together.controllable)
        self.protocol = components.protocol
        self._editing = self.protocol.index(components.edit_constraints)
        self._rules = _followers(self.protocol, alphabet.names)
        self._watchers = _followers(agents, alphabet.names)
        self._agents = agents
        # An agent that decides on few of its many actions is quicker to ask than the phase.
        self._own = [
            (place, over_alphabet(agent, names).rows, [label_of[name] for name in names])
            for place, agent in enumerate(agents)
            if (names := _controlled_by(agent, components))
        ]
        self._decided = {label for _, _, labels in self._own for label in labels}

        self.phases = [tuple(part.initial for part in self.protocol)]
        self._phase_numbers = {self.phases[0]: 0}
        self._phase_rows: list[dict[int, int | None]] = [{}]
        self._free_actions: dict[int, list[int]] = {}
        memories = tuple(agent.initial for agent in agents)
        self.initial: list[State] = [(state, intruder.initial, 0, memories) for state in plant.initial]

    def successors(self, key: State) -> list[tuple[int, State]]:
        """In the order of the labels, but for the plant's, which come first. `decode` is left out."""
        state, belief, phase, memories = key
        options = [
            (label, targets)
            for event, targets in self.plant.moves(state).items()
            for label in self._readings[event]
        ]
        actions = self._free_actions.get(phase)
        if actions is None:
            undecided = (label for label in self._actions if label not in self._decided)
            actions = [label for label in undecided if self._after(phase, label) is not None]
            self._free_actions[phase] = actions
        if self._own:
            chosen = [labels[own] for place, rows, labels in self._own for own in rows[memories[place]]]
            actions = sorted(actions + chosen)
        staying = (state,)
        options += [(label, staying) for label in actions]
        found = []
        row, noticed = self._phase_rows[phase], self.intruder.noticed
        for label, targets in options:
            next_phase = row[label] if label in row else self._after(phase, label)
            if next_phase is None:
                continue
            watchers = self._watchers[label]
            remembered = _stepped(memories, watchers, label) if watchers else memories
            if remembered is not None:
                believed = self.intruder.after(belief, label) if label in noticed else belief
                for target in targets:
                    found.append((label, (target, believed, next_phase, remembered)))
        return found

    def decoded(self, key: State) -> list[tuple[int, State]]:
        """The move by `decode`, where it can fire."""
        state, belief, phase, memories = key
        if not self.intruder.is_sure[belief] or belief == UNSAFE or self._after(phase, self._decode) is None:
            return []
        return [(self._decode, (state, UNSAFE, phase, memories))]

    def broken(self, key: State, goals: Collection[Goal] = GOALS) -> list[Goal]:
        state, belief, phase, _ = key
        found: list[Goal] = []
        if self.intruder.is_sure[belief]:
            found.append("opacity")
        if belief == DETECTED:
            found.append("covertness")
        if self.plant.is_unsafe[state]:
            found.append("safety")
        if self._near and not found and not self.phases[phase][self._editing]:
            believed = self.intruder.beliefs.believes(belief)
            if not self.plant.view.is_near(self.plant.plant_states[state], believed):
                found.append("keep")
        if (
            self._allowed
            and not found
            and self._holds_back(self._allowed.get(state, 0) & self._prompt, phase)
        ):
            found.append("keep")
        return [goal for goal in found if goal in goals] if found else found

    def rests(self, phase: int) -> bool:
        """Whether no round is under way, and no command keeps the state from being marked."""
        return all(part.marked[at] for part, at in zip(self.protocol, self.phases[phase], strict=True))

    def awaits_command(self, phase: int) -> bool:
        return self._command is not None and self._after(phase, self._command) is not None

    def is_marked(self, key: State) -> bool:
        state, belief, phase, memories = key
        return (
            self.plant.is_marked[state]
            and belief > UNSAFE
            and self.rests(phase)
            and all(agent.marked[at] for agent, at in zip(self._agents, memories, strict=True))
        )

    def _holds_back(self, due: int, phase: int) -> bool:
        """Whether the round is over, no new command can be sent, and the one in force lacks a due event."""
        execution, *others = self.phases[phase]
        return (
            bool(due & ~self._in_force[execution])
            and all(part.marked[at] for part, at in zip(self.protocol[1:], others, strict=True))
            and not self.awaits_command(phase)
        )

    def _after(self, phase: int, label: int) -> int | None:
        row, before = self._phase_rows[phase], self.phases[phase]
        if label not in row:
            waits = self._edit_first and label in self._switches and before[self._editing]
            after = None if waits else _stepped(before, self._rules[label], label)
            if after is not None and after not in self._phase_numbers:
                self._phase_numbers[after] = len(self.phases)
                self.phases.append(after)
                self._phase_rows.append({})
            row[label] = None if after is None else self._phase_numbers[after]
        return row[label]


_Followers: TypeAlias = list[tuple[int, list[dict[int, int]]]]


def _followers(automata: Sequence[Automaton], names: Sequence[str]) -> list[_Followers]:
    """For each label, the place and rows of each automaton that does more than self-loop it everywhere."""
    found: list[_Followers] = [[] for _ in names]
    label_of = {name: label for label, name in enumerate(names)}
    for place, automaton in enumerate(automata):
        loops = np.bincount(
            automaton.labels[automaton.sources == automaton.targets], minlength=len(automaton.alphabet)
        )
        busy = [name for name, count in zip(automaton.alphabet, loops, strict=True) if count < automaton.size]
        rows = over_alphabet(over_alphabet(automaton, busy), names).rows
        for name in busy:
            found[label_of[name]].append((place, rows))
    return found


def _stepped(states: tuple[int, ...], followers: _Followers, label: int) -> tuple[int, ...] | None:
    after = list(states)
    for place, rows in followers:
        target = rows[states[place]].get(label)
        if target is None:
            return None
        after[place] = target
    return tuple(after)


def _controlled_by(agent: Automaton, components: Components) -> list[str]:
    """The actions of the part that the agent is named after, if it has a say on them all."""
    if agent.name not in ("mask", "edit", "supervisor"):
        return []
    controls = getattr(components.alphabet, agent.name).controllable
    return sorted(controls) if controls.issubset(agent.alphabet) else []
