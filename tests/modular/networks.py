"""Random small networks with a secret, and random changes to their solutions."""

from dataclasses import replace

from bridge.problem import problem_from_dict
from bridge.problem.results.guarded import FALSE, TRUE, EditTable, MaskTable

NOTIONS = [
    *[{}] * 4,
    {"notion": "initial-state"},
    {"notion": "k-step", "k": 1},
    {"notion": "k-step", "k": 2, "strong": True},
    {"notion": "infinite-step"},
]


def random_network(rng):
    """An agent with a secret errand and a plain one, two machines, and requirements between them."""
    agent = [["home", "go", "plain"], ["plain", "back", "home"], ["home", "sneak", "hidden"]]
    agent.append(["hidden", "slip", rng.choice(["home", "home", "plain"])])
    if rng.random() < 0.3:
        agent.append(
            [rng.choice(["home", "plain"]), rng.choice(["turn", "go"]), rng.choice(["home", "plain"])]
        )
    own = sorted({event for _, event, _ in agent})
    components = {"Agent": {"initial": "home", "marked": ["home"], "transitions": agent}}
    for name in "xy":
        cycle = [["idle", f"{name}_start", "busy"], ["busy", f"{name}_end", "idle"]]
        shared = [["idle", event, "idle"] for event in ("go", "sneak") if name == "y" and rng.random() < 0.25]
        components[name] = {"initial": "idle", "marked": ["idle"], "transitions": cycle + shared}
    events = [*own, "x_start", "x_end", "y_start", "y_end"]

    def some(among, chance):
        return [each for each in among if rng.random() < chance]

    ties = [
        (["back", "slip"], ["x_start"]),
        (["x_end"], ["go", "sneak"]),
        (["x_end"], ["y_start"]),
        (["sneak"], ["go"]),
        (["x_start"], ["x_end"]),
    ]
    requirements = {
        f"R{at}": {"initial": 0, "transitions": [*([0, e, 1] for e in fill), *([1, e, 0] for e in empty)]}
        for at, (fill, empty) in enumerate(some(ties, 0.3))
    }
    unobservable = some(["turn", "y_end"], 0.15)
    unobservable = [event for event in unobservable if event in events]
    controllable = some(["go", "sneak", "x_start", "y_start"], 0.85) + some(["back", "slip", "x_end"], 0.2)
    plant = {"components": components, "requirements": requirements, "secret": ["Agent.hidden"]}
    plant |= {"controllable": controllable, "unobservable": unobservable}
    if rng.random() < 0.2:
        plant["avoid"] = [rng.choice([{"x": "busy", "y": "busy"}, {"Agent": "plain", "x": "busy"}])]
    keep = {"always": some(["Agent.hidden", "x.busy", "y.busy"], 0.5), "reach": some(["Agent.hidden"], 0.7)}
    keep |= {"events": some(["go", "x_end"], 0.15), "prompt": some(controllable, 0.1)}
    if rng.random() < 0.1:
        keep["near"] = [["Agent.hidden", "Agent.plain"]]
    knows = some(["requirements"], 0.2)
    notion, receives = rng.choice(NOTIONS), rng.choice(["reports", "reports", "truth"])
    if not notion and receives == "reports" and not unobservable:
        knows += some(["solution"], 0.2)
    return problem_from_dict(
        {
            "plant": plant,
            "opacity": notion,
            "keep": keep,
            "mask": {"sensors": {"door": ["sneak", "slip"]} if rng.random() < 0.35 else {}},
            "edit": {"editable": some(["go", "back", "sneak", "slip"], 0.9), "bound": rng.choice([1, 1, 2])},
            "supervisor": {"receives": receives, "marking": rng.choice(["idle", "any"])},
            "intruder": {
                "observes": some(events, 0.9),
                "commands": rng.choice(["all", "none"]),
                "knows": knows,
            },
        }
    )


def changed(rng, problem, tables):
    """The tables with one entry changed. They can still be run, but need not be a solution."""
    supervisor, rules = tables.supervisor, dict(tables.edit.rules)
    rows, at = list(supervisor.knowledge), rng.randrange(len(supervisor.knowledge))
    kind, controllable = rng.randrange(7), sorted(problem.controllable)
    if kind == 0 and problem.editable:
        editable = sorted(problem.editable)
        word = tuple(rng.choices(editable, k=rng.choice([0, 1, 1, 1, 2])))
        rules[rng.randrange(tables.edit.size), rng.choice(editable)] = word, 0
        return replace(tables, edit=EditTable(tables.edit.size, rules))
    if kind == 1 and (rules or problem.sensors):
        off = MaskTable((frozenset(problem.sensors) - tables.mask.off[0],))
        return replace(tables, mask=off) if rng.random() < 0.5 else replace(tables, edit=EditTable())
    if kind in (2, 3) and controllable:
        guard = rng.choice([FALSE, TRUE, rng.randrange(len(supervisor.nodes) + 2)])
        guards = {**supervisor.guards, rng.choice(controllable): guard}
        return replace(tables, supervisor=replace(supervisor, guards=guards))
    if kind == 4 and rows[at].choices and controllable:
        first, *rest = rows[at].choices
        first = first._replace(events=first.events ^ {rng.choice(controllable)})
        rows[at] = replace(rows[at], choices=(first, *rest))
    elif kind == 5:
        rows[at] = replace(rows[at], choices=rows[at].choices[1:])
    else:
        rows[at] = replace(rows[at], after_other=rng.randrange(len(rows)))
    return replace(tables, supervisor=replace(supervisor, knowledge=tuple(rows)))
