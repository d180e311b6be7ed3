"""The check that the intruder and the supervisor's knowledge may be treated locally.

The solution calls some automata outside, by keeping a copy of them. That is right if each copy is always in
the same state as its original, and if every explanation of the inside that follows the reports can be joined
with what the outside really did. Then it explains the whole plant.
"""

from collections.abc import Iterator

from bridge.automata import Automaton
from bridge.problem import Problem
from bridge.problem.network import Network
from bridge.problem.results.guarded import Tables


class Locality:
    """`complaint` says why the solution's split does not hold, or is None if it does."""

    def __init__(self, problem: Problem, network: Network, tables: Tables) -> None:
        self._problem, self._network, self._tables = problem, network, tables
        automata = network.automata
        self.outside: list[int] = []
        """For each copy, the place of its original in the network."""
        self.complaint: str | None = None
        for copy in tables.supervisor.copies:
            same = (at for at, each in enumerate(automata) if at not in self.outside and _is_copy(copy, each))
            if (place := next(same, None)) is None:
                self.complaint = (
                    f"The supervisor's copy of {copy.name!r} is not one of the problem's automata."
                )
                return
            self.outside.append(place)
        self.inside = [place for place in range(len(automata)) if place not in self.outside]
        self._columns = [_columns(each) for each in automata]
        sensors = frozenset().union(*tables.mask.off)
        self.hidden = problem.unobservable.union(*(problem.sensors[sensor] for sensor in sensors))
        believed = [
            at for at in self.outside if at < network.component_count or "requirements" in problem.knows
        ]
        self.told = {event for place in believed for event in self._columns[place]}
        """The events that an explanation must take exactly as they were reported."""
        self.complaint = next(self._complaints(believed), None)
        supervisor = tables.supervisor
        local = self.hidden.union(
            supervisor.local_events,
            (event for _, event in tables.mask.moves),
            *((event, *word) for (_, event), (word, _) in tables.edit.rules.items()),
            *(choice.events for state in supervisor.knowledge for choice in state.choices),
            *(self._columns[place] for place in self.inside),
        )
        self.local_events = [event for event in network.events if event in local]
        self.other_events = [event for event in network.events if event not in local]

    def _complaints(self, believed: list[int]) -> Iterator[str]:
        problem, network = self._problem, self._network
        named = [network.secret, *(conditions for pair in network.near or () for conditions in pair)]
        for place in self.outside:
            start = f"The supervisor treats {network.automata[place].name!r} as outside, but"
            if any(place in condition for conditions in named for condition in conditions):
                yield f"{start} the secret or keep.near speaks of it."
            for event in sorted(self.hidden.intersection(self._columns[place])):
                yield f"{start} it takes part in {event!r}, which can happen unseen."
            for condition in network.avoided if "requirements" in problem.knows else ():
                if place in condition and not set(condition) <= set(self.outside):
                    yield f"{start} an avoided state, which the intruder knows of, ties it to the inside."
        followers = self.outside if problem.receives == "reports" else believed

        def effect(event: str) -> dict[int, list[tuple[int, int]]]:
            return {
                place: self._columns[place][event] for place in followers if event in self._columns[place]
            }

        for (_, event), (word, _) in self._tables.edit.rules.items():
            if [*filter(None, map(effect, word))] != [*filter(None, [effect(event)])]:
                yield (
                    f"The edit function reports {' '.join(word) or 'nothing'} for {event!r}, which moves the "
                    "automata that the supervisor treats as outside differently."
                )


def _columns(automaton: Automaton) -> dict[str, list[tuple[int, int]]]:
    """The transitions of each event, unless they are just a self-loop at every state."""
    columns = {}
    for label, event in enumerate(automaton.alphabet):
        own = automaton.labels == label
        sources, targets = automaton.sources[own].tolist(), automaton.targets[own].tolist()
        if not sources == targets == list(range(automaton.size)):
            columns[event] = list(zip(sources, targets, strict=True))
    return columns


def _is_copy(copy: Automaton, original: Automaton) -> bool:
    def described(each: Automaton) -> tuple[object, ...]:
        return list(each.states), each.initial_states, set(each.alphabet), set(each.transitions())

    return (copy.name, copy.role) == (original.name, original.role) and described(copy) == described(original)
