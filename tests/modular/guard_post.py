"""A small problem with a solution of format 3 that was written by hand."""

from bridge.problem import problem_from_toml
from bridge.problem.results.guarded import (
    TRUE,
    Choice,
    EditTable,
    GuardedSupervisor,
    Knowledge,
    MaskTable,
    Node,
    Tables,
)
from bridge.problem.results.modular_solution import ModularSolution

TEXT = """
[plant]
secret = ["Guard.server"]
controllable = ["to_server", "to_kitchen", "on"]

[plant.components.Guard]
initial = "hall"
marked = ["hall"]
transitions = [
  ["hall", "to_server", "server"], ["server", "server_out", "hall"],
  ["hall", "to_kitchen", "kitchen"], ["kitchen", "kitchen_out", "hall"],
]

[plant.components.Lamp]
initial = "dark"
marked = ["dark"]
transitions = [["dark", "on", "lit"], ["lit", "off", "dark"]]

[keep]
always = ["Guard.server", "Lamp.lit"]

[edit]
editable = ["to_server", "server_out", "to_kitchen", "kitchen_out"]

[intruder]
observes = ["to_server", "server_out", "to_kitchen", "kitchen_out", "on", "off"]
"""


def guard_post():
    """The server room is reported as the kitchen, and the lamp is switched on whenever it is dark."""
    problem = problem_from_toml(TEXT)
    is_dark = 2
    supervisor = GuardedSupervisor(
        (
            Knowledge((Choice(frozenset({"to_server", "to_kitchen"}), TRUE, 1),), {}, 0, 0),
            Knowledge((), {"to_kitchen": 2}, 0, 0),
            Knowledge((Choice(frozenset(), TRUE, 3),), {"kitchen_out": 0}, 2, 2),
            Knowledge((), {"kitchen_out": 0}, 2, 2),
        ),
        frozenset(problem.editable),
        (problem.parts[1],),
        {"on": is_dark},
        (Node(1, 0, TRUE, 0),),
    )
    lies = {(0, "to_server"): (("to_kitchen",), 0), (0, "server_out"): (("kitchen_out",), 0)}
    return ModularSolution(problem, Tables(MaskTable(), EditTable(1, lies), supervisor))
