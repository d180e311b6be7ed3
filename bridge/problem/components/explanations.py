"""The plant that the intruder believes in. Its runs are the explanations of what the intruder observes."""

from collections.abc import Container

from bridge.automata import Budget
from bridge.problem import PlantView, Problem
from bridge.problem.components.plant import Row, WatchedPlant


class LawfulPlant:
    """The plant in step with its requirements, cut to the runs that break none and enter no avoided state.

    Markings play no part: a run that can never finish its task is still an explanation.
    """

    def __init__(self, watched: WatchedPlant, steps: Container[tuple[int, int]] | None = None) -> None:
        """With `steps`, the runs also keep to these (state, label) pairs of the watched plant."""
        self._watched, self._view, self._steps = watched, watched.view, steps
        self._rows: dict[int, Row] = {}
        self.plant_states = watched.plant_states
        """For each state met so far, the state of `view`."""
        self.initial = tuple(state for state in watched.initial if not watched.is_unsafe[state])

    def moves(self, state: int) -> Row:
        row = self._rows.get(state)
        if row is None:
            is_unsafe = self._watched.is_unsafe
            row = self._rows[state] = {
                label: lawful
                for label, targets in self._watched.moves(state).items()
                if (self._steps is None or (state, label) in self._steps)
                and (lawful := tuple(target for target in targets if not is_unsafe[target]))
            }
        return row

    def is_secret(self, state: int) -> bool:
        return self._view.is_secret(self.plant_states[state])


def believed_plant(problem: Problem, view: PlantView, budget: Budget) -> PlantView | LawfulPlant:
    """The plant itself, unless the intruder knows the requirements and there are some to know."""
    if "requirements" in problem.knows and (problem.requirements or view.has_avoided):
        return LawfulPlant(WatchedPlant(problem, budget, view))
    return view
