"""A guarded supervisor, laid out as the tables that the templates of all three languages print."""

from itertools import accumulate

from bridge.output.controller.guarded import GuardedController, starting_in_zero
from bridge.output.controller.tables import largest_first
from bridge.problem.results.guarded import FALSE


class GuardedLayout:
    def __init__(self, controller: GuardedController) -> None:
        supervisor, observable = starting_in_zero(controller.supervisor), controller.problem.observable
        self.knowledge, self.copies = supervisor.knowledge, supervisor.copies
        self.guards, self.nodes = supervisor.guards, supervisor.nodes
        self.local_commands = largest_first({each.events for row in self.knowledge for each in row.choices})
        self.choices = [choice for row in self.knowledge for choice in row.choices]
        self.choice_commands = [self.local_commands.index(choice.events) for choice in self.choices]
        self.weights = [1 << node.bit for node in self.nodes]
        self.after = [dict(sorted(row.after.items())) for row in self.knowledge]

        others = observable - supervisor.local_events
        self.local = sorted(observable & supervisor.local_events)
        self.guarded = sorted(others.intersection(self.guards))
        self.plain = sorted(others.difference(self.guards))

        self.copy_events = [sorted(observable.intersection(copy.alphabet)) for copy in self.copies]
        self.copy_rows = [
            [
                {copy.alphabet[label]: to for label, to in row.items() if copy.alphabet[label] in observable}
                for row in copy.rows
            ]
            for copy in self.copies
        ]
        """For each copy and each of its states, the next state for each event."""

        self.widths = [(copy.size - 1).bit_length() for copy in self.copies]
        for place, bit, _, _ in self.nodes:
            if place:
                self.widths[place - 1] = max(self.widths[place - 1], bit + 1)
        *starts, last = accumulate(self.widths, initial=0)
        self.shifts = [last, *starts]
        """Where each automaton's bits start in one integer. The knowledge automaton has the highest."""

    def followers(self, event: str) -> tuple[tuple[int, int, dict[int, int]], ...]:
        """(shift, mask, moves) for each copy that knows the event."""
        return tuple(
            (shift, (1 << width) - 1, {state: row[event] for state, row in enumerate(rows) if event in row})
            for copy, rows, shift, width in zip(
                self.copies, self.copy_rows, self.shifts[1:], self.widths, strict=True
            )
            if event in copy.label_of
        )

    def guards_of(self, events: list[str]) -> list[int]:
        return [self.guards.get(event, FALSE) for event in events]
