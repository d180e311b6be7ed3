"""Whether a problem of the oracle has a solution, by trying them all. It shares nothing with `bridge`."""

from tests.oracle import AGENTS, IN_PLANT, Oracle, coreachable

DISABLED = None


class TooLong(Exception):
    pass


class Undecided(Exception):
    """The closed loop came to an (agent, memory, event) that has no choice yet."""


class Exhaustive:
    """Every mask, edit function and supervisor of at most `sizes` states, by backtracking on the oracle's P.

    Without `sizes` an agent's memory is all that it has seen, which covers every strategy. That ends only
    if the plant has no cycle. With `doing`, a (state, event), the plant must be able to do that too.
    """

    def __init__(self, problem, sizes=None, doing=None, most_steps=20_000):
        self.oracle = Oracle(problem)
        self.system = self.oracle.full_plant()
        self.sizes, self.doing, self.steps_left, self.choices = sizes, doing, most_steps, {}
        self.hopeful = self._hopeful_moves()
        self.always = [self.system["marked"]] + [
            {state for state in self.hopeful if state.plant in entry}
            for entry in self.oracle.demands("always")
        ]
        tests = [lambda state, _, entry=entry: state.plant in entry for entry in self.oracle.demands("reach")]
        self.once = [(test, self._promising(test)) for test in [*tests, *([self._does_it] if doing else [])]]

    def has_solution(self):
        """None if it would take too long to tell."""
        try:
            return self._search() is None
        except TooLong:
            return None

    def _hopeful_moves(self):
        """The part of P where one agent that knew the very state could win."""
        moves, controlled = self.system["moves"], set().union(*self.oracle.controls.values())
        states = {state for state in moves if not self.oracle.violations(state)}
        while True:
            held = {
                state
                for state in states
                if all(event in controlled or states.issuperset(to) for event, to in moves[state].items())
            }
            inside = {
                state: {e: to for e, to in moves[state].items() if held.issuperset(to)} for state in held
            }
            held = coreachable({"moves": inside, "marked": self.system["marked"] & held})
            if held == states:
                return inside
            states = held

    def _search(self):
        """None on success; otherwise the choices that are to blame, so that others need not be varied."""
        try:
            return self._fault()
        except Undecided as undecided:
            key = undecided.args
        blamed = set()
        for option in self._options(*key):
            self.choices[key] = option
            fault = self._search()
            del self.choices[key]
            if fault is None or key not in fault:
                return fault
            blamed |= fault - {key}
        return blamed

    def _options(self, agent, memory, event):
        following = [(*memory, event)] if self.sizes is None else range(self.sizes[AGENTS.index(agent)])
        return [DISABLED, *following] if event in self.oracle.controls[agent] else following

    def _fault(self):
        memories = [() if self.sizes is None else 0] * len(AGENTS)
        pending = [(start, *memories) for start in self.system["initial"]]
        leaning_on, disabling, moves = {start: set() for start in pending}, {}, {}
        for node in pending:
            self.steps_left -= 1
            if self.steps_left < 0:
                raise TooLong
            if node[0] not in self.hopeful:
                return leaning_on[node]
            moves[node], disabling[node] = {}, set()
            for event, targets in self.system["moves"][node[0]].items():
                memories, keys = self._after(node[1:], event)
                disabling[node] |= keys
                if DISABLED in memories:
                    continue
                moves[node][event] = [(target, *memories) for target in targets]
                for successor in moves[node][event]:
                    if successor[0] not in self.hopeful:
                        return leaning_on[node] | keys
                    if successor not in leaning_on:
                        leaning_on[successor] = leaning_on[node] | keys
                        pending.append(successor)
            if not moves[node] and node[0] not in self.system["marked"]:
                return leaning_on[node] | disabling[node]

        def blame(nodes):
            return set().union(*(leaning_on[node] | disabling[node] for node in nodes))

        for goals in self.always:
            marked = {node for node in moves if node[0] in goals}
            if blocking := set(moves) - coreachable({"moves": moves, "marked": marked}):
                return blame(blocking)
        for is_goal, promising in self.once:
            if not any(is_goal(node[0], moves[node]) for node in moves):
                return blame(node for node in moves if node[0] in promising)
        return None

    def _promising(self, is_goal):
        goals = {state for state, row in self.hopeful.items() if is_goal(state, row)}
        return coreachable({"moves": self.hopeful, "marked": goals})

    def _does_it(self, state, events):
        return any(kind in IN_PLANT and (state.plant, of) == self.doing for kind, of in events)

    def _after(self, memories, event):
        following, keys = [], set()
        for agent, memory in zip(AGENTS, memories, strict=True):
            key = (agent, memory, event)
            if event not in self.oracle.sees[agent]:
                following.append(memory)
            elif len(options := self._options(*key)) == 1:
                following.append(options[0])
            elif key in self.choices:
                following.append(self.choices[key])
                keys.add(key)
            else:
                raise Undecided(*key)
        return following, keys
