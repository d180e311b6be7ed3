"""The code of a supervisor that is not listed, in lockstep with the stored tables."""

import ctypes
import random
import re
from dataclasses import replace

import blark
import pytest

from bridge import problem_from_dict
from bridge.automata import Automaton
from bridge.output.controller import build_controller, controller_text
from bridge.output.controller.guarded import guarded_controller
from bridge.output.controller.phrases import as_text
from bridge.output.controller.rules import rules_of
from bridge.problem.results.guarded import Choice, GuardedSupervisor, Knowledge, Node
from bridge.problem.results.modular_solution import ModularSolution
from tests.controller.lockstep import Lockstep
from tests.controller.runtimes import C, Python, StructuredText, needs_gcc, needs_matiec
from tests.modular.guard_post import guard_post


class GuardedC(C):
    """A state of the supervisor is a tuple here, and 0 stands for the first."""

    def __init__(self, controller, folder):
        self.library = ctypes.CDLL(str(self._build(controller, folder)))
        self._events, self._sensors = (
            sorted(controller.problem.plant.alphabet),
            sorted(controller.problem.sensors),
        )
        self._out, self._size = (ctypes.c_int * 64)(), 2 + len(controller.supervisor.copies)

    def _supervisor(self, function, state, argument):
        before = state or (0,) * self._size
        part = (ctypes.c_uint32 * self._size)(*before)
        answer = getattr(self.library, f"des_supervisor_{function}")(part, argument)
        assert answer >= 0 or tuple(part) == before
        return answer, tuple(part) if answer >= 0 else None

    def commands(self, state):
        command = frozenset(
            e for at, e in enumerate(self._events) if self._supervisor("enables", state, at)[0]
        )
        assert self._supervisor("commands", state, self._out)[0] == bool(command)
        return (command,) if command else ()

    def send(self, state, command):
        return self._supervisor("send", state, 0)[1]

    def report(self, state, event):
        return self._supervisor("observe", state, self._events.index(event))[1]


class GuardedStructuredText(GuardedC, StructuredText):
    def _supervisor_glue(self, controller, text):
        outputs = iter(re.findall(r"(enable_\w+) : BOOL", text))
        events, controllable = sorted(controller.problem.plant.alphabet), controller.problem.controllable
        flags = "".join(f"b.{next(outputs).upper()}.value, " if e in controllable else "0, " for e in events)
        return f"""
#include <string.h>
#define STEP(input, given) static DES_SUPERVISOR b; DES_SUPERVISOR_init__(&b, 0); b.input.value = given; \\
    memcpy(&b.STATE.value, state, sizeof b.STATE.value); DES_SUPERVISOR_body__(&b); \\
    memcpy(state, &b.STATE.value, sizeof b.STATE.value); if (b.REFUSED.value) return -1
int des_supervisor_commands(int *state, int *out) {{ STEP(SENT, 0); return b.COUNT.value; }}
int des_supervisor_enables(int *state, int event) {{ STEP(SENT, 0); return (int[]){{{flags} 0}}[event]; }}
int des_supervisor_send(int *state, int command) {{ STEP(SENT, command + 1); return 0; }}
int des_supervisor_observe(int *state, int event) {{ STEP(REPORT, event + 1); return 0; }}
"""


RUNTIMES = [
    Python,
    pytest.param(GuardedC, marks=needs_gcc),
    pytest.param(GuardedStructuredText, marks=needs_matiec),
]
LOCAL, GUARDED, OTHERS = ["l-", "l+", "m"], ["g", "h", "i"], ["u", "v"]


def random_solution(seed, copies):
    """Tables that no verifier would pass, with every kind of row in them. The last copy is never tested."""
    chance, events = random.Random(seed), [*LOCAL, *GUARDED, *OTHERS]
    plant = {"transitions": [[0, event, 0] for event in [*events, "hidden"]], "initial": 0, "secret": []}
    plant |= {"controllable": [*LOCAL[:2], *GUARDED], "unobservable": ["hidden"]}
    problem = problem_from_dict({"plant": plant, "intruder": {"observes": []}})

    def copy(name, size, share):
        own = chance.sample(events, 3)
        moves = [
            (s, e, chance.randrange(size)) for s in range(size) for e in range(3) if chance.random() < share
        ]
        return Automaton.from_numbers(
            name, own, size, *zip(*moves, strict=True), initial=[chance.randrange(size)]
        )

    followed = [copy(f"C{at}", chance.choice([3, 5, 6]), 0.9) for at in range(copies)]
    nodes = [Node(at, 0, at + 1, chance.randrange(at + 1)) for at in range(copies + 1)]
    for _ in range(30):
        low, high = chance.sample(range(len(nodes) + 2), 2)
        nodes.append(Node(chance.randrange(copies + 1), chance.randrange(3), low, high))

    def guard():
        return chance.randrange(len(nodes) + 2)

    def knowledge():
        commands = [
            frozenset(chance.sample(LOCAL[:2], chance.randrange(3))) for _ in range(chance.randrange(4))
        ]
        choices = tuple(Choice(each, guard(), chance.randrange(7)) for each in commands)
        after = {event: chance.randrange(7) for event in LOCAL if chance.random() < 0.7}
        return Knowledge(choices, after, chance.randrange(7), chance.randrange(7))

    supervisor = GuardedSupervisor(
        tuple(knowledge() for _ in range(7)),
        frozenset(LOCAL),
        (*followed, copy("Idle", 2, 1)),
        {"g": copies + 2, "h": guard(), "i": guard()},
        tuple(nodes),
    )
    tables = guard_post().tables
    return ModularSolution(problem, replace(tables, edit=type(tables.edit)(), supervisor=supervisor))


@pytest.mark.parametrize("runtime", RUNTIMES)
@pytest.mark.parametrize(("seed", "copies"), [(0, 0), (1, 3), (2, 4)])
def test_the_code_does_what_the_tables_do(runtime, seed, copies, tmp_path):
    solution, chance = random_solution(seed, copies), random.Random(seed)
    controller, tables = guarded_controller(solution), solution.tables.supervisor
    assert [copy.name for copy in controller.supervisor.copies] == [f"C{at}" for at in range(copies)]
    code, stored, own, outcomes = runtime(controller, tmp_path), tables.initial, 0, set()
    for step in range(1500):
        decision = tables.decide(stored)
        assert code.commands(own) == (decision[:1] if decision else ())
        assert code.report(own, "hidden") is None
        if chance.random() < 0.3:
            after, next_own = (
                decision and decision[1],
                code.send(own, decision[0] if decision else frozenset("g")),
            )
        else:
            event = chance.choice([*LOCAL, *GUARDED, *OTHERS])
            after, next_own = tables.after(stored, event), code.report(own, event)
        assert (after is None) == (next_own is None)
        outcomes.add((decision is None, after is None))
        if after is not None:
            stored, own = (after, next_own) if step % 50 else (tables.initial, 0)
    assert len(outcomes) == 4


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_the_code_follows_every_transition_of_the_closed_loop(runtime, tmp_path):
    solution = guard_post()
    controller = build_controller(solution.problem, solution)
    assert controller.kept == 14
    listed = replace(controller, solution=solution.listed())
    assert Lockstep(listed, runtime(controller, tmp_path)).take_every_transition() > 8


def test_a_saved_state_is_one_integer_and_the_code_grows_with_the_components():
    few, many = (guarded_controller(random_solution(0, copies)) for copies in (4, 40))
    assert len(controller_text(many, "python")) < 10 * len(controller_text(few, "python"))
    supervisor = Python(many).module["Supervisor"]()
    assert supervisor.state == 0
    with pytest.raises(ValueError, match="no state"):
        supervisor.state = 1 << 200


def test_blark_parses_the_structured_text():
    text = controller_text(guarded_controller(guard_post()), "st", parts=["supervisor"], qualified=True)
    assert blark.parse_source_code(text).exception is None


def test_a_guard_is_told_in_the_states_of_the_components():
    supervisor = rules_of(guarded_controller(guard_post()))[-1]
    assert supervisor.heading == "Supervisor (4 states, #0 first; it follows Lamp)"
    assert [as_text(rule.sentence) for rule in supervisor.actions] == [
        "In state #0, enable `to_kitchen` and `to_server`.",
        "In states #1, #3, send no new command.",
        "Enable `on` only when `Lamp` is in `dark`.",
    ]
