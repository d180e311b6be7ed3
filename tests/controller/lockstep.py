"""Generated code, run in step with the closed loop that the verifier built."""

import random
from functools import cache

from bridge.checkers.verify import verify

_REACTIONS = ("sensor_on", "sensor_off", "sent", "stop")


class Lockstep:
    """A position is a state of the closed loop between rounds, and the states of the code's three parts."""

    def __init__(self, controller, code):
        self._problem, self._code = controller.problem, code
        loop = verify(self._problem, controller.solution).closed_loop
        self._loop = loop.automaton
        self._events = [loop.alphabet[name] for name in self._loop.alphabet]
        self._edges = cache(self._edges_from)
        self.starts = []
        for initial in self._loop.initial_states:
            state, off, _ = self._react(initial)
            assert code.off(0) == off
            self.starts.append((state, 0, 0, 0))

    def _edges_from(self, state):
        span = slice(*self._loop.offsets[state : state + 2])
        edges = zip(self._loop.labels[span].tolist(), self._loop.targets[span].tolist(), strict=True)
        return [(self._events[label], target) for label, target in edges]

    def _react(self, state):
        word = []
        while edges := [edge for edge in self._edges(state) if edge[0].kind in _REACTIONS]:
            event, state = edges[0]
            word.append(event)
        off = {event.of for event in word if event.kind == "sensor_off"}
        return state, off, tuple(event.of for event in word if event.kind == "sent")

    def _step(self, position, event, state):
        (_, mask, edit, supervisor), code = position, self._code
        if event.kind == "command":
            return state, mask, edit, code.send(supervisor, frozenset(event.of))
        hidden = {each for sensor in code.off(mask) for each in self._problem.sensors[sensor]}
        assert (event.of in hidden) == (event.kind == "masked")
        if event.of in hidden | self._problem.unobservable:
            return state, mask, edit, supervisor
        state, off, sent = self._react(state)
        mask, (reports, edit) = code.mask(mask, event.of), code.edit(edit, event.of)
        assert code.off(mask) == off
        assert reports == (sent if event.of in self._problem.editable else (event.of, *sent))
        for report in (event.of,) if self._problem.receives == "truth" else reports:
            supervisor = code.report(supervisor, report)
        return state, mask, edit, supervisor

    def _checked_edges(self, position):
        assert None not in position
        edges, commands = self._edges(position[0]), self._code.commands(position[3])
        assert set(commands) == {frozenset(event.of) for event, _ in edges if event.kind == "command"}
        assert list(map(len, commands)) == sorted(map(len, commands), reverse=True)
        return edges

    def take_every_transition(self):
        """The number of positions."""
        pending, met = list(self.starts), set(self.starts)
        for position in pending:
            following = {self._step(position, *edge) for edge in self._checked_edges(position)}
            pending += following - met
            met |= following
        return len(met)

    def wander(self, steps):
        """The number of positions."""
        chance, met = random.Random(0), set()
        position = self.starts[0]
        for _ in range(steps):
            met.add(position)
            edges = self._checked_edges(position)
            position = self._step(position, *chance.choice(edges)) if edges else chance.choice(self.starts)
        return len(met)
