"""Small problems that have a solution only through one power or rule, each with a twin that lacks it.

A case is (the solvable problem, the change that makes it impossible, the first proof that then holds). Unless
a case says otherwise, every state is marked, and the intruder sees every event and hears no command.
"""

from bridge.problem import problem_from_dict


def automaton(transitions, **keys):
    triples = [each.split() for each in transitions.split(",")]
    return {"initial": triples[0][0], "transitions": triples, **keys}


def plant(transitions, secret="", controllable="", **keys):
    """`transitions` is a text such as "0 a 1, 1 b 0", or a dictionary of components.

    The other keys are those of a problem file, with `edit_may` for edit.may.
    """
    parts = transitions if isinstance(transitions, dict) else {"G": automaton(transitions)}
    own = {"components": parts} if isinstance(transitions, dict) else parts["G"]
    events = sorted({event for part in parts.values() for _, event, _ in part["transitions"]})
    return {
        **{f"plant_{key}": value for key, value in own.items()},
        "plant_secret": secret.split() if isinstance(secret, str) else secret,
        "plant_controllable": controllable.split(),
        "intruder_observes": events,
        "intruder_commands": "none",
        **keys,
    }


def problem_of(keys):
    tables = {}
    for name, value in keys.items():
        table, key = name.split("_", 1)
        if value is not None:
            tables.setdefault(table, {})[key] = value
    return problem_from_dict(tables)


TRUTH = {"supervisor_receives": "truth"}
# The secret event s can pass for p; for p and then s; or for p and then q.
FORK = plant("0 s 1, 0 p 2", "1", edit_editable=[*"sp"])
DETOUR = plant("0 s 1, 0 p 2, 2 s 3", "1", edit_editable=[*"sp"], edit_may=["insert"], edit_bound=2)
TWO_FOR_ONE = plant("0 s 1, 1 t 2, 0 p 3, 3 q 4, 4 t 5", "1 2", edit_editable=[*"spq"], edit_bound=2)
# Nothing can be done at s, so p has to be made up after a.
EARLY = plant("0 a 1, 1 s 2, 1 p 3, 3 s 4", "2", edit_editable=["p"], edit_bound=2)
# The supervisor sends the plant into the secret and back, and both reports have to be deleted.
ERRAND = plant("0 s 1, 1 b 0", "1", "s b", edit_editable=[*"sb"], keep_always=["0", "1"])
# The door d opens onto the secret, and stays shut in every solution.
DOOR = plant("0 d 1, 1 b 0, 0 w 0", "1", "d w", keep_prompt=["d", "w"], **TRUTH)
# The supervisor must know whether u or v happened, but both have to be reported alike.
DILEMMA = plant("0 u 1, 0 v 2, 1 a 3, 1 b 4, 2 a 4, 2 b 3", "1", "a b", edit_editable=[*"uv"])
DILEMMA |= {"plant_marked": ["3"], "plant_avoid": ["4"]}
# The edit function must pass f off as c just when the command has been sent, and it sees no command.
RACE = plant("0 f 1, 0 c 0, 1 c 0", "1", "c", edit_editable=[*"cf"], intruder_commands="all")
# The intruder sees nothing, and has an innocent explanation until it hears a second command.
OVERHEARD = plant("0 a 1, 1 b 2", "1 2", "a b", plant_marked=["2"], intruder_observes=[])
# Only a command that also holds p lets the intruder imagine p.
ALIBI = plant("0 s 1, 1 t 3, 0 p 2, 2 t 4", "3", "s p", keep_reach=["3"], intruder_observes=["t"])
ALIBI |= {"intruder_commands": "all"}
# The only lie is a move that the supervisor may have to forbid.
NO_FLY = plant("0 s 1, 0 p 2", "1", "p", edit_editable=[*"sp"], edit_may=["replace"], **TRUTH)
INFORMED = {"intruder_knows": ["solution"]}
# The secret is where the plant began, and s has to pass for p, which only the other start can do.
TWO_STARTS = {"plant_initial": ["0", "1"], "opacity_notion": "initial-state", "supervisor_marking": "any"}
TWO_STARTS |= {"keep_reach": ["3"], "edit_editable": [*"sp"], "edit_may": ["replace"]} | TRUTH | INFORMED

EDITS = {
    "replacement": (FORK | {"edit_may": ["replace"]}, {"edit_may": ["insert"], "edit_bound": 2}),
    "deletion": (plant("0 s 1", "1", edit_editable=["s"], edit_may=["delete"]), {"edit_may": ["replace"]}),
    "deletion of an editable event": (
        plant("0 s 1, 1 a 0", "1", edit_editable=[*"sa"]),
        {"edit_editable": ["a"]},
    ),
    "insertion": (DETOUR, {"edit_bound": 1}),
    "leave to insert": (DETOUR, {"edit_may": []}),
    "two insertions": (
        DETOUR | plant("0 s 1, 0 p 2, 2 q 3, 3 s 4", "1", edit_editable=[*"spq"], edit_bound=3),
        {"edit_bound": 2},
    ),
    "an innocent way through a word": (
        DETOUR | {"edit_may": ["insert", "replace"], "edit_reports": {"s": [[*"ps"]], "p": [[*"ps"]]}},
        {"plant_secret": ["1", "2"]},
    ),
    "two false reports": (TWO_FOR_ONE, {"edit_may": ["insert", "delete"]}),
    "insertion after an event that cannot be edited": (EARLY, {"edit_observes": ["p"]}),
    "insertion after a listed event": (
        EARLY | {"edit_observes": [*"ap"], "edit_may": ["insert", "delete"]},
        {"edit_bound": 1},
    ),
    "a listed replacement": (FORK | {"edit_reports": {"s": ["p"]}}, {"edit_reports": {"s": []}}),
    "a listed replacement that edit.may allows": (
        FORK | {"edit_reports": {"s": ["p"]}},
        {"edit_may": ["delete"]},
    ),
    "a listed deletion": (FORK | {"edit_reports": {"s": [[]]}}, {"edit_may": ["replace"]}),
    "an event with no list": (FORK | {"edit_reports": {"p": []}}, {"edit_reports": {"s": []}}),
    "a listed insertion": (DETOUR | {"edit_reports": {"s": [[*"ps"]]}}, {"edit_reports": {"s": ["p"]}}),
    "a listed word within the bound": (
        TWO_FOR_ONE | {"edit_reports": {"s": [[*"pq"]]}},
        {"edit_may": ["replace"]},
    ),
    "a listed word after an event that cannot be edited": (
        EARLY | {"edit_reports": {"a": [[*"ap"]]}, "edit_may": ["insert", "delete"]},
        {"edit_reports": {"a": []}},
    ),
    "an event that can be told twice": (
        plant("0 a 1, 1 s 2, 1 a 3, 3 s 4", "2", edit_editable=["a"], edit_bound=2),
        {"edit_editable": ["s"], "edit_may": ["insert"]},
    ),
}
MASKS = {
    "a mask": (plant("0 s 1", "1", mask_sensors={"m": ["s"]}), {"mask_sensors": None}),
    "a sensor that is on at times": (
        plant("0 s 1, 1 t 2, 2 s 3", "3", mask_sensors={"m": ["s"]}),
        {"plant_secret": ["1", "3"]},
    ),
    'marking "any" after a masked event': (
        plant("0 s 1", "1", "s", mask_sensors={"m": ["s"]}, plant_marked=["1"], supervisor_marking="any"),
        {"supervisor_marking": "idle"},
    ),
    'marking "any" after an unobservable event': (
        plant("0 c 1", "", "c", plant_unobservable=["c"], plant_marked=["1"], supervisor_marking="any"),
        {"supervisor_marking": "idle"},
    ),
    "a command that outlasts a masked event": (
        ERRAND | {"edit_editable": None, "mask_sensors": {"m": [*"sb"]}, "supervisor_marking": "any"},
        {"supervisor_marking": "idle", "keep_always": None, "plant_marked": ["1"]},
    ),
    "a masked event before any command": (
        plant("0 s 1", "1", mask_sensors={"m": ["s"]}, plant_marked=["1"]),
        {"plant_controllable": ["s"]},
    ),
    "an unobservable event that the intruder misses": (
        plant("0 s 1, 1 a 2", "1", plant_unobservable=["s"], intruder_observes=["a"], plant_marked=["2"]),
        {"intruder_observes": [*"sa"]},
    ),
}
SUPERVISORS = {
    "disabling": (plant("0 s 1", "1", "s"), {"plant_controllable": []}),
    "the truthful supervisor": (ERRAND | TRUTH, {"supervisor_receives": "reports"}),
    "a report that frees the supervisor": (
        ERRAND | plant("0 s 1, 1 b 0, 0 t 0, 1 t 1", "1", "s b"),
        {"plant_unobservable": ["t"]},
    ),
    "a deletion before the command": (
        ERRAND
        | {
            "plant_controllable": ["b"],
            "keep_always": ["1"],
            "plant_transitions": [[*"0s1"], [*"1b2"]],
            "keep_reach": ["2"],
        }
        | {"keep_always": None},
        {"plant_controllable": [*"sb"]},
    ),
    "a task that is done while the supervisor is stuck": (
        plant("0 s 1", "1", "s", edit_editable=["s"], plant_marked=["1"]),
        {"edit_may": ["replace"]},
    ),
    "keep.reach, which asks only once": (
        plant("0 a 1, 0 b 2", keep_reach=["1", "2"], keep_always=[["1", "2"]]),
        {"keep_always": ["1"]},
    ),
    "keep.reach within the secret": (
        plant("0 s 1, 0 a 2", "1", "s a", keep_reach=["2"]),
        {"keep_reach": ["2", "1"]},
    ),
    "keep.near": (FORK | {"keep_near": [["1", "2"]]}, {"keep_near": [["2", "1"]]}),
    "keep.near amid a round": (TWO_FOR_ONE | {"keep_near": [["1", "4"], ["2", "5"]]}, {"keep_near": []}),
    "a kept event that is deleted": (
        ERRAND | TRUTH | {"keep_always": None, "keep_events": ["s"]},
        {"edit_may": []},
    ),
    "a kept event that is masked": (
        plant(
            "0 s 1, 1 b 0", "1", "s", mask_sensors={"m": [*"sb"]}, keep_events=["s"], supervisor_marking="any"
        ),
        {"mask_sensors": None},
    ),
    "a kept event that nobody sees": (
        plant("0 a 1, 1 u 1", plant_unobservable=["u"], intruder_observes=["a"], keep_events=["u"]),
        {"keep_events": [*"ua"]},
    ),
    "a kept event beside a forbidden one": (
        DOOR | {"keep_prompt": None, "keep_events": ["w"]},
        {"keep_events": [*"wd"]},
    ),
    "a branch that will do": (
        plant("0 a 1, 0 a 2, 1 b 0, 2 b 0", "", "a", keep_always=["1"], plant_marked=["0"]),
        {"plant_avoid": ["2"]},
    ),
    "a command that suits every branch": (
        plant("0 a 1, 0 a 2, 1 c 2", "", "c", plant_marked=["2"], supervisor_marking="any"),
        {"supervisor_marking": "idle"},
    ),
    "a listed command": (
        plant("0 a 1, 0 b 2", "", "a b", plant_marked=["1"], supervisor_commands=[["a"], ["b"]]),
        {"supervisor_commands": [["b"]]},
    ),
    "a listed command that explains a lie": (
        NO_FLY | {"plant_controllable": [*"sp"], "supervisor_commands": [["s"], ["p"]], "keep_reach": ["1"]},
        {"supervisor_commands": [["s"]]},
    ),
    "a forced event that keeps the task within reach": (
        plant("0 a 1, 0 b 2", "", "b", plant_marked=["1"]),
        {"plant_controllable": []},
    ),
    "a way past an avoided state": (
        plant("0 a 1, 0 b 2, 2 c 3", "", "a b", plant_avoid=["1"], plant_marked=["3"]),
        {"plant_avoid": ["1", "3"]},
    ),
    "a supervisor that sees which way the plant went": (
        DILEMMA | {"plant_secret": [], "edit_editable": None, "intruder_observes": []},
        {"plant_unobservable": [*"uv"]},
    ),
}
PROMPTS = {
    "an event outside keep.prompt": (DOOR | {"keep_prompt": ["w"]}, {"keep_prompt": [*"dw"]}),
    "a prompt event into an avoided state": (DOOR | {"plant_avoid": ["1"]}, {"plant_avoid": None}),
    "a prompt event that breaks a requirement": (
        DOOR | {"plant_requirements": {"R": automaton("0 w 0", events=[*"dw"])}},
        {"plant_requirements": None},
    ),
    "a prompt event before a forced fault": (
        DOOR | plant("0 d 1, 1 b 0, 1 x 2, 0 w 0", "1", "d w", plant_avoid=["2"]),
        {"plant_controllable": [*"dwx"]},
    ),
    "a prompt event with one bad branch": (
        DOOR | plant("0 d 1, 0 d 2, 1 b 0, 2 b 0, 0 w 0", "1 2", "d w", plant_avoid=["2"]),
        {"plant_avoid": None},
    ),
    "a prompt event that blocks": (
        DOOR | plant("0 d 1, 0 w 0", "1", "d w", plant_marked=["0"]),
        {"plant_marked": None},
    ),
    "a prompt event that loses keep.always": (
        DOOR | plant("0 d 1, 0 w 0", "1", "d w", keep_always=["0"]),
        {"keep_always": None, "keep_reach": ["0"]},
    ),
    "a prompt event that loses keep.events": (
        DOOR | plant("0 d 1, 0 w 0", "1", "d w", keep_events=["w"]),
        {"keep_events": None},
    ),
    "a prompt event that is in a command": (
        DOOR | {"plant_secret": [], "supervisor_commands": [[*"dw"]]},
        {"supervisor_commands": [["w"]]},
    ),
    "a stuck supervisor with nothing due": (
        plant("0 s 1, 1 c 2", "1", "s c", edit_editable=[*"sc"], keep_prompt=["s"]),
        {"keep_prompt": [*"sc"]},
    ),
    "a prompt event that does not keep keep.events from happening": (
        DOOR | {"keep_events": ["w"], "keep_prompt": ["w"]},
        {"keep_prompt": [*"dw"]},
    ),
    "a prompt event beside an avoided state": (
        DOOR | plant("0 x 2, 0 d 1, 1 b 0, 0 w 0", "1", "d w x", plant_avoid=["2"], keep_prompt=["w"]),
        {"keep_prompt": "all"},
    ),
    "a prompt event whose branches both block": (
        DOOR | plant("0 d 1, 0 d 2, 0 w 0", "1 2", "d w", plant_marked=["0"]),
        {"plant_marked": None},
    ),
    "a prompt event beside a mask": (DOOR | {"mask_sensors": {"m": [*"db"]}}, {"mask_sensors": {"m": ["w"]}}),
    "a prompt event into an endless loop": (
        DOOR | plant("0 d 1, 1 u 1, 1 u 2, 2 u 1, 0 w 0", "1 2", "d w", plant_marked=["0"]),
        {"plant_marked": None},
    ),
    "a deletion after a command that is due": (
        plant(
            "0 s 1, 0 w 0, 1 c 2",
            "1",
            "w c",
            edit_editable=[*"sc"],
            edit_may=["delete"],
            keep_prompt="all",
            **TRUTH,
        ),
        {"supervisor_receives": "reports"},
    ),
}
INTRUDERS = {
    "an intruder who does not know the avoided states": (
        NO_FLY | {"plant_avoid": ["2"]},
        {"intruder_knows": ["requirements"]},
    ),
    "a lie within the requirements": (
        NO_FLY | {"intruder_knows": ["requirements"]},
        {"plant_requirements": {"R": automaton("0 s 0", events=[*"sp"])}},
    ),
    "an intruder who forgets": (
        plant("0 a 1, 0 a 2, 1 b 3, 3 c 4", "1", opacity_notion="current-state"),
        {"opacity_notion": "k-step", "opacity_k": 1},
    ),
    "an innocent start": (plant("0 a 1", ""), {"plant_secret": ["0"]}),
    "an intruder who is not sure amid a round": (
        plant("0 s 1, 1 t 2, 0 p 3, 3 q 4, 4 t 5", "1 2", "p", edit_editable=[*"spq"], edit_bound=2),
        {"plant_secret": [*"123"]},
    ),
}
COVER_GAME = EDITS | MASKS | SUPERVISORS | PROMPTS | INTRUDERS

LISTENING = {
    "unheard commands": (OVERHEARD, {"intruder_commands": "all"}),
    "one unheard command": (
        OVERHEARD | {"intruder_commands": "all", "intruder_commands_except": [["b"]]},
        {"intruder_commands_except": None},
    ),
    "a lie that needs no command": (
        plant("0 s 1, 0 p 2", "1", edit_editable=[*"sp"], edit_may=["replace"], intruder_commands="all"),
        {"plant_controllable": ["p"]},
    ),
    "a lie under a heard command": (
        NO_FLY | {"plant_controllable": [*"sp"], "keep_reach": ["1"], "intruder_commands": "all"},
        {"edit_may": ["delete"], "plant_transitions": [[*"0s1"], [*"0p2"], [*"1p3"]], "keep_reach": ["3"]},
    ),
    "a heard command that holds the lie": (
        NO_FLY
        | {
            "plant_controllable": [*"sp"],
            "keep_reach": ["1"],
            "intruder_commands": [[*"sp"]],
            "supervisor_commands": [["s"], [*"sp"]],
        },
        {"intruder_commands": "all", "supervisor_commands": [["s"]]},
    ),
}
ALL_SEEING = {
    "a command that is larger than needed": (
        ALIBI | {"supervisor_commands": [["s"], ["p"], [*"sp"]], "plant_unobservable": [*"sp"]},
        {"supervisor_commands": [["s"], ["p"]]},
    ),
    "a sensor of its own": (
        plant("0 s 1, 0 a 2, 2 b 3", "1", mask_sensors={"m": ["s"], "n": ["a"]}),
        {"mask_sensors": {"m": [*"sa"]}},
    ),
    "a command that holds all that is due": (
        DOOR | {"plant_secret": [], "supervisor_commands": [["d"], [*"dw"]]},
        {"supervisor_commands": [["d"], ["w"]]},
    ),
    "a due command that is harmless": (
        DOOR | {"keep_prompt": ["w"], "supervisor_commands": [["w"], [*"dw"]]},
        {"supervisor_commands": [[*"dw"]]},
    ),
    "a kept event with a harmless command": (
        DOOR | {"keep_prompt": None, "keep_events": ["w"], "supervisor_commands": [["w"], [*"dw"]]},
        {"supervisor_commands": [[*"dw"]]},
    ),
    "a command that avoids a state": (
        plant(
            "0 a 1, 0 b 2",
            "",
            "a b",
            plant_avoid=["2"],
            keep_reach=["1"],
            supervisor_commands=[["a"], [*"ab"]],
        ),
        {"supervisor_commands": [[*"ab"]]},
    ),
    "a command that keeps the belief near": (
        plant("0 a 1, 0 s 2", "2", "a s", edit_editable=[*"as"], keep_reach=["1"], keep_near=[]),
        {"supervisor_commands": [[*"as"]]},
    ),
    "a command whose every event can be edited as allowed": (
        plant(
            "0 a 1, 0 s 2", "2", "a s", edit_editable=[*"as"], keep_reach=["1"], supervisor_commands=[[*"as"]]
        ),
        {"edit_may": []},
    ),
    "an unheard command among heard ones": (
        OVERHEARD
        | {
            "plant_events": [*"abz"],
            "plant_controllable": [*"abz"],
            "intruder_observes": ["z"],
            "intruder_commands": "all",
            "intruder_commands_except": [[*"abz"]],
        },
        {"intruder_commands_except": None},
    ),
}
UNFOLDING = {
    "a wink that only the supervisor sees": (
        DILEMMA | {"plant_events": [*"uvabw"], "edit_editable": [*"uvw"], "edit_bound": 2},
        {"edit_editable": [*"uv"]},
    ),
    "a supervisor that needs no wink": (DILEMMA | TRUTH, {"supervisor_receives": "reports"}),
    "a supervisor that knows when a command is due": (
        plant(
            "0 s 1, 1 c 2", "1", "c", edit_editable=[*"sc"], edit_may=["delete"], keep_prompt=["c"], **TRUTH
        ),
        {"supervisor_receives": "reports"},
    ),
    "a race without keep.always": (RACE, {"keep_always": ["0"]}),
    "a race without keep.events": (RACE | {"keep_reach": ["1"]}, {"keep_events": ["c"]}),
    "a race without keep.prompt": (RACE | {"keep_always": ["1"]}, {"keep_prompt": ["c"]}),
    "a race that is not overheard": (
        RACE
        | {"keep_always": ["0"], "keep_events": ["c"], "keep_prompt": ["c"], "intruder_commands": "none"},
        {"intruder_commands": "all"},
    ),
}
SOLUTION = {
    "an intruder who does not know the solution": (NO_FLY | {"plant_avoid": ["2"]}, INFORMED),
    "a lie that can be true": (NO_FLY | INFORMED, {"plant_avoid": ["2"]}),
    "a lie that is also told of an innocent event": (
        NO_FLY
        | INFORMED
        | plant(
            "0 s 1, 0 p 2, 0 q 3",
            "1",
            "p",
            plant_avoid=["2"],
            edit_editable=[*"spq"],
            edit_reports={"s": ["p"]},
        ),
        {"edit_reports": {"s": ["p"], "q": []}},
    ),
    "a deletion that the informed intruder cannot see": (
        NO_FLY | INFORMED | {"plant_avoid": ["2"], "edit_may": ["delete", "replace"]},
        {"opacity_notion": "infinite-step", "edit_may": ["replace"]},
    ),
    "a word that can be true": (
        TWO_FOR_ONE
        | INFORMED
        | TRUTH
        | {"plant_controllable": ["p"], "opacity_notion": "infinite-step", "opacity_strong": True},
        {"plant_avoid": ["3"]},
    ),
    "a start that the informed intruder thinks possible": (
        plant("0 p 2, 1 s 3", "1", "p s", **TWO_STARTS),
        {"plant_avoid": ["2"]},
    ),
    "an innocent branch under a heard command": (
        NO_FLY | INFORMED | {"plant_controllable": [*"sp"], "keep_reach": ["1"], "intruder_commands": "all"},
        {"plant_avoid": ["2"]},
    ),
    "a second report that can be true": (
        TWO_FOR_ONE
        | INFORMED
        | TRUTH
        | {
            "plant_controllable": ["q"],
            "plant_marked": [*"2345"],
            "keep_near": [["1", "4"], ["2", "5"]],
            "edit_reports": {"p": [], "q": []},
        },
        {"plant_avoid": ["4"]},
    ),
    "a second start that the informed intruder thinks possible": (
        plant("0 s 3, 1 p 2", "0", "p s", **TWO_STARTS),
        {"plant_avoid": ["2"]},
    ),
    "a lie that both intruders believe": (
        plant(
            "0 s 1, 0 p 2, 0 q 3",
            "1",
            "p",
            edit_editable=[*"spq"],
            edit_may=["replace"],
            plant_avoid=["2"],
            edit_reports={"s": [*"pq"], "q": []},
            **TRUTH,
            **INFORMED,
        ),
        {"edit_reports": {"s": ["p"], "q": []}},
    ),
    "a word that is also told of an innocent event": (
        plant(
            "0 s 1, 0 x 2, 0 p 3, 3 q 4",
            "1",
            "p",
            plant_avoid=["3"],
            edit_editable=[*"sxpq"],
            edit_bound=2,
            edit_reports={"s": [[*"pq"]], "x": [[*"pq"]]},
            **INFORMED,
        ),
        {"edit_reports": {"s": [[*"pq"]], "x": []}},
    ),
    "an innocent run that is masked": (
        plant(
            "0 s 1, 0 x 2, 2 q 3, 0 p 4",
            "1",
            "p",
            plant_avoid=["4"],
            edit_editable=[*"sqp"],
            edit_may=["replace"],
            mask_sensors={"m": ["x"]},
            **INFORMED,
        ),
        {"mask_sensors": None},
    ),
}


def parts(first, second, secret="", controllable="", **keys):
    return plant({"A": automaton(first), "B": automaton(second)}, secret, controllable, **keys)


# In each, a careless abstraction to the component A would be lost.
ABSTRACTION = {
    "a secret that the part only may have": (
        parts("0 s 1", "0 c 1", [{"A": "1", "B": "1"}], "c"),
        {"plant_secret": ["A.1"]},
    ),
    "an avoided state that the part only may have": (
        parts("0 s 1", "0 c 1", "", "c", plant_avoid=[{"A": "1", "B": "1"}]),
        {"plant_avoid": ["A.1"]},
    ),
    "a marked state that the part only may have": (
        parts("0 s 1, 0 a 2", "0 c 1", "", "c", plant_marked=[{"A": "1", "B": "1"}, "A.2"]),
        {"plant_marked": ["A.2"]},
    ),
    "goals that the part only may have": (
        parts(
            "0 s 1",
            "0 c 1",
            "",
            "c",
            keep_always=[{"A": "1", "B": "1"}, "B.1"],
            keep_reach=[{"A": "0", "B": "1"}, "B.0"],
        ),
        {"keep_always": ["A.0"]},
    ),
    "an event that the other component blocks": (
        parts("0 s 1", "0 c 1, 1 s 1", "A.1", "c"),
        {"keep_reach": ["A.1"]},
    ),
    "a kept event of the other component": (
        parts("0 s 1", "0 c 0", "", "c", keep_events=["c"]),
        {"keep_events": ["s"]},
    ),
    "a prompt event that the other component forbids": (
        parts("0 d 1", "0 d 1", "A.1", "d", keep_prompt=["d"], plant_avoid=["B.1"]),
        {"plant_avoid": None, "keep_reach": ["A.1"]},
    ),
    "shared events that need no command": (
        parts(
            "0 s 1, 1 b 0",
            "0 s 0, 0 b 0",
            "A.1",
            edit_editable=[*"sb"],
            keep_always=["A.0", "A.1"],
            intruder_commands="all",
            edit_observes=[*"sb"],
        ),
        {"edit_may": []},
    ),
    "a shared event that is masked": (
        parts("0 s 1", "0 s 0", "A.1", mask_sensors={"m": ["s"]}, plant_marked=["A.1"]),
        {"mask_sensors": None},
    ),
    "shared events that are in no command": (
        parts("0 s 1, 0 c 0", "0 s 0", "", "c", supervisor_commands=[["c"]], plant_marked=["A.1"]),
        {"plant_secret": ["A.1"]},
    ),
    "keep.near in a product": (
        parts("0 s 1, 0 p 2", "0 c 1", "A.1", edit_editable=[*"sp"], keep_near=[["A.1", "A.2"]]),
        {"edit_may": []},
    ),
    "a requirement that the part leaves out": (
        parts("0 s 1, 0 c 0", "0 c 1", plant_requirements={"R": automaton("0 s 1, 0 c 0, 1 c 1")}),
        {"plant_secret": ["A.1"]},
    ),
    "two shared events that are reported for one": (
        parts(
            "0 s 1, 1 t 2, 0 p 3, 3 q 4, 4 t 5",
            "0 p 0, 0 q 0",
            "A.1 A.2",
            edit_editable=[*"spq"],
            edit_bound=2,
            intruder_commands="all",
        ),
        {"edit_bound": 1},
    ),
    "a start that the problem chooses": (
        parts("0 s 1, 2 s 2", "0 c 0", "A.1", plant_initial="A.2"),
        {"plant_initial": None},
    ),
    "a requirement that the part holds": (
        parts("0 s 1, 0 c 0", "0 c 0", plant_requirements={"R": automaton("0 s 1")}),
        {"plant_requirements": {"R": automaton("0 c 0", events=[*"cs"])}},
    ),
    "an insertion that the part allows": (
        parts("0 a 1, 1 s 2, 1 p 3, 3 s 4", "0 c 0", "A.2", edit_editable=["p"], edit_bound=2),
        {"edit_observes": ["p"]},
    ),
    "an insertion after an event of the other component": (
        parts(
            "0 s 1, 0 p 2, 2 s 3",
            "0 c 0",
            "A.1",
            "s p",
            edit_editable=["p"],
            edit_bound=2,
            keep_reach=["A.1"],
        ),
        {"plant_unobservable": ["c"]},
    ),
}

CASES = {
    name: (keys, change, proof)
    for proof, cases in {
        "cover-game": COVER_GAME,
        "listening": LISTENING,
        "within": ABSTRACTION,
        "informed": SOLUTION,
        "all-seeing": ALL_SEEING,
        "unfolding": UNFOLDING,
    }.items()
    for name, (keys, change) in cases.items()
}
