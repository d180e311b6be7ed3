"""The mask constraints MC_i (section III-A): after each observed event, the sensor is set on or off."""

from bridge.automata import Automaton
from bridge.problem import Problem
from bridge.problem.alphabet import Alphabet

WAITING, ON, OFF = "waiting", "on", "off"


def mask_constraint(problem: Problem, alphabet: Alphabet, sensor: str) -> Automaton:
    """The paper gives no marking. With the waiting state unmarked, a mask that never decides is blocking."""
    own = problem.sensors[sensor]
    switch_on, switch_off = alphabet.sensor_on[sensor], alphabet.sensor_off[sensor]
    observed = {alphabet.happened[event] for event in problem.observable}
    editing = alphabet.edit.controllable
    unnoticed = {
        *(alphabet.happened[event] for event in problem.unobservable),
        *alphabet.masked.values(),
        *editing,
        *alphabet.commands.values(),
        alphabet.decode,
    }
    own_sensed = {alphabet.happened[event] for event in own}
    own_masked = {alphabet.masked[event] for event in own}
    transitions = [
        (WAITING, switch_on, ON),  # 1
        (WAITING, switch_off, OFF),
        *((ON, event, WAITING) for event in observed),  # 2
        *((ON, event, ON) for event in unnoticed - own_masked),  # 3
        *((OFF, event, WAITING) for event in observed - own_sensed),  # 4
        *((OFF, event, OFF) for event in unnoticed),  # 5
        *((WAITING, event, WAITING) for event in editing),  # 6
    ]
    others = set(alphabet.switches) - {switch_on, switch_off}
    return Automaton.from_names(
        f"MC_{sensor}",
        transitions,
        WAITING,
        [ON, OFF],
        states=[WAITING, ON, OFF],
        alphabet=[event for event in alphabet.names if event not in others],
    )
