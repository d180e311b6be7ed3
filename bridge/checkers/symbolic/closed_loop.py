"""The closed loop between rounds: a listed graph of all that is local, in step with the outside."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from bridge.automata import Budget, Word
from bridge.checkers.symbolic.graph import Edge, Graph, Moves, Region, Searches
from bridge.checkers.symbolic.inside import LocalIntruder, TrueInside, Watched
from bridge.checkers.symbolic.outside import Move, States
from bridge.problem import Command, Problem
from bridge.problem.results.guarded import TRUE, Choice, Tables

_NAME = "the inside of the closed loop"
_MOST_WORK_FOR_A_RUN = 5_000_000
"""In diagram nodes that are passed, which is about a second."""


class Point(NamedTuple):
    watched: Watched
    mask: int
    edit: int
    belief: int
    knowledge: int
    command: Command | None
    """The local part of the command in force."""
    may_send: bool


class Fault(NamedTuple):
    """A node at which a check has failed. Nothing is explored beyond it."""

    check: str
    detail: str = ""


class Step(NamedTuple):
    """An edge, with what the supervisor receives on it, or with the choice that it takes."""

    edge: Edge
    news: Word | Choice | bool
    """For the events that are not local, whether they are the controllable ones."""


class SymbolicLoop:
    """The graph is explored as if the outside allowed everything. `reached` says what really happens."""

    def __init__(
        self, problem: Problem, tables: Tables, inside: TrueInside, searches: Searches, budget: Budget
    ) -> None:
        self.problem, self.tables, self.inside, self.searches = problem, tables, inside, searches
        self.outside, self.intruder = searches.outside, LocalIntruder(problem, inside, tables, budget)
        self._guards: dict[tuple[int, int], States] = {}
        self._takes: dict[int, list[tuple[Choice, States]]] = {}
        self._others: dict[int | None, Moves] = {}
        self.nodes: list[Point | Fault] = []
        self._numbers: dict[Point | Fault, int] = {}
        starts = (Point(each, 0, 0, self.intruder.initial, 0, None, True) for each in inside.initial)
        self.start = [(self._number(each), self.outside.initial) for each in starts]
        self.steps: list[Step] = []
        self.points: dict[int, Point] = {}
        for number, node in enumerate(self.nodes):
            if not number % 256:
                budget.growing(_NAME, len(self.nodes), 4 * len(self.steps))
            if isinstance(node, Point):
                self.points[number] = node
                self.steps += [
                    Step(Edge(number, moves, self._number(target)), news)
                    for moves, target, news in self._successors(node)
                ]

    @cached_property
    def graph(self) -> Graph:
        """With commands that may come late, as the goals are defined."""
        return self._graph(set())

    @cached_property
    def prompt_graph(self) -> Graph:
        """With each command sent before the plant's next event.

        An event that leads to the same node whether it comes before a command or after it may stay as it is.
        """
        edges = {edge for edge, news in self.steps if not isinstance(news, Choice)}
        sent: dict[int, list[int]] = defaultdict(list)
        for edge, news in self.steps:
            if isinstance(news, Choice):
                sent[edge.source].append(edge.target)
        overtaking = {
            edge
            for edge in edges
            if any(edge._replace(source=each) not in edges for each in sent[edge.source])
        }
        return self._graph(overtaking) if overtaking else self.graph

    @cached_property
    def reached(self) -> Region:
        return self.reached_in(self.graph)

    def reached_in(self, graph: Graph) -> Region:
        return graph.spread(graph.region(dict(self.start)), [self.outside.true] * graph.size, forward=True)

    def run_to(self, goal: Region, graph: Graph | None = None) -> tuple[list[str], int, States] | None:
        """The plant's events along a short run into the goal, and its end. None if it is hard to find."""
        return self.run_from(self.start, goal, graph or self.graph)

    def run_from(
        self, start: list[tuple[int, States]], goal: Region, graph: Graph
    ) -> tuple[list[str], int, States] | None:
        return graph.run_to(goal, start, self.reached, _MOST_WORK_FOR_A_RUN)

    def can_send(self, point: Point) -> States:
        takes = self._choices(point.knowledge) if point.may_send else ()
        return self.outside.any_of(states for _, states in takes)

    def offers(self, point: Point, event: str) -> States:
        """The outside states in which the command in force has the event."""
        if point.command is None:
            return self.outside.false
        if event in point.command:
            return self.outside.true
        return self._guard(self.tables.supervisor.guards.get(event, 0), point.knowledge)

    def _successors(self, point: Point) -> Iterator[tuple[Moves, Point | Fault, Word | Choice | bool]]:
        outside, state = self.outside, self.tables.supervisor.knowledge[point.knowledge]
        for choice, states in self._choices(point.knowledge) if point.may_send else ():
            belief = self.intruder.after_command(point.belief, choice.events)
            sent = point._replace(
                belief=belief, knowledge=choice.target, command=choice.events, may_send=False
            )
            yield (outside.move(None, states),), sent, choice
        for event, watched in self.inside.moves(point.watched):
            guard = self.offers(point, event) if event in self.problem.controllable else outside.true
            if guard != outside.false:
                yield (outside.move(event, guard),), *self._after(point, event, watched)
        for is_controllable, known in ((False, state.after_other), (True, state.after_guarded)):
            if moves := self._other_moves(point, is_controllable):
                belief = self.intruder.after_other(point.belief, is_controllable)
                after = point._replace(belief=belief, knowledge=known, command=None, may_send=True)
                yield moves, after, is_controllable

    def _after(self, point: Point, event: str, watched: Watched | None) -> tuple[Point | Fault, Word]:
        """After a local event and the whole round that it starts."""
        problem, tables = self.problem, self.tables
        if watched is None:
            return Fault("safety"), ()
        if any(event in problem.sensors[sensor] for sensor in tables.mask.off[point.mask]):
            return point._replace(watched=watched), ()
        if event in problem.unobservable:
            return point._replace(watched=watched, belief=self.intruder.after_report(point.belief, event)), ()
        word, edit = tables.edit.answer(point.edit, event)
        if (overstep := self._overstep(event, word)) is not None:
            return Fault("controllability", overstep), ()
        belief, known = point.belief, point.knowledge
        for report in word:
            belief = self.intruder.after_report(belief, report)
            if (fault := self.intruder.fault(belief)) is not None:
                return Fault(fault), ()
        received = (event,) if problem.receives == "truth" else word
        for report in received:
            if (after := tables.supervisor.knowledge_after(known, report)) is None:
                return Fault(
                    "controllability", f"The supervisor receives {report!r}, and has no move for it."
                ), ()
            known = after
        mask = tables.mask.after(point.mask, event)
        return Point(watched, mask, edit, belief, known, None, point.may_send or bool(received)), received

    def _overstep(self, event: str, word: Word) -> str | None:
        problem = self.problem
        actions = {"insert": len(word) > 1, "delete": not word, "replace": bool(word) and word[-1] != event}
        causes = [
            f"edit.may does not list {action!r}"
            for action, is_done in actions.items()
            if is_done
            and action not in problem.edit_may
            and (action == "insert" or event in problem.editable)
        ]
        if len(word) > problem.edit_bound:
            causes.append(f"edit.bound is {problem.edit_bound}")
        if word != (event,) and word not in problem.edit_reports.get(event, [word]):
            causes.append("edit.reports does not list that")
        said = " ".join(word) or "nothing"
        return f"The edit function reports {said} for {event!r}, but {causes[0]}." if causes else None

    def _other_moves(self, point: Point, is_controllable: bool) -> Moves:
        if is_controllable and point.command is None:
            return ()
        key, outside = point.knowledge if is_controllable else None, self.outside
        if key not in self._others:
            guards = {
                event: self.offers(point, event) if is_controllable else outside.true
                for event in self.inside.locality.other_events
                if (event in self.problem.controllable) == is_controllable
            }
            self._others[key] = tuple(
                outside.move(*each) for each in guards.items() if each[1] != outside.false
            )
        return self._others[key]

    def _choices(self, known: int) -> list[tuple[Choice, States]]:
        """Each choice of a state of the knowledge, with the outside states in which it is sent."""
        if known not in self._takes:
            outside, supervisor = self.outside, self.tables.supervisor
            takes, untaken = [], outside.true
            for choice in supervisor.knowledge[known].choices:
                states = untaken & self._guard(choice.guard, known)
                untaken &= ~states
                if not choice.events:
                    states &= outside.any_of(
                        self._guard(each, choice.target) for each in supervisor.guards.values()
                    )
                if states != outside.false:
                    takes.append((choice, states))
            self._takes[known] = takes
        return self._takes[known]

    @cached_property
    def _tests_knowledge(self) -> list[bool]:
        flags = [False, False]
        for node in self.tables.supervisor.nodes:
            flags.append(node.automaton == 0 or flags[node.low] or flags[node.high])
        return flags

    def _guard(self, guard: int, known: int) -> States:
        """The outside states in which a guard holds, in one state of the knowledge."""
        outside, nodes, guards = self.outside, self.tables.supervisor.nodes, self._guards

        def key(number: int) -> tuple[int, int]:
            while number > TRUE and (node := nodes[number - 2]).automaton == 0:
                number = node.high if known >> node.bit & 1 else node.low
            return number, known if self._tests_knowledge[number] else 0

        pending = [root := key(guard)]
        while root not in guards:
            number = pending[-1][0]
            if number <= TRUE:
                guards[pending.pop()] = outside.true if number else outside.false
                continue
            automaton, bit, low, high = nodes[number - 2]
            children = key(high), key(low)
            if missing := [child for child in children if child not in guards]:
                pending += missing
            else:
                guards[pending.pop()] = outside.bit(automaton - 1, bit).ite(
                    *map(guards.__getitem__, children)
                )
        return guards[root]

    def _number(self, node: Point | Fault) -> int:
        if isinstance(node, Point):
            if (fault := self.intruder.fault(node.belief, node.watched[0])) is not None:
                node = Fault(fault)
            elif self.inside.unsafe(node.watched) == self.outside.true:
                node = Fault("safety")
        if self._numbers.setdefault(node, len(self.nodes)) == len(self.nodes):
            self.nodes.append(node)
        return self._numbers[node]

    def _graph(self, overtaking: set[Edge]) -> Graph:
        """The `overtaking` edges are taken only where no command can be sent.

        Sending a command and then seeing an event of the outside mostly leads back to the same node. That
        makes a loop, under which the outside can be saturated.
        """
        outside, narrowed, joined = self.outside, {}, {}
        sends = {edge.target: edge for edge, news in self.steps if isinstance(news, Choice)}
        entries = Counter(edge.target for edge, _ in self.steps)
        edges: list[Edge] = []
        ways_back: dict[int, list[tuple[States, Moves]]] = defaultdict(list)
        for (source, moves, target, _), news in self.steps:
            if Edge(source, moves, target) in overtaking:
                point = self.points[source]
                if (key := (point.knowledge, moves)) not in narrowed:
                    silent = ~self.can_send(point)
                    guarded = (outside.move(move.event, move.guard & silent) for move in moves)
                    narrowed[key] = tuple(move for move in guarded if move.guard != outside.false)
                moves = narrowed[key]
            is_return = isinstance(news, bool) and source in sends and sends[source].source == target
            if is_loop := isinstance(news, bool) and source == target:
                ways_back[target].append((outside.true, moves))
            elif is_return:
                ways_back[target].append((sends[source].moves[0].guard, moves))
            edges.append(Edge(source, moves, target, is_loop or (is_return and entries[source] == 1)))
        loops = {}
        for node, ways in ways_back.items():
            if (way := tuple(ways)) not in joined:
                joined[way] = tuple(self._joined(ways))
            loops[node] = joined[way]
        return Graph(self.searches, len(self.nodes), edges, loops)

    def _joined(self, ways: list[tuple[States, Moves]]) -> Iterator[Move]:
        """One move for each event, which is allowed wherever any of the ways allows it."""
        guards: dict[str | None, States] = defaultdict(lambda: self.outside.false)
        for states, moves in ways:
            for move in moves:
                guards[move.event] |= states & move.guard
        return (self.outside.move(event, guard) for event, guard in guards.items())
