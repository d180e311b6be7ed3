"""What goes wrong at the end of the run that shows a conflict, in the user's own names."""

from collections.abc import Iterator

from bridge.common.errors.phrases import listed
from bridge.problem import Problem
from bridge.problem.components import Components, Goal
from bridge.problem.results.wording import claim_of
from bridge.search.impossibility.play import Play
from bridge.search.impossibility.run import Run

_MOST_NAMES = 6


def description(play: Play, run: Run, components: Components) -> str:
    problem = components.problem
    if run.broken and not run.word:
        return f"From the very start, {_breaches(problem, run)}."
    ending = _breach(run, components) if run.broken else _dead_end(play, run, problem)
    return " ".join((*_pressure(play), *ending))


def _pressure(play: Play) -> Iterator[str]:
    """Why the supervisor cannot simply prevent the run."""
    if play.goal is not None:
        key, entry, _ = play.goal
        yield {
            "plant.marked": "The plant must always be able to reach a marked state.",
            "keep.always": f"The plant must always be able to reach {entry}, for keep.always.",
            "keep.events": f"The plant must always be able to do {entry!r} again, for keep.events.",
            "keep.reach": f"The plant must be able to reach {entry}, for keep.reach.",
        }[key]
    if play.owed:
        them = "it" if len(play.owed) == 1 else "them"
        yield (
            f"The supervisor must not hold back {listed([repr(each) for each in play.owed], _MOST_NAMES)}, "
            f"because keep.prompt lists {them} and the ordinary supervisor allows {them}."
        )
    elif play.goal is None:
        yield "Nobody can stop this run."


def _breach(run: Run, components: Components) -> Iterator[str]:
    problem, alphabet = components.problem, components.alphabet
    yield f"The best that can be done ends where {_breaches(problem, run)}."
    if "safety" in run.broken:
        return
    heard = {name for command, name in alphabet.commands.items() if problem.intruder_hears(command)}
    if run.word[-1] not in heard and run.events:
        event = run.events[-1]
        yield _other_reports(problem, event)
        if event in problem.editable and run.blinding[-2] is not None:
            yield f"{_blinded(run.blinding[-2])}, so the edit function cannot stay silent for ever."
    if heard.intersection(run.word):
        yield "The intruder also hears the commands, and each tells it which events may happen next."
    if "requirements" in problem.knows:
        yield (
            "The intruder knows the requirements, so it accepts no explanation that breaks one or enters a "
            "state to avoid."
        )


def _other_reports(problem: Problem, event: str) -> str:
    if event in problem.edit_reports:
        words = sorted(problem.edit_reports[event] - {(event,)})
        names = [repr(" ".join(word)) if word else "deletion" for word in words]
        if not names:
            return f"For {event!r}, edit.reports allows nothing but the truth."
        return f"For {event!r}, edit.reports also allows {listed(names, _MOST_NAMES)}, which does no better."
    if event in problem.editable or any(event in own for own in problem.sensors.values()):
        return f"No other way to report {event!r} does better."
    return f"The event {event!r} can be neither edited nor masked."


def _dead_end(play: Play, run: Run, problem: Problem) -> Iterator[str]:
    needed, commands = play.next_event, problem.commands
    if commands is not None and needed in problem.controllable.difference(*commands):
        yield f"But no command in supervisor.commands has {needed!r}."
    elif run.blinding[-1] is not None:
        yield _blinded(run.blinding[-1]) + ("." if needed is None else f", so {needed!r} cannot follow.")
    elif play.ending == "in force":
        yield (
            "A command is still in force, because no sensor saw the event that it enabled. Under "
            'supervisor.marking = "idle", the task is done only when no command is in force.'
        )
    elif play.goal is None:
        yield "After it, the goals can no longer all be met."
    else:
        yield "After this run it no longer can." if run.events else "It cannot do so even at the start."


def _blinded(event: str) -> str:
    return (
        f"Deleting the report of {event!r} blinds the supervisor: it sends no new command until it gets a "
        "report"
    )


def _breaches(problem: Problem, run: Run) -> str:
    also = "breaks a requirement or " if problem.requirements else ""
    breaches: dict[Goal, str] = {
        "opacity": f"the intruder is sure that {claim_of(problem.notion)}",
        "covertness": "the intruder has seen something that it cannot explain",
        "safety": f"the plant {also}is in a state to avoid",
        "keep": "the intruder's belief is further from the truth than keep.near allows",
    }
    return " and ".join(breaches[goal] for goal in run.broken)
