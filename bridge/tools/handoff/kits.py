"""Writing one step for a person to do by hand: the files for their tool, and the instructions."""

import textwrap
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Literal, TypeAlias

from bridge.automata import Budget, Model
from bridge.tools.engines import Task
from bridge.tools.engines.builtin import supremal
from bridge.tools.engines.classic_tct import FOLDER_SETTING, write_orders
from bridge.tools.engines.observed import ObservedTask
from bridge.tools.engines.tct import arguments_of, megabytes_needed
from bridge.tools.engines.tool import exported, plain_names, renamed
from exporters import write_model
from exporters.tct_labels import PORTABLE, TCT_2021, folder_labels, labels_fit
from templates import render

ToolName: TypeAlias = Literal["supremica", "tct", "susyna"]

INSTRUCTIONS = "INSTRUCTIONS.txt"
REWRITTEN_BY_TOOLS = (FOLDER_SETTING,)

_Kit: TypeAlias = tuple[Mapping[str, str], dict[str, object]]


def write_kit(tool: ToolName, step: int, task: Task, folder: Path, budget: Budget) -> dict[str, str]:
    """Fill `folder`, and return the task's event for each name or label that the tool will know it by."""
    model = handed_over(tool, task, budget)
    names, values = TOOLS[tool](model, step, folder)
    plant, requirement = model.automata
    text = render(
        f"handoff/{tool}.txt.j2",
        step=step,
        nonblocking=task.nonblocking,
        is_restated=tool == "supremica" and not task.is_fully_observed,
        plant=plant,
        requirement=requirement,
        events=model.events,
        names=names,
        **values,
    )
    (folder / INSTRUCTIONS).write_text(text, encoding="utf-8")
    return {given: event for event, given in names.items()}


def handed_over(tool: str, task: Task, budget: Budget) -> Model:
    """The plant and the requirement that the person gets.

    Supremica gets a fully observed task with the same answer. Its engine may need several rounds to find that
    task. A person should not have to, so the builtin engine does all but the last.
    """
    if tool != "supremica" or task.is_fully_observed:
        return exported(task, budget)
    observed = ObservedTask(task, budget)
    observed.solve(lambda present: supremal(present.task, budget).closed_loop)
    return observed.model()


def _for_supremica(model: Model, step: int, folder: Path) -> _Kit:
    names = plain_names(model.events)
    for suffix in (".xml", ".wmod"):
        write_model(replace(renamed(model, names), name=f"step{step}"), folder / f"step{step}{suffix}")
    return names, {}


def _for_susyna(model: Model, step: int, folder: Path) -> _Kit:
    names = plain_names(model.events)
    for automaton in model.automata:
        write_model(renamed(replace(model, automata=(automaton,)), names), folder / f"{automaton.name}.cfg")
    return names, {}


def _for_tct(model: Model, step: int, folder: Path) -> _Kit:
    """The two programs' .DES files differ, so each has a folder. Both give out the same labels."""
    plant, requirement = model.automata
    formats = {"pitct": "pitct"}
    if labels_fit(model.events, TCT_2021):
        formats["CLASSIC"] = "des" if labels_fit(model.events, PORTABLE) else "des2"
    for name, format in formats.items():
        for stem, automaton in (("PLANT", plant), ("SPEC", requirement)):
            write_model(replace(model, automata=(automaton,)), folder / name / f"{stem}{step}.DES", format)
    labels = folder_labels(folder / "pitct")
    unobservable = sorted(labels[event.name] for event in model.events if not event.observable)
    if "CLASSIC" in formats:
        arguments = arguments_of("supscop", unobservable, str(step))
        write_orders(folder / "CLASSIC", "supscop", arguments, old_minimizer=True)
    listed = textwrap.wrap(", ".join(map(str, unobservable)), 90)
    script = render("handoff/supscop.py.j2", step=step, unobservable=listed)
    (folder / "supscop.py").write_text(script, encoding="utf-8")
    values: dict[str, object] = {
        "unobservable": [line.replace(",", "") for line in listed],
        "classic": formats.get("CLASSIC"),
        "megabytes": megabytes_needed(plant, requirement),
    }
    return {event: str(label) for event, label in labels.items()}, values


TOOLS: dict[ToolName, Callable[[Model, int, Path], _Kit]] = {
    "supremica": _for_supremica,
    "tct": _for_tct,
    "susyna": _for_susyna,
}
