"""What may be done with each of the plant's events, by label."""

from bridge.problem.components import Components
from bridge.problem.components.beliefs import bits_of
from bridge.problem.components.edit_constraints import most_reported


class Powers:
    def __init__(self, components: Components) -> None:
        problem, view = components.problem, components.plant.view
        self.events = events = view.alphabet
        edit_observes = problem.observable if problem.edit_observes is None else problem.edit_observes
        self.controllable = [event in problem.controllable for event in events]
        self.observable = [event not in problem.unobservable for event in events]
        self.editable = [event in problem.editable for event in events]
        self.edit_sees = [event in edit_observes for event in events]
        self.commandable = bits_of(
            problem.controllable if problem.commands is None else frozenset().union(*problem.commands), view
        )
        """The bits of the events that are in some command."""
        self.sensors = {name: bits_of(problem.sensors[name], view) for name in sorted(problem.sensors)}
        self.sensor_of = [
            next((bits for bits in self.sensors.values() if bits >> label & 1), 0)
            for label in range(len(events))
        ]
        """The bits of all the events of its sensor; 0 if it cannot be masked."""
        self.may, self.most_reported = problem.edit_may, most_reported(problem)
        self.marks_any = problem.marking == "any"
        self.always_count = len(problem.keep_always)
        self.demand_count = self.always_count + len(problem.keep_reach)
        self.keeps_near = problem.keep_near is not None
