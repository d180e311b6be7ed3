"""The closed loop straight from the paper's definitions: plain, slow, and sharing nothing with `bridge`.

A problem is the dictionary of a problem file with a typed plant. It may also have "requirements": a list
of automata as below, over the plant's events. An event of the extended alphabet is a pair (kind, of), as
in result.json, with a command's events as a sorted tuple.

An automaton is {"initial": q, "marked": set, "moves": {q: {event: q}}}, with every state a key of "moves".
An agent is one over the whole extended alphabet; a requirement also has an "alphabet". A system, such as P or
B, may have a choice: it has a tuple of states wherever an automaton has one state.
"""

from collections import deque, namedtuple
from functools import cached_property, reduce
from itertools import combinations, product

STOP, DECODE = ("stop", None), ("decode", None)
UNSAFE, BROKEN = "unsafe", "broken"
AGENTS = ("mask", "edit", "supervisor")
IN_PLANT = ("plant", "sensed", "masked")
EDITS = {"delete", "insert", "replace"}

State = namedtuple("State", "plant requirements execution sensors editing round issued intruder")
"""`round` is (the event, all that has been reported for it), while `edit.may` or `edit.reports` has a say."""
Belief = namedtuple("Belief", "now alibis")
"""Where the explanations end, and (age in steps, where those end that clear the plant) for each doubt."""


class Oracle:
    """P = G‖CE‖MC‖EC‖SC‖I, one step at a time."""

    def __init__(self, problem):
        plant, edit = problem["plant"], problem.get("edit", {})
        supervisor, intruder = problem.get("supervisor", {}), problem["intruder"]
        self.plant = plant
        self.delta = {}
        for source, event, target in plant["transitions"]:
            self.delta[source, event] = (*self.delta.get((source, event), ()), target)
        self.starts = _listed(plant["initial"])
        self.secret = set(plant["secret"])
        opacity = problem.get("opacity", {})
        self.notion, self.k = opacity.get("notion", "current-state"), opacity.get("k")
        self.is_strong = opacity.get("strong", False)
        self.keep = problem.get("keep")
        self.may = set(edit.get("may", EDITS))
        self.reports = {
            event: {(event,), *map(_listed, words)} for event, words in edit.get("reports", {}).items()
        }
        self.knows = set(intruder.get("knows", ()))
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
        received = self.happened if supervisor.get("receives") == "truth" else self.reported
        self.sees = {
            "mask": self.controls["mask"] | {self.happened(event) for event in self.observable},
            "edit": self.controls["edit"] | {self.happened(event) for event in self.edit_observes},
            "supervisor": self.controls["supervisor"] | {received(event) for event in self.observable},
        }
        self._moves, self._beliefs = {}, {}
        self._unseen = [self.happened(event) for event in self.sigma - self.intruder_observes]
        self._unseen += [("command", command) for command in self.commands - self.heard]
        others = tuple(requirement["initial"] for requirement in self.requirements)
        self.true_starts = tuple((start, others) for start in self.starts)
        self.first_belief = self._first_belief()
        sensors = ("init",) * len(self.sensors)
        self.initial = tuple(
            State(start, others, "idle", sensors, "init", None, False, self.first_belief)
            for start in self.starts
        )

    def happened(self, event):
        return ("sensed" if event in self.maskable else "plant", event)

    def reported(self, event):
        return ("sent", event) if event in self.editable else self.happened(event)

    def moves(self, state):
        """event -> the next states of P."""
        if state not in self._moves:
            steps = {event: self._step(state, event) for event in self.events}
            self._moves[state] = {event: targets for event, targets in steps.items() if targets}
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
            and bool(self.believed(state))
        )

    def believed(self, state):
        return set() if state.intruder == UNSAFE else set(map(self.plant_state_of, state.intruder.now))

    def violations(self, state):
        """Which of "opacity", "covertness", "safety" and "keep" this state of P breaks."""
        believed, near = self.believed(state), (self.keep or {}).get("near")
        broken = {
            "opacity": state.intruder == UNSAFE or self.is_sure(state.intruder),
            "covertness": state.intruder != UNSAFE and not believed,
            "safety": state.plant in self.plant.get("avoid", ()) or BROKEN in state.requirements,
            "keep": near is not None
            and believed
            and state.editing == "init"
            and not any(each == state.plant or [state.plant, each] in near for each in believed),
        }
        return {goal for goal in broken if broken[goal]}

    def needs(self, event, reported):
        """What `edit.may` must list, if this is all that is reported for the event."""
        needed = {
            "delete": not reported,
            "insert": len(reported) > 1,
            "replace": reported and event in self.editable and reported[-1] != event,
        }
        return {action for action in needed if needed[action]}

    def oversteps(self, state, event):
        """Whether the edit function, by this event, has done what it may not."""
        if state.round is None or event not in self.controls["edit"]:
            return False
        happened, reported = state.round
        if event == STOP:
            return not self.is_lawful(happened, reported)
        told = (*reported, event[1])
        if all(word[: len(told)] != told for word in self.reports.get(happened, [told])):
            return True
        return bool(reported) and "insert" not in self.may

    def is_lawful(self, event, reported):
        """Whether `edit.may` and `edit.reports` allow that this is all that is reported for the event."""
        return self.needs(event, reported) <= self.may and reported in self.reports.get(event, [reported])

    def can_end_lawfully(self, state):
        if state.round is None:
            return True
        happened, reported = state.round
        return any(
            self.is_lawful(happened, reported + more)
            for count in range(self.bound - len(reported) + 1)
            for more in product(self.editable, repeat=count)
        )

    def demands(self, key):
        """The states of each entry of `keep.reach` or `keep.always`."""
        return [set(_listed(entry)) for entry in (self.keep or {}).get(key, ())]

    def full_plant(self, stop_at_bad=True):
        """P as a system, with only the rounds that `edit.may` allows."""

        def successors(state):
            return {
                event: targets
                for event, targets in (
                    {} if stop_at_bad and self.violations(state) else self.moves(state)
                ).items()
                if not self.oversteps(state, event) and self.can_end_lawfully(targets[0])
            }

        moves = explore(self.initial, successors)
        return {"initial": self.initial, "marked": set(filter(self.is_marked, moves)), "moves": moves}

    def closed_loop(self, agents):
        """B for {"mask": M, "edit": E, "supervisor": S}. A state is (P's, M's, E's, S's)."""
        automata = [agents[name] for name in AGENTS]

        def successors(state):
            rows = [agent["moves"][at] for agent, at in zip(automata, state[1:], strict=True)]
            return {
                event: tuple((target, *(row[event] for row in rows)) for target in targets)
                for event, targets in self.moves(state[0]).items()
                if all(event in row for row in rows)
            }

        initial = tuple((start, *(agent["initial"] for agent in automata)) for start in self.initial)
        moves = explore(initial, successors)
        marked = {
            state
            for state in moves
            if self.is_marked(state[0])
            and all(at in agent["marked"] for agent, at in zip(automata, state[1:], strict=True))
        }
        return {"initial": initial, "marked": marked, "moves": moves}

    def failing_states(self, loop):
        """For each check on the closed loop, the states that fail it."""
        failing = {
            goal: {state for state in loop["moves"] if goal in self.violations(state[0])}
            for goal in ("opacity", "covertness", "safety")
        }
        states = set(loop["moves"])
        if self.keep is not None:
            failing["keep"] = {state for state in states if "keep" in self.violations(state[0])}
            for entry in self.demands("always"):
                goals = {state for state in states if state[0].plant in entry}
                failing["keep"] |= states - coreachable({**loop, "marked": goals})
            if any(entry.isdisjoint(state[0].plant for state in states) for entry in self.demands("reach")):
                failing["keep"] |= set(loop["initial"])
            for event in self.keep.get("events", ()):
                failing["keep"] |= states - coreachable({**loop, "marked": able_to(loop, event)})
            if prompt := self.prompt():
                failing["keep"] |= {state for state, held in self.held_back(loop).items() if held & prompt}
        return failing | {"nonblocking": states - coreachable(loop)}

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
        """The name of each check -> whether it holds."""
        loop = self.closed_loop(agents)
        failures = self.failing_states(loop) | self.faults(agents)
        failures["controllability"] |= self.overstepping(loop)
        if "solution" in self.knows:
            failures["public_opacity"] = KnowingIntruder(self, loop).shortest_leak() is not None
        return {name: not found for name, found in failures.items()}

    def prompt(self):
        asked = (self.keep or {}).get("prompt", ())
        return set(self.plant["controllable"] if asked == "all" else asked)

    def true_moves(self, state):
        """event -> the next states of the plant in step with its requirements."""
        at, others = state
        return {
            event: tuple(
                (target, self._requirements_after(others, event)) for target in self.delta[at, event]
            )
            for event in self.sigma
            if (at, event) in self.delta
        }

    def is_safe(self, state):
        return state[0] not in self.plant.get("avoid", ()) and BROKEN not in state[1]

    @cached_property
    def ordinary(self):
        """The moves that the ordinary supervisor allows, from each state that it reaches."""
        moves = explore(self.true_starts, lambda state: self.true_moves(state) if self.is_safe(state) else {})
        winning = set(filter(self.is_safe, moves))
        while True:
            allowed = {
                state: {event: targets for event, targets in moves[state].items() if winning >= {*targets}}
                for state in winning
            }
            done = {
                (at, others)
                for at, others in winning
                if at in self.plant["marked"]
                and all(own in each["marked"] for each, own in zip(self.requirements, others, strict=True))
            }
            markings = [
                done,
                *({state for state in winning if state[0] in entry} for entry in self.demands("always")),
                *({s for s in winning if e in allowed[s]} for e in (self.keep or {}).get("events", ())),
            ]
            staying = {s for s in winning if self.uncontrollable & moves[s].keys() <= allowed[s].keys()}
            for marked in markings:
                staying &= coreachable({"moves": allowed, "marked": marked})
            if staying == winning:
                return explore(self.true_starts, allowed.get) if winning >= {*self.true_starts} else {}
            winning = staying

    def ordinary_transitions(self):
        """The plant's transitions that the ordinary supervisor keeps."""
        return {(source[0], event, target[0]) for source, event, target in arcs({"moves": self.ordinary})}

    def ordinarily_allowed(self, state):
        """The controllable events that the ordinary supervisor allows at this state of P."""
        return self.ordinary.get((state.plant, state.requirements), {}).keys() - self.uncontrollable

    def held_back(self, loop):
        """For each state of a closed loop between rounds, the events that are held back there."""
        held = {}
        for state, row in loop["moves"].items():
            own = state[0]
            if own.editing != "init" or "init" in own.sensors:
                continue
            if own.execution != "idle":
                held[state] = self.ordinarily_allowed(own) - set(own.execution)
            elif not any(kind == "command" for kind, _ in row):
                held[state] = self.ordinarily_allowed(own)
        return held

    def stalling(self, loop):
        """The states of a closed loop at which it stalls."""
        return {
            s for s, held in self.held_back(loop).items() if held and held == self.ordinarily_allowed(s[0])
        }

    def needs_late_commands(self, loop):
        """For the closed loop of a solution."""

        def successors(state):
            row = loop["moves"][state]
            can_send = any(kind == "command" for kind, _ in row)
            return {
                event: targets for event, targets in row.items() if not can_send or event[0] not in IN_PLANT
            }

        moves = explore(loop["initial"], successors)
        failing = self.failing_states({**loop, "moves": moves, "marked": loop["marked"] & moves.keys()})
        return bool(failing["nonblocking"] or failing.get("keep"))

    def best_truthful(self):
        """What the best solution keeps, or None, for a problem with no mask and no edit function."""
        assert not self.sensors and not self.editable
        loop = self.supremal(self.closed_loop(self.free_agents()))
        visited = {state[0].plant for state in loop["moves"]}
        is_met = visited and all(entry & visited for entry in self.demands("reach"))
        return kept_transitions(loop) if is_met else None

    def free_agents(self):
        return {
            name: {"initial": 0, "marked": {0}, "moves": {0: dict.fromkeys(self.events, 0)}}
            for name in AGENTS
        }

    def supremal(self, plant):
        """Step 9 for a closed loop with a free supervisor, with `keep.always` and `keep.events` as markings.

        It also meets `keep.prompt`. The states gain the supervisor's estimate.
        """
        seen, commands = self.sees["supervisor"], self.controls["supervisor"]
        moves = {state: {} if self.violations(state[0]) else row for state, row in plant["moves"].items()}

        def estimate(states):
            return frozenset(
                explore(states, lambda at: {e: to for e, to in moves[at].items() if e not in seen})
            )

        def observed(states):
            arrivals = {event: [to for at in states for to in moves[at].get(event, ())] for event in seen}
            return {event: (estimate(own),) for event, own in arrivals.items() if own}

        start = estimate(plant["initial"])
        observer = explore([start], observed)
        kept = {each for each in observer if not any(self.violations(state[0]) for state in each)}

        def successors(pair):
            state, known = pair
            afters = {event: observer[known][event][0] if event in seen else known for event in moves[state]}
            return {
                event: tuple((to, after) for to in moves[state][event])
                for event, after in afters.items()
                if after in kept
            }

        while True:
            pairs = explore([(state, start) for state in plant["initial"] if start in kept], successors)
            lost = {
                known
                for _, known in pairs
                if any(e not in commands and to not in kept for e, (to,) in observer[known].items())
            }
            marked = {pair for pair in pairs if pair[0] in plant["marked"]}
            always = [
                {pair for pair in pairs if pair[0][0].plant in entry} for entry in self.demands("always")
            ]
            always += [able_to({"moves": pairs}, event) for event in (self.keep or {}).get("events", ())]
            for goals in (marked, *always):
                lost |= {known for _, known in set(pairs) - coreachable({"moves": pairs, "marked": goals})}
            if prompt := self.prompt():
                held = self.held_back(
                    {"moves": {(*state, known): row for (state, known), row in pairs.items()}}
                )
                lost |= {state[-1] for state in held if held[state] & prompt}
            if not lost:
                break
            kept -= lost

        def flat(pair):
            return (*pair[0], pair[1])

        return {
            "initial": tuple(flat((state, start)) for state in plant["initial"] if start in kept),
            "marked": set(map(flat, marked)),
            "moves": {
                flat(pair): {e: tuple(map(flat, to)) for e, to in row.items()} for pair, row in pairs.items()
            },
        }

    def deceives(self, loop):
        """Whether a closed loop ever masks an event, or reports anything but the event that happened."""
        for _, (kind, of), state in arcs(loop):
            if kind == "masked":
                return True
            if kind in ("plant", "sensed") and of in self.edit_observes:
                truth = [("sent", of)] * (of in self.editable) + [STOP]
                states = {state}
                for expected in truth:
                    states = explore(
                        states,
                        lambda at: {e: to for e, to in loop["moves"][at].items() if e in self.switches},
                    )
                    rows = [loop["moves"][at] for at in states]
                    if any(event != expected for row in rows for event in row.keys() & self.controls["edit"]):
                        return True
                    states = {to for row in rows for to in row.get(expected, ())}
        return False

    def overstepping(self, loop):
        """Each (state, event) of a closed loop that goes beyond `edit.may`."""
        return {(state, event) for state, event, _ in arcs(loop) if self.oversteps(state[0], event)}

    def _step(self, state, event):
        kind, of = event
        in_plant = kind in IN_PLANT
        arrivals = self.delta.get((state.plant, of), ()) if in_plant else (state.plant,)
        execution = self.execution(state.execution, event)
        if not arrivals or execution is None:
            return ()
        sensors = tuple(map(self._mask_constraint, self.sensors, state.sensors, [event] * len(self.sensors)))
        target = State(
            arrivals,
            self._requirements_after(state.requirements, of) if in_plant else state.requirements,
            execution,
            sensors,
            self._edit_constraint(state.editing, event),
            (),
            self._supervisor_constraint(state.issued, event),
            state.intruder,
        )
        if None in target or None in sensors:
            return ()
        intruder = self.belief_after(state.intruder, event)
        target = target._replace(round=self._round(state.round, event), intruder=intruder)
        return () if intruder is None else tuple(target._replace(plant=end) for end in arrivals)

    def _requirements_after(self, states, event):
        return tuple(
            each["moves"].get(at, {}).get(event, BROKEN) if event in each["alphabet"] else at
            for each, at in zip(self.requirements, states, strict=True)
        )

    def _round(self, so_far, event):
        kind, of = event
        if (self.may == EDITS and not self.reports) or kind == "stop":
            return None
        if kind in ("plant", "sensed") and of in self.edit_observes:
            return of, () if of in self.editable else (of,)
        return (so_far[0], (*so_far[1], of)) if kind == "sent" else so_far

    def execution(self, using, event):
        """CE's next state, or None."""
        kind, of = event
        if kind == "command":
            return of if using == "idle" else None
        if kind not in IN_PLANT:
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

    def belief_after(self, belief, event):
        """I's next state, or None."""
        kind, of = event
        if event == DECODE:
            return UNSAFE if belief != UNSAFE and self.is_sure(belief) else None
        if belief == UNSAFE:
            return belief
        if kind == "command" and of in self.heard:
            return self._told(belief, event)
        if (
            kind in ("plant", "sensed", "sent")
            and of in self.intruder_observes
            and event == self.reported(of)
        ):
            return self._told(belief, self.happened(of))
        return belief

    def is_sure(self, belief):
        if self.notion == "current-state":
            return bool(belief.now) and not self._innocent(belief.now)
        return bool(belief.now) and not all(alibi for _, alibi in belief.alibis)

    def believed_steps(self, members, event):
        """In G1‖CE1, the system that the intruder believes in."""
        return {
            (target, self.execution(using, event))
            for state, using in members
            if self.execution(using, event) is not None
            for target in ((state,) if event[0] == "command" else self._imagined(state, event[1]))
        }

    def _imagined(self, state, event):
        if "requirements" in self.knows:
            return filter(self.is_safe, self.true_moves(state).get(event, ()))
        return self.delta.get((state, event), ())

    def _imagined_starts(self):
        starts = filter(self.is_safe, self.true_starts) if "requirements" in self.knows else self.starts
        return {(start, "idle") for start in starts}

    def plant_state_of(self, member):
        """Where an explanation ends."""
        return member[0][0] if "requirements" in self.knows else member[0]

    def unseen_steps(self, members):
        return set().union(*(self.believed_steps(members, event) for event in self._unseen))

    def _first_belief(self):
        """tests/opacity holds these beliefs against a brute force over whole runs."""
        starts = self._imagined_starts()
        now = self._unseen_reach(starts)
        if self.notion == "current-state":
            return Belief(now, frozenset())
        clear = self._innocent(starts if self.is_strong or self.notion == "initial-state" else now)
        return Belief(now, frozenset({(0, self._unseen_reach(clear, self.is_strong))}))

    def _told(self, belief, event):
        if (belief, event) not in self._beliefs:
            arrivals, is_step = self.believed_steps(belief.now, event), event[0] != "command"
            now = self._unseen_reach(arrivals)
            alibis = {
                (
                    age + (is_step and self.k is not None),
                    self._unseen_reach(self.believed_steps(alibi, event), self.is_strong),
                )
                for age, alibi in belief.alibis
            }
            if self.notion.endswith("-step") and not self.is_strong:
                alibis.add((0, self._unseen_reach(self._innocent(now))))
            elif self.k is not None and is_step:
                alibis.add((0, self._unseen_reach(arrivals, True)))
            young = frozenset(each for each in alibis if now and each[0] <= (self.k or 0))
            self._beliefs[belief, event] = Belief(now, young)
        return self._beliefs[belief, event]

    def _unseen_reach(self, members, avoiding_the_secret=False):
        found = set()
        while members := (self._innocent(members) if avoiding_the_secret else members) - found:
            found |= members
            members = self.unseen_steps(members)
        return frozenset(found)

    def _innocent(self, members):
        return {member for member in members if self.plant_state_of(member) not in self.secret}


class KnowingIntruder(Oracle):
    """The intruder who knows the solution. It reasons as the other does, but on the runs of a closed loop.

    A plant event and its round are one indivisible step, up to the first report that the intruder gets.
    """

    def __init__(self, oracle, loop):
        vars(self).update(vars(oracle), _beliefs={})
        self._starts = set(loop["initial"])
        self.noticed = {self.reported(event) for event in self.intruder_observes}
        self.noticed |= {("command", command) for command in self.heard}
        self._steps = {state: list(self._steps_from(loop["moves"], state)) for state in loop["moves"]}
        self.first_belief = self._first_belief()

    def _steps_from(self, moves, state):
        """(what is noticed or None, the next state) pairs."""

        def unnoticed(at):
            return {e: to for e, to in moves[at].items() if at[0].editing != "init" and e not in self.noticed}

        for event, targets in moves[state].items():
            if event in self.noticed or event[0] not in IN_PLANT:
                yield from ((event if event in self.noticed else None, target) for target in targets)
                continue
            for at in explore(targets, unnoticed):
                if at[0].editing == "init":
                    yield None, at
                else:
                    yield from ((e, to) for e in self.noticed for to in moves[at].get(e, ()))

    def believed_steps(self, members, event):
        return {target for member in members for own, target in self._steps[member] if own == event}

    def unseen_steps(self, members):
        return self.believed_steps(members, None)

    def _imagined_starts(self):
        return self._starts

    def plant_state_of(self, member):
        return member[0].plant

    def belief_at_end_of(self, word):
        return reduce(self._told, filter(self.noticed.__contains__, word), self.first_belief)

    def shortest_leak(self):
        """How many things it must notice before it is sure of the secret, or None if it never is."""
        initial = [self.first_belief]
        moves = explore(initial, lambda belief: {e: (self._told(belief, e),) for e in self.noticed})
        return distance({"initial": initial, "moves": moves}, set(filter(self.is_sure, moves)))


def explore(initial, successors):
    """A system's moves, for all that is reachable from the `initial` states."""
    moves, pending = {}, deque(initial)
    while pending:
        state = pending.popleft()
        if state not in moves:
            moves[state] = successors(state)
            pending.extend(target for targets in moves[state].values() for target in targets)
    return moves


def arcs(system):
    """Its (source, event, target) transitions."""
    return [
        (state, event, target)
        for state, row in system["moves"].items()
        for event, targets in row.items()
        for target in targets
    ]


def kept_transitions(loop):
    """The plant's transitions that a closed loop takes."""
    return {(state[0].plant, of, to[0].plant) for state, (kind, of), to in arcs(loop) if kind in IN_PLANT}


def able_to(loop, event):
    """The states of a closed loop at which the plant can do this event."""
    return {state for state, (kind, of), _ in arcs(loop) if kind in IN_PLANT and of == event}


def coreachable(system):
    sources = {state: [] for state in system["moves"]}
    for state, _, target in arcs(system):
        sources[target].append(state)
    found, pending = set(), list(system["marked"])
    while pending:
        state = pending.pop()
        if state not in found:
            found.add(state)
            pending += sources[state]
    return found


def distance(system, goals):
    """The length of a shortest word into `goals`, or None."""
    level, seen, length = set(system["initial"]), set(), 0
    while level:
        if level & goals:
            return length
        seen |= level
        level = {
            to for state in level for targets in system["moves"][state].values() for to in targets
        } - seen
        length += 1
    return None


def ends(system, word):
    """The states that `word` can lead to."""
    states = set(system["initial"])
    for event in word:
        states = {target for state in states for target in system["moves"][state].get(event, ())}
    return states


def run(automaton, word):
    """The state that `word` leads to, or None."""
    state = automaton["initial"]
    for event in word:
        state = automaton["moves"][state].get(event)
        if state is None:
            return None
    return state


def _listed(entry):
    return tuple(entry) if isinstance(entry, list) else (entry,)


def _commands(listed):
    return {tuple(sorted(command)) for command in listed}
