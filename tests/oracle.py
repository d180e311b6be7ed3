"""The closed loop straight from the paper's definitions: plain, slow, and sharing nothing with `bridge`.

A problem is the dictionary of a problem file with a typed plant. It may also have "requirements": a list
of automata as below, over the plant's events. An event of the extended alphabet is a pair (kind, of), as
in result.json, with a command's events as a sorted tuple.

An automaton is {"initial": q, "marked": set, "moves": {q: {event: q}}}, with every state a key of "moves".
An agent is one over the whole extended alphabet; a requirement also has an "alphabet".
"""

from collections import deque, namedtuple
from itertools import combinations

STOP, DECODE = ("stop", None), ("decode", None)
UNSAFE, BROKEN = "unsafe", "broken"
AGENTS = ("mask", "edit", "supervisor")

State = namedtuple("State", "plant requirements execution sensors editing issued intruder")


class Oracle:
    """P = G‖CE‖MC‖EC‖SC‖I, one step at a time."""

    def __init__(self, problem):
        plant, edit = problem["plant"], problem.get("edit", {})
        supervisor, intruder = problem.get("supervisor", {}), problem["intruder"]
        self.plant = plant
        self.delta = {(source, event): target for source, event, target in plant["transitions"]}
        self.sigma = set(plant.get("events", [event for _, event in self.delta]))
        self.uncontrollable = self.sigma - set(plant["controllable"])
        self.observable = self.sigma - set(plant.get("unobservable", ()))
        self.requirements = problem.get("requirements", ())
        self.sensors = dict(sorted(problem.get("mask", {}).get("sensors", {}).items()))
        self.maskable = {event for events in self.sensors.values() for event in events}
        self.editable = set(edit.get("editable", ()))
        self.edit_observes = set(edit.get("observes", self.observable))
        self.bound = edit.get("bound", 1)
        self.marking = supervisor.get("marking", "idle")
        controllable = sorted(plant["controllable"])
        every = [each for size in range(len(controllable)) for each in combinations(controllable, size + 1)]
        self.commands = _commands(supervisor.get("commands", every))
        heard = intruder.get("commands", "all")
        heard = self.commands if heard == "all" else set() if heard == "none" else _commands(heard)
        self.heard = heard - _commands(intruder.get("commands_except", ()))
        self.intruder_observes = set(intruder["observes"])

        self.switches = [(kind, sensor) for sensor in self.sensors for kind in ("sensor_on", "sensor_off")]
        self.sent = [("sent", event) for event in sorted(self.editable)]
        self.issues = [("command", command) for command in sorted(self.commands)]
        self.events = [
            *(self.happened(event) for event in sorted(self.sigma)),
            *(("masked", event) for event in sorted(self.maskable)),
            *(*self.switches, *self.sent, *self.issues, STOP, DECODE),
        ]
        self.controls = {"mask": {*self.switches}, "edit": {*self.sent, STOP}, "supervisor": {*self.issues}}
        self.sees = {
            "mask": self.controls["mask"] | {self.happened(event) for event in self.observable},
            "edit": self.controls["edit"] | {self.happened(event) for event in self.edit_observes},
            "supervisor": self.controls["supervisor"] | {self.reported(event) for event in self.observable},
        }
        self.initial = State(
            plant["initial"],
            tuple(requirement["initial"] for requirement in self.requirements),
            "idle",
            ("init",) * len(self.sensors),
            "init",
            False,
            self._unseen_reach({(plant["initial"], "idle")}),
        )
        self._moves = {}

    def happened(self, event):
        return ("sensed" if event in self.maskable else "plant", event)

    def reported(self, event):
        return ("sent", event) if event in self.editable else self.happened(event)

    def moves(self, state):
        """event -> the next state of P."""
        if state not in self._moves:
            steps = {event: self._step(state, event) for event in self.events}
            self._moves[state] = {event: target for event, target in steps.items() if target is not None}
        return self._moves[state]

    def is_marked(self, state):
        return (
            state.plant in self.plant["marked"]
            and all(
                at in each["marked"] for each, at in zip(self.requirements, state.requirements, strict=True)
            )
            and (state.execution == "idle" or self.marking == "any")
            and "init" not in state.sensors
            and state.editing == "init"
            and state.intruder not in (UNSAFE, frozenset())
        )

    def violations(self, state):
        """Which of "opacity", "covertness" and "safety" this state of P breaks."""
        broken = {
            "opacity": state.intruder == UNSAFE or self._is_sure(state.intruder),
            "covertness": state.intruder == frozenset(),
            "safety": state.plant in self.plant.get("avoid", ()) or BROKEN in state.requirements,
        }
        return {goal for goal in broken if broken[goal]}

    def full_plant(self, stop_at_bad=True):
        """P as an automaton."""
        moves = explore(
            self.initial, lambda at: {} if stop_at_bad and self.violations(at) else self.moves(at)
        )
        return {"initial": self.initial, "marked": set(filter(self.is_marked, moves)), "moves": moves}

    def closed_loop(self, agents):
        """B for {"mask": M, "edit": E, "supervisor": S}. A state is (P's, M's, E's, S's)."""
        automata = [agents[name] for name in AGENTS]

        def successors(state):
            rows = [self.moves(state[0])]
            rows += [agent["moves"][at] for agent, at in zip(automata, state[1:], strict=True)]
            return {e: tuple(row[e] for row in rows) for e in rows[0] if all(e in row for row in rows)}

        initial = (self.initial, *(agent["initial"] for agent in automata))
        moves = explore(initial, successors)
        marked = {
            state
            for state in moves
            if self.is_marked(state[0])
            and all(at in agent["marked"] for agent, at in zip(automata, state[1:], strict=True))
        }
        return {"initial": initial, "marked": marked, "moves": moves}

    def failing_states(self, loop):
        """For each of the four checks on the closed loop, the states that fail it."""
        failing = {
            goal: {state for state in loop["moves"] if goal in self.violations(state[0])}
            for goal in ("opacity", "covertness", "safety")
        }
        return failing | {"nonblocking": set(loop["moves"]) - coreachable(loop)}

    def faults(self, agents):
        """For controllability and observability, each (agent, state, event) that breaks the rule."""
        faults = {"controllability": set(), "observability": set()}
        for name in AGENTS:
            for state, row in agents[name]["moves"].items():
                for event in self.events:
                    if event not in row and event not in self.controls[name]:
                        faults["controllability"].add((name, state, event))
                    if row.get(event, state) != state and event not in self.sees[name]:
                        faults["observability"].add((name, state, event))
        return faults

    def checks(self, agents):
        """The name of each of the six checks -> whether it holds."""
        failures = self.failing_states(self.closed_loop(agents)) | self.faults(agents)
        return {name: not found for name, found in failures.items()}

    def _step(self, state, event):
        kind, of = event
        in_plant = kind in ("plant", "sensed", "masked")
        sensors = tuple(map(self._mask_constraint, self.sensors, state.sensors, [event] * len(self.sensors)))
        target = State(
            self.delta.get((state.plant, of)) if in_plant else state.plant,
            tuple(
                each["moves"].get(at, {}).get(of, BROKEN) if in_plant and of in each["alphabet"] else at
                for each, at in zip(self.requirements, state.requirements, strict=True)
            ),
            self._execution(state.execution, event),
            sensors,
            self._edit_constraint(state.editing, event),
            self._supervisor_constraint(state.issued, event),
            state.intruder,
        )
        if None in target or None in sensors:
            return None
        intruder = self._intruder(state.intruder, event)
        return None if intruder is None else target._replace(intruder=intruder)

    def _execution(self, using, event):
        kind, of = event
        if kind == "command":
            return of if using == "idle" else None
        if kind not in ("plant", "sensed", "masked"):
            return using
        if using == "idle":
            return using if of in self.uncontrollable else None
        if of not in using and of not in self.uncontrollable:
            return None
        return using if kind == "masked" or of not in self.observable else "idle"

    def _mask_constraint(self, sensor, setting, event):
        kind, of = event
        if kind in ("sensor_on", "sensor_off"):
            return setting if of != sensor else kind if setting == "init" else None
        if kind in ("sent", "stop"):
            return setting
        if setting == "init":
            return None
        if kind == ("masked" if setting == "sensor_on" else "sensed") and of in self.sensors[sensor]:
            return None
        return "init" if kind in ("plant", "sensed") and of in self.observable else setting

    def _edit_constraint(self, count, event):
        """A state is "init", the number of events sent, or "hat"."""
        kind, of = event
        if count == "init":
            if kind in ("plant", "sensed") and of in self.edit_observes:
                return 0 if of in self.editable else "hat"
            return None if kind in ("sent", "stop") else count
        if kind == "stop":
            return "init"
        if kind == "sent":
            after = 2 if count == "hat" else count + 1
            return after if after <= self.bound else None
        return count if kind in ("sensor_on", "sensor_off") and count in (0, "hat") else None

    def _supervisor_constraint(self, issued, event):
        if event[0] == "command":
            return None if issued else True
        return issued and event not in self.sees["supervisor"]

    def _intruder(self, estimate, event):
        kind, of = event
        if event == DECODE:
            return UNSAFE if estimate != UNSAFE and self._is_sure(estimate) else None
        if estimate == UNSAFE:
            return estimate
        if kind == "command" and of in self.heard:
            return self._after(estimate, event)
        if (
            kind in ("plant", "sensed", "sent")
            and of in self.intruder_observes
            and event == self.reported(of)
        ):
            return self._after(estimate, self.happened(of))
        return estimate

    def _believed_step(self, member, event):
        """In G1‖CE1, the system that the intruder believes in."""
        state, using = member
        target = (
            state if event[0] == "command" else self.delta.get((state, event[1])),
            self._execution(using, event),
        )
        return None if None in target else target

    def _after(self, estimate, event):
        return self._unseen_reach({self._believed_step(member, event) for member in estimate} - {None})

    def _unseen_reach(self, members):
        unseen = [self.happened(event) for event in self.sigma - self.intruder_observes]
        unseen += [("command", command) for command in self.commands - self.heard]
        while True:
            grown = members | {self._believed_step(each, event) for each in members for event in unseen} - {
                None
            }
            if grown == members:
                return frozenset(members)
            members = grown

    def _is_sure(self, estimate):
        return bool(estimate) and all(state in self.plant["secret"] for state, _ in estimate)


def explore(initial, successors):
    """state -> event -> state, for all that is reachable."""
    moves, pending = {}, deque([initial])
    while pending:
        state = pending.popleft()
        if state not in moves:
            moves[state] = successors(state)
            pending.extend(moves[state].values())
    return moves


def coreachable(automaton):
    sources = {state: [] for state in automaton["moves"]}
    for state, row in automaton["moves"].items():
        for target in row.values():
            sources[target].append(state)
    found, pending = set(), list(automaton["marked"])
    while pending:
        state = pending.pop()
        if state not in found:
            found.add(state)
            pending += sources[state]
    return found


def distance(automaton, goals):
    """The length of a shortest word into `goals`, or None."""
    level, seen, length = {automaton["initial"]}, set(), 0
    while level:
        if level & goals:
            return length
        seen |= level
        level = {target for state in level for target in automaton["moves"][state].values()} - seen
        length += 1
    return None


def run(automaton, word):
    """The state that `word` leads to, or None."""
    state = automaton["initial"]
    for event in word:
        state = automaton["moves"][state].get(event)
        if state is None:
            return None
    return state


def _commands(listed):
    return {tuple(sorted(command)) for command in listed}
