"""Where the plant is, and where it is believed to be, in words: by component, if it has components."""

from collections.abc import Iterable, Mapping, Sequence

from bridge.common.errors.phrases import listed
from bridge.problem import PlantView, Problem

_MOST_STATES = 6
_MOST_STATES_OF_A_COMPONENT = 4
_MOST_COMPONENTS = 6


class Places:
    def __init__(self, problem: Problem, plant: PlantView) -> None:
        self.plant, self.components = plant, problem.parts

    def local_states(self, state: int) -> tuple[int, ...]:
        """The state of each component. A plant without any counts as its own only one."""
        return self.plant.parts_of(state) or (state,)

    def local_estimates(self, states: Iterable[int]) -> list[list[int]]:
        rows = [self.local_states(state) for state in states]
        return [sorted({row[place] for row in rows}) for place in range(len(self.components) or 1)]

    def state(self, state: int, since: int | None = None) -> str:
        """Given the state before, only the components that have moved."""
        if not self.components:
            return self.plant.name(state)
        return self.condition(self._differing([state], since)) or "no change"

    def estimate(self, states: Sequence[int], truth: int | None = None) -> str:
        """Given the true state, only the components that the estimate is wrong or unsure about."""
        if not self.components or not states:
            return listed([self.plant.name(state) for state in states], _MOST_STATES, "or")
        return self.condition(self._differing(states, truth)) or "the truth"

    def condition(self, allowed: Mapping[int, Sequence[int]]) -> str:
        """`allowed` holds some components' places, each with some of its states."""
        phrases = []
        for place, states in allowed.items():
            component = self.components[place]
            names = listed([component.states[each] for each in states], _MOST_STATES_OF_A_COMPONENT, "or")
            anywhere = len(states) == component.size > 1
            phrases.append(f"{component.name} {'anywhere' if anywhere else f'in {names}'}")
        if len(phrases) > _MOST_COMPONENTS:
            phrases[_MOST_COMPONENTS - 1 :] = [f"{len(phrases) - _MOST_COMPONENTS + 1} more"]
        return ("; " if any(len(states) > 1 for states in allowed.values()) else ", ").join(phrases)

    def _differing(self, states: Sequence[int], other: int | None) -> dict[int, list[int]]:
        usual = None if other is None else self.local_states(other)
        estimates = enumerate(self.local_estimates(states))
        return {place: each for place, each in estimates if usual is None or each != [usual[place]]}
