"""Hypothesis strategies for tiny problems and agents in the oracle's terms, and their way into `bridge`.

Each value comes from one drawn seed. That shrinks poorly, but it is quick, and it spreads the cases evenly
where Hypothesis's own leaning to the simplest would give mostly plants in which nothing happens.
"""

import random
from dataclasses import replace

from hypothesis import strategies as st

from bridge.automata import Automaton
from bridge.problem import problem_from_dict
from bridge.problem.results.solution import Solution
from tests.oracle import AGENTS, EDITS, STOP, Oracle

seeds = st.integers(0, 2**32).map(random.Random)


NOTIONS = [
    {"notion": "current-state"},
    {"notion": "initial-state"},
    *({"notion": "k-step", "k": k, "strong": strong} for k in (1, 2) for strong in (False, True)),
    *({"notion": "infinite-step", "strong": strong} for strong in (False, True)),
]


def problems(**limits):
    """Dictionaries for `Oracle` and `as_problem`. The limits are those of `random_problem`."""
    return seeds.map(lambda rng: random_problem(rng, **limits))


def problems_with_agents(*, lawful=True, **limits):
    """(problem, agents). Unless `lawful`, some agents overstep their powers or leave states unmarked."""

    def both(rng):
        problem = random_problem(rng, **limits)
        return problem, random_agents(rng, Oracle(problem), lawful=lawful)

    return seeds.map(both)


def random_problem(
    rng, *, most_states=5, most_events=4, most_controllable=2, most_sensors=2, requirements=True, varied=False
):
    """Unless `varied`, it asks the paper's own question of a deterministic plant."""

    def some(items, chance=0.5):
        return [item for item in items if rng.random() < chance]

    states = list(range(rng.randint(2, most_states)))
    events = list("abcdefgh"[: rng.randint(2, most_events)])
    delta = {}
    for state in states[1:]:
        free = [
            (source, event) for source in range(state) for event in events if (source, event) not in delta
        ]
        delta[rng.choice(free)] = state
    for _ in range(rng.randint(0, len(states))):
        delta.setdefault((rng.choice(states), rng.choice(events)), rng.choice(states))
    controllable = sorted(
        rng.sample(events, min(len(events), most_controllable, rng.choice((0, 1, 2, 2, 3))))
    )
    unobservable = some(events, 0.15)
    observable = [event for event in events if event not in unobservable]
    dead_ends = [state for state in states if all(source != state for source, _ in delta)]
    problem = {
        "plant": {
            "initial": 0,
            "transitions": [[source, event, target] for (source, event), target in delta.items()],
            "events": events,
            "marked": sorted({rng.choice(states), *some(states, 0.3), *some(dead_ends, 0.8)}),
            "secret": sorted({rng.choice(states[1:]), *some(states, 0.1)}),
            "avoid": some(states[1:], 0.12),
            "controllable": controllable,
            "unobservable": unobservable,
        },
        "supervisor": {"marking": rng.choice(("idle", "any"))},
        "intruder": {"observes": some(events, 0.65)},
    }
    sensors = {}
    for event in some(observable, rng.choice((0, 0.4, 0.7))) if most_sensors else ():
        sensors.setdefault(f"s{rng.randint(1, most_sensors)}", []).append(event)
    if sensors:
        problem["mask"] = {"sensors": sensors}
    if rng.random() < 0.75:
        observes = some(observable, 0.8)
        problem["edit"] = {"observes": observes, "editable": some(observes), "bound": rng.choice((1, 1, 2))}
    commands = [list(command) for command in sorted(Oracle(problem).commands)]
    if commands and rng.random() < 0.3:
        commands = problem["supervisor"]["commands"] = some(commands) or commands[-1:]
    problem["intruder"]["commands"] = rng.choice(("all", "all", "none", some(commands)))
    problem["intruder"]["commands_except"] = some(commands, 0.2)
    if requirements and rng.random() < 0.25:
        problem["requirements"] = [_random_requirement(rng, events) for _ in range(rng.choice((1, 1, 2)))]
    return with_variations(rng, problem) if varied else problem


def with_variations(rng, problem):
    """With some of: branches, several starts, another notion, `edit.may` and `[keep]`."""
    problem, plant = dict(problem), dict(problem["plant"])
    problem["plant"], transitions = plant, plant["transitions"]
    states = sorted({state for source, _, target in transitions for state in (source, target)})
    if rng.random() < 0.45:
        more = {(*rng.choice(transitions)[:2], rng.choice(states)) for _ in range(rng.randint(1, 3))}
        plant["transitions"] = [list(each) for each in sorted({*map(tuple, transitions), *more})]
    if rng.random() < 0.65:
        problem["opacity"] = rng.choice(NOTIONS[1:])
    if problem.get("opacity") == NOTIONS[1]:
        plant["initial"] = sorted({0, *plant["secret"], rng.choice(states)})
    elif rng.random() < 0.25:
        plant["initial"] = sorted({0, rng.choice(states)})
    if "edit" in problem and rng.random() < 0.5:
        may = rng.sample(sorted(EDITS), rng.randint(1, 2))
        problem["edit"] = problem["edit"] | {"may": may, "bound": rng.choice((1, 2, 2, 3))}
    keep = {}
    for key in ("reach", "always"):
        if rng.random() < 0.2:
            keep[key] = [rng.sample(states, rng.randint(1, 2)) for _ in range(rng.choice((1, 1, 2)))]
    if rng.random() < 0.25:
        keep["near"] = [[true, believed] for true in states for believed in states if rng.random() < 0.5]
    return problem | ({"keep": keep} if keep else {})


def with_demands(rng, problem):
    """With some of: a supervisor that is told the truth, `edit.reports`, `keep.events`, `keep.prompt`, and an
    intruder who knows more."""
    problem = {key: dict(value) if isinstance(value, dict) else value for key, value in problem.items()}
    plant, edit = problem["plant"], problem.get("edit", {})
    if rng.random() < 0.55:
        problem["supervisor"]["receives"] = "truth"
    if edit.get("editable") and rng.random() < 0.4:
        chosen = [event for event in edit["observes"] if rng.random() < 0.6]
        edit["reports"] = {
            event: [_random_word(rng, edit, event) for _ in range(rng.randint(0, 2))] for event in chosen
        }
    keep = dict(problem.get("keep", {}))
    if rng.random() < 0.25:
        keep["events"] = sorted({rng.choice(plant["transitions"])[1] for _ in range(rng.choice((1, 1, 2)))})
    if plant["controllable"] and rng.random() < 0.3:
        keep["prompt"] = rng.choice(("all", [rng.choice(plant["controllable"])]))
    problem["intruder"]["knows"] = [item for item in ("requirements", "solution") if rng.random() < 0.35]
    return problem | ({"keep": keep} if keep else {})


def _random_word(rng, edit, event):
    """All that might be reported for an event that the edit function sees."""
    word = [] if event in edit["editable"] else [event]
    room = edit["bound"] - len(word) if edit["editable"] else 0
    return word + [rng.choice(edit["editable"]) for _ in range(rng.randint(0, room))]


def busy_problem(rng):
    """A plant that runs for ever. The event s enters its secret state, and t enters a twin of that state.

    Many such problems are solved by reporting t for s. A wiser intruder may know that t is never allowed.
    """

    def some(items, chance):
        return [item for item in items if rng.random() < chance]

    size, common = rng.randint(2, 3), ["a", "b"]
    secret, twin, events = size, size + 1, [*common, "s", "t"]
    transitions = {(state, rng.choice(common), (state + 1) % size) for state in range(size)}
    transitions |= {(rng.randrange(size), rng.choice(common), rng.randrange(size)) for _ in range(2)}
    for source in {rng.randrange(size) for _ in range(2)}:
        transitions |= {(source, "s", secret), (source, "t", twin)}
    for _ in range(rng.randint(1, 2)):
        event, target = rng.choice(common), rng.randrange(size)
        transitions.add((secret, event, target))
        transitions.add((twin, event, target if rng.random() < 0.8 else rng.randrange(size)))
    unobservable = some(common, 0.1)
    observable = [event for event in events if event not in unobservable]
    editable = sorted({"s", "t", *some(observable, 0.4)})
    problem = {
        "plant": {
            "initial": 0,
            "transitions": sorted(map(list, transitions)),
            "events": events,
            "marked": [0, *some(range(1, size), 0.3)],
            "secret": [secret],
            "avoid": [],
            "controllable": sorted({"t", rng.choice(events)} if rng.random() < 0.8 else some(common, 0.6)),
            "unobservable": unobservable,
        },
        "edit": {"observes": observable, "editable": editable, "bound": rng.choice((1, 1, 2))},
        "supervisor": {"marking": rng.choice(("idle", "any"))},
        "intruder": {"observes": some(events, 0.85), "commands": rng.choice(("none", "none", "all"))},
        "opacity": rng.choice(NOTIONS),
    }
    plant = problem["plant"]
    if problem["opacity"]["notion"] == "initial-state":
        plant["initial"] = [secret, rng.choice((twin, twin, 0))]
    if "t" in plant["controllable"] and rng.random() < 0.2:
        plant["avoid"] = [twin]
    elif rng.random() < 0.4:
        problem["requirements"] = [_random_requirement(rng, plant["controllable"] + common)]
    if rng.random() < 0.2:
        problem["mask"] = {"sensors": {"m": [rng.choice(observable)]}}
    keep = {key: [rng.randrange(size + 2)] for key in some(("always", "reach"), 0.15)}
    if rng.random() < 0.15:
        keep["near"] = [[true, told] for true in range(size + 2) for told in some(range(size + 2), 0.6)]
    return problem | ({"keep": keep} if keep else {})


def random_words(rng, oracle, lies=None):
    """What to report for each event: mostly the truth, or what `lies` says.

    By default the one lie is t for s, as `busy_problem` needs.
    """
    lies = {"s": ["t"]} if lies is None else lies
    edit = {"editable": sorted(oracle.editable), "bound": oracle.bound}
    return {
        event: lies.get(event, [event]) if rng.random() < 0.85 else _random_word(rng, edit, event)
        for event in sorted(oracle.edit_observes)
    }


def likely_solution(rng, oracle, lies=None):
    """A mask, an edit function with `random_words`, and their supremal supervisor if it exists."""
    words = random_words(rng, oracle, lies)
    agents = {"mask": _random_agent(rng, oracle, "mask", 2), "edit": edit_function(oracle, words)}
    supervisor = supremal_supervisor(oracle, agents) or _random_agent(rng, oracle, "supervisor", 2)
    # Each state may lose some of its commands, as it would when a controller is written.
    for row in supervisor["moves"].values() if rng.random() < 0.6 else ():
        offered = [event for event in oracle.issues if event in row]
        for event in rng.sample(offered, max(0, len(offered) - rng.randint(1, 2))):
            del row[event]
    return agents | {"supervisor": supervisor}


def supremal_supervisor(oracle, agents):
    """The oracle's supremal supervisor for the given mask and edit function, or None if it is empty."""
    loop = oracle.supremal(oracle.closed_loop(oracle.free_agents() | agents))
    if not loop["initial"]:
        return None
    numbers, moves = {loop["initial"][0][-1]: 0}, {}
    for state, row in loop["moves"].items():
        at = numbers.setdefault(state[-1], len(numbers))
        own = moves.setdefault(at, {event: at for event in oracle.events if event not in oracle.issues})
        own |= {event: numbers.setdefault(to[0][-1], len(numbers)) for event, to in row.items()}
    return {"initial": 0, "marked": set(moves), "moves": moves}


def edit_function(oracle, words):
    """The edit function with no memory that reports these words, and tells the truth about other events."""
    # A state is what it has still to send, or None between rounds.
    idle = {event: None for event in oracle.events if event not in oracle.controls["edit"]}
    moves = {None: dict(idle)}
    for event in sorted(oracle.edit_observes):
        rest = tuple(words.get(event, [event])[event not in oracle.editable :])
        moves[None][oracle.happened(event)] = rest
        for left in (rest[start:] for start in range(len(rest) + 1)):
            action = {("sent", left[0]): left[1:]} if left else {STOP: None}
            moves[left] = dict.fromkeys(idle, left) | action
    number = {state: place for place, state in enumerate(moves)}
    moves = {number[state]: {event: number[to] for event, to in row.items()} for state, row in moves.items()}
    return {"initial": 0, "marked": set(moves), "moves": moves}


def with_a_sensor_each(rng, problem):
    """With four sensors: one more than are ever set in every order."""
    problem = with_more_events(rng, problem, 4, controllable=False)
    plant = problem["plant"]
    observable = [event for event in plant["events"] if event not in plant["unobservable"]]
    return problem | {"mask": {"sensors": {f"s_{event}": [event] for event in observable[:4]}}}


def with_more_events(rng, problem, count, *, controllable=True):
    """With `count` more observable events, and every command."""
    plant, intruder, more = problem["plant"], problem["intruder"], [f"x{number}" for number in range(count)]
    states = sorted({state for source, _, target in plant["transitions"] for state in (source, target)})
    added = [[rng.choice(states), event, rng.choice(states)] for event in more if rng.random() < 0.6]
    return problem | {
        "plant": plant
        | {
            "events": plant["events"] + more,
            "transitions": plant["transitions"] + added,
            "controllable": plant["controllable"] + more * controllable,
        },
        "supervisor": {"marking": problem["supervisor"]["marking"]},
        "intruder": intruder | {"observes": intruder["observes"] + [e for e in more if rng.random() < 0.7]},
    }


def as_components(rng, problem):
    """The tables of a problem file in which the plant has a second component, that counts one event."""
    plant, event = problem["plant"], rng.choice(problem["plant"]["events"])

    def named(entry):
        return [named(each) for each in entry] if isinstance(entry, list) else f"G.{entry}"

    first = {key: plant[key] for key in ("initial", "transitions", "marked", "events")}
    second = {"initial": "even", "transitions": [["even", event, "odd"], ["odd", event, "even"]]}
    tables = {key: value for key, value in problem.items() if key != "requirements"}
    tables["plant"] = {
        "components": {"G": first, "Count": second},
        **{key: plant[key] for key in ("controllable", "unobservable")},
        **{key: named(plant[key]) for key in ("secret", "avoid")},
    }
    return tables | (
        {"keep": {key: named(own) for key, own in problem["keep"].items()}} if "keep" in problem else {}
    )


def errand(rng, *, cycles, most_states=7):
    """A plant that has to get somewhere, with agents that each see little: few of these are trivial."""

    def some(items, chance):
        return [item for item in items if rng.random() < chance]

    size, events = rng.randint(4, most_states), list("abcd")
    delta = {}
    for state in range(1, size):
        free = [(source, event) for source in range(max(0, state - 3), state) for event in events]
        delta[rng.choice([each for each in free if each not in delta])] = state
    for _ in range(rng.randint(1, size)):
        source = rng.randrange(size - 1)
        delta.setdefault((source, rng.choice(events)), rng.randrange(0 if cycles else source + 1, size))
    ends = [state for state in range(size) if all(source != state for source, _ in delta)]
    avoid = some(ends[:-1], 0.6)
    unobservable = some(events, 0.08)
    observable = [event for event in events if event not in unobservable]
    observes = some(observable, 0.75)
    problem = {
        "plant": {
            "initial": 0,
            "transitions": [[source, event, target] for (source, event), target in delta.items()],
            "events": events,
            "marked": [state for state in ends if state not in avoid],
            "secret": rng.sample(range(1, size), rng.choice((1, 1, 2))),
            "avoid": avoid,
            "controllable": events[: rng.choice((1, 2, 2))],
            "unobservable": unobservable,
        },
        "edit": {"observes": observes, "editable": some(observes, 0.7), "bound": rng.choice((1, 1, 2))},
        "supervisor": {"marking": rng.choice(("idle", "idle", "any"))},
        "intruder": {"observes": some(events, 0.85), "commands": rng.choice(("all", "none"))},
    }
    if masked := some(observable, 0.2):
        problem["mask"] = {"sensors": {"s": masked}}
    return problem


def random_agents(rng, oracle, *, lawful=True, most_states=3):
    agents = {name: _random_agent(rng, oracle, name, most_states) for name in AGENTS}
    for _ in range(0 if lawful else rng.randint(0, 3)):
        agent = agents[rng.choice(AGENTS)]
        states = list(agent["moves"])
        state, event, fault = rng.choice(states), rng.choice(oracle.events), rng.random()
        if fault < 0.4:
            agent["moves"][state].pop(event, None)
        elif fault < 0.85:
            agent["moves"][state][event] = rng.choice(states)
        else:
            agent["marked"].discard(state)
    return agents


def as_problem(problem):
    """The `Problem` for one of these dictionaries."""
    requirements = tuple(
        _as_automaton(f"R{count}", each, {event: event for event in each["alphabet"]}, "requirement")
        for count, each in enumerate(problem.get("requirements", ()))
    )
    tables = {key: value for key, value in problem.items() if key != "requirements"}
    return replace(problem_from_dict(tables), requirements=requirements)


def as_solution(agents, alphabet):
    """The `Solution` for the oracle's agents. `alphabet` is the problem's `Alphabet`."""
    names = {(event.kind, event.of): event.name for event in alphabet.events}
    return Solution(*(_as_automaton(name, agents[name], names, "supervisor") for name in AGENTS))


def as_agents(solution, alphabet, oracle=None):
    """The oracle's agents for a `Solution` over `alphabet`. Give the oracle if that lacks some commands."""
    agents, listed = {}, as_word(alphabet.names, alphabet)
    for name in AGENTS:
        automaton = getattr(solution, name)
        free = set(listed) - set(as_word(automaton.alphabet, alphabet))
        if oracle is not None and name != "supervisor":
            free |= set(oracle.events) - set(listed)
        moves = {state: dict.fromkeys(free, state) for state in range(automaton.size)}
        for source, label, target in automaton.numbered_transitions():
            event = alphabet[automaton.alphabet[label]]
            moves[source][event.kind, event.of] = target
        marked = {state for state in moves if automaton.marked[state]}
        agents[name] = {"initial": automaton.initial, "marked": marked, "moves": moves}
    return agents


def as_word(trace, alphabet):
    """The oracle's events for a word of the extended alphabet."""
    return [(alphabet[name].kind, alphabet[name].of) for name in trace]


def _random_requirement(rng, events):
    alphabet = list(dict.fromkeys(rng.sample(events, rng.randint(1, 2))))
    moves = {
        state: {event: rng.randint(0, 1) for event in alphabet if rng.random() < 0.8} for state in (0, 1)
    }
    return {"initial": 0, "marked": rng.choice(({0}, {0, 1})), "moves": moves, "alphabet": alphabet}


def _random_agent(rng, oracle, name, most_states):
    states = range(rng.randint(1, most_states))
    moves = {}
    for state in states:
        actions = [event for event in oracle.events if event in oracle.controls[name]]
        allowed = {event for event in actions if rng.random() < 0.4}
        # Most agents should get on with it, or nearly every closed loop would stop at once.
        if rng.random() < 0.9:
            allowed |= {(rng.choice(("sensor_on", "sensor_off")), sensor) for sensor in oracle.sensors}
            allowed |= {("stop", None), *rng.sample(actions, min(1, len(actions)))}
        moves[state] = {
            event: rng.choice(states) if event in oracle.sees[name] else state
            for event in oracle.events
            if event in allowed or event not in actions
        }
    return {"initial": 0, "marked": set(states), "moves": moves}


def _as_automaton(name, automaton, names, role):
    moves = automaton["moves"]
    return Automaton.from_names(
        name,
        [(str(state), names[event], str(to)) for state, row in moves.items() for event, to in row.items()],
        str(automaton["initial"]),
        map(str, automaton["marked"]),
        states=map(str, moves),
        alphabet=names.values(),
        role=role,
    )
