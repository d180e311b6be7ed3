"""The true plant beside its requirements, as the verifier and the proof checker read them."""

from bridge.problem import PlantView, Problem

_BROKEN = None


class TruePlant:
    """A state of the true plant is a state of the plant together with a state of each requirement.

    States are numbered as they are met, and each list has one entry for every state met so far.
    """

    def __init__(self, problem: Problem, view: PlantView) -> None:
        self.view, self._requirements = view, problem.requirements
        self._concerned = [
            [
                (place, each.label_of[event])
                for place, each in enumerate(problem.requirements)
                if event in each.label_of
            ]
            for event in view.alphabet
        ]
        self._keys: list[tuple[int, tuple[int, ...] | None]] = []
        self._numbers: dict[tuple[int, tuple[int, ...] | None], int] = {}
        self._moves: dict[int, list[tuple[int, int]]] = {}
        self.plant_states: list[int] = []
        self.unsafe: list[bool] = []
        self.marked: list[bool] = []
        is_void = any(each.is_empty for each in problem.requirements)
        start = _BROKEN if is_void else tuple(each.initial for each in problem.requirements)
        self.initial = [self._number(state, start) for state in view.initial]

    def moves(self, state: int) -> list[tuple[int, int]]:
        """(the plant's label, target) pairs."""
        if state not in self._moves:
            own, others = self._keys[state]
            self._moves[state] = [
                (label, self._number(target, self._stepped(others, label)))
                for label, targets in self.view.moves(own).items()
                for target in targets
            ]
        return self._moves[state]

    def parts(self, state: int) -> tuple[int, ...]:
        """The state of the plant, followed by that of each requirement unless one has been broken."""
        own, others = self._keys[state]
        return own, *(others or ())

    def _stepped(self, states: tuple[int, ...] | None, label: int) -> tuple[int, ...] | None:
        if states is _BROKEN:
            return _BROKEN
        after = list(states)
        for place, own in self._concerned[label]:
            after[place] = self._requirements[place].rows[states[place]].get(own, -1)
        return _BROKEN if -1 in after else tuple(after)

    def _number(self, state: int, others: tuple[int, ...] | None) -> int:
        number = self._numbers.setdefault((state, others), len(self._keys))
        if number == len(self._keys):
            self._keys.append((state, others))
            self.plant_states.append(state)
            parts = list(zip(self._requirements, others or (), strict=False))
            is_whole = others is not _BROKEN
            self.unsafe.append(
                not is_whole or self.view.is_avoided(state) or any(each.forbidden[at] for each, at in parts)
            )
            self.marked.append(
                is_whole and self.view.is_marked(state) and all(each.marked[at] for each, at in parts)
            )
        return number


class LawfulPlant:
    """The plant as an intruder who knows the requirements imagines it.

    It never breaks a requirement and never enters an avoided state. Its states are those of a `TruePlant`.
    """

    def __init__(self, problem: Problem, view: PlantView) -> None:
        self._view, self._plant = view, TruePlant(problem, view)
        self._rows: dict[int, dict[int, tuple[int, ...]]] = {}
        self.plant_states = self._plant.plant_states
        self.initial = tuple(state for state in self._plant.initial if not self._plant.unsafe[state])

    def moves(self, state: int) -> dict[int, tuple[int, ...]]:
        """For each label, the states that it may lead to."""
        if state not in self._rows:
            row = self._rows[state] = {}
            for label, target in self._plant.moves(state):
                if not self._plant.unsafe[target]:
                    row[label] = (*row.get(label, ()), target)
        return self._rows[state]

    def is_secret(self, state: int) -> bool:
        return self._view.is_secret(self.plant_states[state])
