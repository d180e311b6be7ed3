"""The controller of a solution whose supervisor is not listed. Its size grows with the components."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from bridge.automata import Automaton, Word
from bridge.output.controller.tables import LATE_COMMANDS, Cover, EditTable, MaskTable
from bridge.problem import Command, plant_view
from bridge.problem.results.guarded import TRUE, GuardedSupervisor, Node
from bridge.problem.results.modular_solution import ModularSolution


@dataclass(frozen=True, eq=False)
class GuardedController(Cover):
    """The stored tables have no choices to fix, so the controller does exactly what the solution does."""

    supervisor: GuardedSupervisor
    """It follows only those components and requirements that one of its guards tests."""
    solution: ModularSolution
    kept: int | None = None
    """How many transitions of the plant stay possible. `build_controller` counts them."""
    lost: list[tuple[str, str, str]] = field(default_factory=list)
    needs_late_commands: bool = False

    @property
    def sizes(self) -> dict[str, int]:
        """The supervisor's size is that of its knowledge automaton."""
        return super().sizes | {"supervisor": len(self.supervisor.knowledge)}

    def supervisor_states(self, rounds: Iterable[tuple[Word, Command | None]]) -> Iterator[int]:
        """The state of its knowledge after each round, given what it received and what it then sent."""
        state = self.supervisor.initial
        for news, command in rounds:
            for event in news:
                state = self.supervisor.after(state, event) or state
            if command is not None and (decision := self.supervisor.decide(state)):
                state = decision[1]
            yield state[0]

    def cautions(self, most_lost: int) -> list[str]:
        return [LATE_COMMANDS] if self.needs_late_commands else []


def guarded_controller(solution: ModularSolution) -> GuardedController:
    problem, mask, edit = solution.problem, solution.tables.mask, solution.tables.edit
    events = sorted(problem.observable)
    hidden = [frozenset[str]().union(*(problem.sensors[sensor] for sensor in off)) for off in mask.off]
    sensing = [
        {event: mask.after(state, event) for event in events if event not in unseen}
        for state, unseen in enumerate(hidden)
    ]
    answers = [{event: edit.answer(state, event) for event in events} for state in range(edit.size)]
    return GuardedController(
        problem,
        plant_view(problem),
        MaskTable(sensing, mask.off, [{}] * len(mask.off)),
        EditTable(
            [{event: after for event, (_, after) in row.items()} for row in answers],
            [{event: word for event, (word, _) in row.items() if word != (event,)} for row in answers],
            [{}] * edit.size,
        ),
        _without_idle_copies(solution.tables.supervisor),
        solution,
    )


def nodes_under(supervisor: GuardedSupervisor, guards: Iterable[int]) -> set[int]:
    """The numbers of the nodes that these guards can come to."""
    pending = [guard for guard in guards if guard > TRUE]
    met = set(pending)
    for guard in pending:
        _, _, *children = supervisor.nodes[guard - 2]
        pending += [child for child in children if child > TRUE and child not in met]
        met.update(child for child in children if child > TRUE)
    return met


def starting_in_zero(supervisor: GuardedSupervisor) -> GuardedSupervisor:
    """The same supervisor with every copy starting in state 0, as a saved state of generated code does.

    Each state's number is XORed with that of the initial state, so a guard only swaps some branches.
    """
    initial = supervisor.initial

    def renumbered(copy: Automaton) -> Automaton:
        flip = copy.initial
        size = 1 + max(state ^ flip for state in range(copy.size))
        return Automaton.from_numbers(
            copy.name, copy.alphabet, size, copy.sources ^ flip, copy.labels, copy.targets ^ flip
        )

    nodes = (
        node._replace(low=node.high, high=node.low) if initial[node.automaton] >> node.bit & 1 else node
        for node in supervisor.nodes
    )
    return replace(supervisor, copies=tuple(map(renumbered, supervisor.copies)), nodes=tuple(nodes))


def _without_idle_copies(supervisor: GuardedSupervisor) -> GuardedSupervisor:
    choices = [choice for row in supervisor.knowledge for choice in row.choices]
    used = sorted(nodes_under(supervisor, [*supervisor.guards.values(), *(each.guard for each in choices)]))
    number = {old: new for new, old in enumerate((0, TRUE, *used))}
    nodes = [supervisor.nodes[guard - 2] for guard in used]
    tested = sorted({0, *(node.automaton for node in nodes)})
    place = {old: new for new, old in enumerate(tested)}
    return GuardedSupervisor(
        tuple(
            replace(row, choices=tuple(each._replace(guard=number[each.guard]) for each in row.choices))
            for row in supervisor.knowledge
        ),
        supervisor.local_events,
        tuple(supervisor.copies[old - 1] for old in tested[1:]),
        {event: number[guard] for event, guard in sorted(supervisor.guards.items())},
        tuple(Node(place[each.automaton], each.bit, number[each.low], number[each.high]) for each in nodes),
    )
