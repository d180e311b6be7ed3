"""The first lines of a summary or a report: what a solution costs, and whom it does not withstand."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bridge.common.errors.phrases import counted, listed
from bridge.output.report.words import amount
from bridge.problem import Problem
from bridge.problem.assembly import ComposedPlant
from bridge.problem.results.result import Behaviour, Record, Witness

_FEW_LOST, _FEW_REQUIREMENTS = 5, 3
_MOST_EVENTS = 8
_LONGEST_RUN = 24


class Line(NamedTuple):
    text: str
    is_good: bool | None
    """None for a plain fact, or for a question that was not decided."""


def cost_lines(problem: Problem, record: Record) -> list[Line]:
    """A record of an earlier release has fewer keys, and so gives fewer lines."""
    if (behaviour := record["behaviour"]) is None:
        return []
    return [*_holding_back(problem, behaviour), *_losses(behaviour), *_wiser_intruders(problem, record)]


def knowledge(problem: Problem, item: str) -> str:
    """What an item of `intruder.knows` means for this problem, as in "knows the requirement `Aisle`"."""
    if item != "requirements":
        return "knows this solution"
    if not problem.requirements:
        return "knows the states to avoid"
    names = [each.name for each in problem.requirements]
    rules = f"the requirement{'s' * (len(names) > 1)}"
    rules += f" {_names(names, _FEW_REQUIREMENTS)}" if len(names) <= _FEW_REQUIREMENTS else ""
    return f"knows {rules}{' and the states to avoid' * _has_avoided(problem)}"


def _has_avoided(problem: Problem) -> bool:
    plant = problem.plant
    return bool(plant.blueprint.avoided if isinstance(plant, ComposedPlant) else plant.forbidden.any())


def after(witness: Witness) -> str:
    """When the witness's run ends, as in "after `call up`"."""
    events = witness.get("plant_did") or []
    if len(events) > _LONGEST_RUN:
        half = _LONGEST_RUN // 2
        return f"after the {len(events):,} events `{' '.join(events[:half])} ... {' '.join(events[-half:])}`"
    return f"after `{' '.join(events)}`" if events else "at the start"


def _holding_back(problem: Problem, behaviour: Behaviour) -> Iterator[Line]:
    if "held_back" not in behaviour:
        return
    if (held_back := behaviour["held_back"]) is None:
        yield Line("Whether any event is held back was not decided, because a limit was reached.", None)
        return
    if not held_back:
        yield Line("Nothing is held back: the plant runs just as it would with no intruder.", True)
        return
    if behaviour.get("stalls"):
        stall = behaviour.get("stall")
        shown = (
            f" {after(stall)}. {stall['message']}"
            if stall
            else ": somewhere no controllable event is allowed."
        )
        yield Line(f"The plant stalls{shown}".replace(", and so the plant stalls.", "."), False)
    example = ""
    if behaviour.get("stalls") is False:
        wait = behaviour.get("wait")
        example = f" This first happens {after(wait)}." if wait else ""
        example += " The plant never stalls."
    advice = "List in keep.prompt the events that must never wait."
    if problem.editable and problem.receives == "reports":
        advice += ' If the supervisor can be told the true events, try supervisor.receives = "truth".'
    yield Line(
        f"Held back: {_names(held_back, _MOST_EVENTS)} must sometimes wait where a supervisor with no "
        f"intruder would allow {'them' if len(held_back) > 1 else 'it'}.{example}"
        f" {advice}",
        False,
    )


def _losses(behaviour: Behaviour) -> Iterator[Line]:
    kept, ordinary = behaviour.get("kept_transitions"), behaviour.get("ordinary")
    if kept is None or ordinary is None or kept >= ordinary:
        return
    count, lost = ordinary - kept, behaviour.get("lost", [])

    def named(is_to_secret: bool) -> list[str]:
        chosen = (each for each in lost if each["leads_to_secret"] == is_to_secret)
        return [f"{each['source']} -{each['event']}-> {each['target']}" for each in chosen]

    text = f"Lost: {amount(count)} of the {amount(ordinary)} transitions that are possible with no intruder"
    to_secret, others = named(True), named(False)
    if others and len(lost) == count <= _FEW_LOST:
        text += f", {'among them' if to_secret else 'namely'} {_names(others, _FEW_LOST)}"
    elif others:
        events = [event for event, _ in Counter(each["event"] for each in lost).most_common()]
        text += f", {'on' if len(lost) == count else 'among them some on'} {_names(events, _FEW_LOST)}"
    if to_secret:
        # Of many, two are example enough. The record may list only the first of them.
        is_cut = len(to_secret) > _FEW_LOST or len(to_secret) == len(lost) < count
        if is_cut:
            text += f". Some of them lead to the secret, such as {_names(to_secret[:2], 2)}"
        else:
            verb = "transitions {} lead" if len(to_secret) > 1 else "transition {} leads"
            text += f". The lost {verb.format(_names(to_secret, _FEW_LOST))} to the secret"
    yield Line(f"{text}. {_blame(behaviour, kept, ordinary)}", False)


def _blame(behaviour: Behaviour, kept: int, ordinary: int) -> str:
    """A loss is called unavoidable only as far as the upper bound proves it."""
    best = behaviour["all_seeing"]
    bound = ordinary if best is None else len(best["transitions"])
    if bound <= kept:
        return "No solution can keep more."
    if bound < ordinary:
        return (
            f"Every solution loses at least {counted(ordinary - bound, 'transition')}. Beyond that, the "
            "search found nothing better, but a better solution may exist."
        )
    return "The search found nothing better, but a better solution may exist."


def _wiser_intruders(problem: Problem, record: Record) -> Iterator[Line]:
    holds = record.get("holds_against", {})
    has_rules = problem.requirements or _has_avoided(problem)
    for item, is_held in holds.items():
        who = f"an intruder who {knowledge(problem, item)}"
        if is_held is None:
            cause = "the plant is too large" if record["method"] == "modular" else "a limit was reached"
            yield Line(f"Whether it withstands {who} was not decided, because {cause}.", None)
        elif not is_held:
            witness = record.get("wiser_intruders", {}).get(item)
            how = "" if witness is None else f": that intruder would {_outcome(witness)} {after(witness)}"
            yield Line(
                f'It does not withstand {who}{how}. To demand that, add "{item}" to intruder.knows.', False
            )
    withstood = [
        knowledge(problem, item) for item in holds if holds[item] and (has_rules or item != "requirements")
    ]
    if withstood:
        yield Line(f"It withstands an intruder who {', and one who '.join(withstood)}.", True)


def _outcome(witness: Witness) -> str:
    outcomes = {"notices the cover": "notice the cover", " sure that ": "be sure of the secret"}
    return next((said for sign, said in outcomes.items() if sign in witness["message"]), "defeat it")


def _names(names: Sequence[str], most: int) -> str:
    return listed([f"`{name}`" for name in names], most)
