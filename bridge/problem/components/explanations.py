"""The plant that the intruder believes in. Its runs are the explanations of what the intruder observes."""

from bridge.automata import Budget
from bridge.problem import PlantView, Problem
from bridge.problem.components.plant import Row, WatchedPlant


class LawfulPlant:
    """The plant in step with its requirements, cut to the runs that break none and enter no avoided state.

    Markings play no part: a run that can never finish its task is still an explanation.
    """

    def __init__(self, problem: Problem, view: PlantView, budget: Budget) -> None:
        self._watched = watched = WatchedPlant(problem, budget, view)
        self._view = view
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
                if (lawful := tuple(target for target in targets if not is_unsafe[target]))
            }
        return row

    def is_secret(self, state: int) -> bool:
        return self._view.is_secret(self.plant_states[state])


def believed_plant(problem: Problem, view: PlantView, budget: Budget) -> PlantView | LawfulPlant:
    """The plant itself, unless the intruder knows the requirements and there are some to know."""
    if "requirements" in problem.knows and (problem.requirements or view.has_avoided):
        return LawfulPlant(problem, view, budget)
    return view
