"""The plain words that the terminal summary and the HTML report share. All of them are ASCII."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from bridge.common.errors.phrases import counted, listed, visible
from bridge.output.controller.guarded import GuardedController
from bridge.output.controller.tables import Cover
from bridge.output.report.story import Story
from bridge.problem.results.result import Behaviour, Explanation, Record, Remedy, Search, Step

CHECKS = {
    "opacity": "the intruder is never sure of the secret",
    "covertness": "the intruder never notices the deception",
    "safety": "no requirement is broken, no avoided state entered",
    "nonblocking": "a marked state can always still be reached",
    "keep": "the plant can still do what [keep] asks",
    "public_opacity": "an intruder who knows the solution is never sure of the secret",
    "controllability": "each part blocks only the events that it controls",
    "observability": "each part acts only on the events that it sees",
}

PARTS = {
    "mask": "mask",
    "edit": "edit function",
    "supervisor": "supervisor",
}

_MEANINGS = {
    "plant": "the plant does {}",
    "sensed": "the plant does {}, with its sensor on",
    "masked": "the plant does {}, with its sensor off",
    "sent": "the edit function sends {}",
    "stop": "the edit function has nothing more to send",
    "sensor_on": "the mask switches the sensor {} on",
    "sensor_off": "the mask switches the sensor {} off",
    "command": "the supervisor enables {{{}}}",
    "decode": "the intruder announces the secret",
}
_TOOLS = {"tct": "TCT", "supremica": "Supremica", "faudes": "libFAUDES"}
_STEPS_IN_THE_PAPER = 9
_LARGEST_EXACT = 10**15


def sentence(text: str) -> str:
    """With a full stop, and a capital unless it starts with something like a file's name."""
    if text.partition(" ")[0].isalpha():
        text = text[0].upper() + text[1:]
    return text if text.endswith((".", "?", "!")) else f"{text}."


def headline(record: Record) -> str:
    notion = record.get("notion", "current-state opacity")
    if record["verdict"] == "solved":
        return f"A mask, an edit function and a supervisor keep the secret ({notion})."
    if record["verdict"] == "undecided":
        return f"No solution was found for {notion}, and it was not proved that there is none."
    return (
        f"No mask, edit function and supervisor of any size keep the secret ({notion}) and meet the other "
        "goals."
    )


def warnings(record: Record) -> list[str]:
    """Those that no caution has already given."""
    said = " ".join(record.get("cautions", ())).lower()
    return [warning for warning in record["warnings"] if warning.lower() not in said]


def proof(explanation: Explanation) -> list[str]:
    """Why there is no solution, and the definition of opacity that this rests on."""
    return [
        sentence(explanation["proof"]),
        *([explanation["certificate"]] if "certificate" in explanation else []),
        "This holds under our definitions, where opacity is lost as soon as the intruder is sure of the "
        "secret, even between two reported events.",
    ]


def duration(seconds: float) -> str:
    return (
        f"{seconds:,.1f} s" if seconds >= 1 else f"{seconds * 1000:.0f} ms" if seconds >= 0.001 else "<1 ms"
    )


def amount(count: int) -> str:
    """Exact while it can be read at a glance. `result.json` always has the exact count."""
    return f"{count:,}" if count < _LARGEST_EXACT else f"{Decimal(count):.2e}"


def about_beliefs(story: Story) -> str:
    """A remark under a run whose last column is not the intruder's whole estimate."""
    if story.is_exact:
        return ""
    if not story.has_beliefs:
        return "The intruder's beliefs are left out, because it thinks too many states possible to list them."
    return "The beliefs leave out the intruder's doubts about components that have no part in the cover."


def number(step: Step) -> str:
    """Its number in the paper's Procedure 1. Our own closing work has none."""
    return str(step["step"]) if step["step"] <= _STEPS_IN_THE_PAPER else ""


def tool(step: Step) -> str:
    """Steps that no engine runs are our own."""
    engine = step.get("engine", "desbridge")
    return _TOOLS.get(engine, engine)


def disagreements(record: Record) -> list[tuple[str, list[str]]]:
    """What a tool got wrong, and the word that shows it."""
    found = (each for step in record["steps"] for each in step.get("disagreements", ()))
    return [(each["message"], each["word"]) for each in found]


def sizes(record: Record, controller: Cover | None) -> str:
    """The sizes of the controller that would be installed, or else those of the stored solution."""
    if controller is not None:
        states, opening = controller.sizes, "In the controller"
    else:
        stored = {key: size["states"] for key, size in record["sizes"].items()}
        states = stored | {"supervisor": stored["reduced"]} if "reduced" in stored else stored
        opening = "In the stored solution, whose states a controller merges further"
    parts = [
        f"the {title} has {counted(states[key], 'state')}" for key, title in PARTS.items() if key in states
    ]
    text = f"{opening}, {listed(parts, len(PARTS))}."
    if isinstance(controller, GuardedController) and (supervisor := controller.supervisor).copies:
        text += (
            f" The supervisor also keeps the states of {len(supervisor.copies):,} of the components and "
            f"requirements, and its guards have {counted(len(supervisor.nodes), 'test')} in all."
        )
    return text


def freedom(behaviour: Behaviour) -> list[tuple[str, int | None, int]]:
    """(who, states, transitions) for the plant alone, with no intruder, at best, and as solved."""
    rows: list[tuple[str, int | None, int]] = [
        ("the plant has", behaviour["plant"]["states"], behaviour["plant"]["transitions"])
    ]
    rows = [] if behaviour.get("is_partial") else rows
    if "ordinary" in behaviour:
        rows.append(("a supervisor with no intruder keeps", None, behaviour["ordinary"]))
    for who, kept in (
        ("an all-seeing agent could keep", behaviour["all_seeing"]),
        ("this solution keeps", behaviour.get("kept")),
    ):
        if kept is not None:
            rows.append((who, len(kept["states"]), len(kept["transitions"])))
    if "kept" not in behaviour and "kept_states" in behaviour and "kept_transitions" in behaviour:
        rows.append(("this solution keeps", behaviour["kept_states"], behaviour["kept_transitions"]))
    return rows


def shortfall(behaviour: Behaviour, most: int) -> str:
    """How the solution compares with the all-seeing agent, naming up to `most` lost transitions or events."""
    if behaviour["all_seeing"] is None or "kept" not in behaviour:
        return ""
    kept = set(map(tuple, behaviour["kept"]["transitions"]))
    lost = [each for each in behaviour["all_seeing"]["transitions"] if tuple(each) not in kept]
    if len(lost) <= most:
        names = listed([f"{source} -{event}-> {target}" for source, event, target in lost], most)
    else:
        # A few of many transitions say less than the events that lose most.
        events = [event for event, _ in Counter(event for _, event, _ in lost).most_common()]
        names = f"{len(lost):,} transitions, on {listed(events, most)}"
    return (
        "That agent has the senses and powers of all three parts, so no solution can keep more than it does."
        + (f" This solution falls short of it by {names}." if lost else "")
    )


def effect(remedy: Remedy) -> str:
    return (
        "solves it"
        if remedy.get("solved")
        else {True: "may help", False: "no help", None: "unknown"}[remedy["helps"]]
    )


def promising(remedies: Sequence[Remedy]) -> list[Remedy]:
    """The changes that solve the problem or, if there are none, those that might."""
    solving = [remedy for remedy in remedies if remedy.get("solved")]
    return solving or [remedy for remedy in remedies if remedy["helps"]]


def prospect(remedy: Remedy) -> str:
    kept = remedy.get("kept")
    if not remedy.get("solved") or kept is None:
        return "Might help: the problem is no longer proved impossible, but no solution was found."
    keeps = f"keeps {counted(kept, 'transition')}" if kept else "never lets the plant move"
    return visible(f"This works: a verified solution then {keeps}. {remedy.get('note', '')}".strip())


def remedies_in_brief(remedies: Sequence[Remedy]) -> str:
    shown = promising(remedies)
    sentences = ["No single change was shown to help."]
    if shown:
        sentences = [
            "If your file already has one of these tables or keys, change it there instead of adding it."
        ]
    for helps, opening in (
        (True, "No solution was found, but none was ruled out, after any one of these changes"),
        (False, "It would stay impossible after any one of these changes"),
        (None, "A limit came before these changes could be judged"),
    ):
        if own := [
            remedy["description"] for remedy in remedies if remedy["helps"] is helps and remedy not in shown
        ]:
            sentences.append(f"{opening}: {'; '.join(own)}.")
    return " ".join(sentences)


def sizes_tried(search: Search | None) -> list[str]:
    if search is None:
        return []

    def sizes(found: Iterable[Sequence[int]]) -> str:
        return listed([f"({', '.join(map(str, size))})" for size in found], 8)

    kinds = (
        ("No solution exists within the sizes", search["ruled_out"]),
        ("Tried without an answer", search["unsettled"]),
    )
    lines = [f"{what}: {sizes(found)}." for what, found in kinds if found]
    if lines:
        lines.append(
            "A size counts the states of the mask, the edit function and the supervisor, in that order."
        )
    return lines


def meaning(event: Mapping[str, Any]) -> str:
    """What an entry of the record's `events` stands for."""
    of = ", ".join(event["of"]) if event["kind"] == "command" else event["of"]
    return _MEANINGS[event["kind"]].format(of)
