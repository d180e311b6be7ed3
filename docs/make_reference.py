"""Writes reference.md from the docstrings of the public interface: `python docs/make_reference.py`."""

import ast
import dataclasses
import inspect
import re
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import desbridge

PAGE = Path(__file__).with_name("reference.md")

INTRODUCTION = """\
This page lists the public interface, which [the library](library.md) introduces. Most programs need only the
first section. `docs/make_reference.py` makes the page from the docstrings, so `help()` shows the same text.

The examples follow `import desbridge`, in a clone of the project. In them, `run` is the folder that
`desbridge synthesize examples/campus.toml -o run` writes. A long default is shown as `...`."""

PUBLIC = {
    "desbridge": " ".join(desbridge.__all__),
    "bridge": "read_problem problem_from_toml problem_from_dict Problem synthesize SearchSettings "
    "EngineSettings Budget Result Solution write_run read_run DesbridgeError InputError LimitError "
    "EngineError",
    "bridge.problem": "Notion Demand write_problem plant_view PlantView",
    "bridge.opacity": "find_leak Leak",
    "bridge.verify": "verify Verification Check cost_of Cost LostTransition holds_against",
    "bridge.archive": "check_proof",
    "bridge.proof": "check_certificate ProofCheck",
    "bridge.controller": "build_controller controller_text NoControllerError",
    "bridge.simulate": "Simulator Walk",
    "bridge.report.story": "tell",
    "bridge.report.columns": "print_story",
    "bridge.report.summary": "print_summary",
    "bridge.report.page": "report_html",
    "bridge.handoff": "export resume",
    "bridge.engines": "EngineSettings Task solve Outcome",
    "bridge.supervise": "read_system supervise supervise_modular read_extended_system supervise_with_guards "
    "write_guards",
    "bridge.crosscheck": "crosscheck",
    "bridge.comparison": "compare_models",
    "bridge.components": "Components full_plant",
    "bridge.automata": "Automaton Event Model product observer determinized minimize trim difference excess "
    "shortest_word explore",
    "importers": "read_model read_models",
    "exporters": "write_model",
    "exporters.svg": "picture",
}


def signature(function):
    """Without annotations, which an editor shows better, and with long defaults left out."""
    own = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    shown = []
    for each in own:
        if each.kind == each.KEYWORD_ONLY and not any(part.startswith("*") for part in shown):
            shown.append("*")
        is_plain = each.default is None or isinstance(each.default, bool | int | float | str)
        default = "" if each.default is each.empty else f"={each.default!r}" if is_plain else "=..."
        shown.append("*" * (each.kind == each.VAR_POSITIONAL) + each.name + default)
    return f"({', '.join(shown)})"


def described(thing):
    text = inspect.cleandoc(thing.__doc__ or "")
    # A dataclass without a docstring is given its signature for one.
    if text.startswith(f"{getattr(thing, '__name__', '')}("):
        return ""
    return re.sub(r"^>>> .*(\n.+)*", r"```pycon\n\g<0>\n```", text, flags=re.MULTILINE)


def field_notes(kind):
    """The strings that stand under the fields of a class. Python drops them, so the source is read."""
    (definition,) = ast.parse(inspect.getsource(kind)).body
    return [
        f"- `{field.target.id}` {' '.join(below.value.value.split())}"
        for field, below in pairwise(definition.body)
        if isinstance(field, ast.AnnAssign) and isinstance(below, ast.Expr) and field.target.id[0] != "_"
    ]


def entry(name, thing):
    if not inspect.isclass(thing):
        return [f"### `{name}{signature(thing)}`", described(thing)]
    parts = [f"### `{name}`", described(thing)]
    if dataclasses.is_dataclass(thing):
        fields = [f"`{field.name}`" for field in dataclasses.fields(thing) if not field.name.startswith("_")]
        parts.append(f"Fields: {', '.join(fields)}.")
    members = field_notes(thing)
    for own, member in vars(thing).items():
        member = getattr(member, "__func__", member)
        if not own.startswith("_") and (
            inspect.isfunction(member) or inspect.ismethoddescriptor(member) or isinstance(member, property)
        ):
            call = signature(member).replace("cls, ", "") if inspect.isfunction(member) else ""
            members.append(f"- `{own}{call}` {' '.join(described(member).split())}".rstrip())
    return [*parts, "\n".join(members)]


def reference():
    parts = ["# Reference", INTRODUCTION]
    listed = set()
    for module, names in PUBLIC.items():
        parts.append(f"## {module}")
        things = {name: getattr(import_module(module), name) for name in names.split()}
        same = [f"`{name}`" for name, thing in things.items() if thing in listed]
        if same:
            parts.append(f"This module also has {', '.join(same)}, as described above.")
        for name, thing in things.items():
            parts += [] if thing in listed else entry(name, thing)
        listed.update(things.values())
    return "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
