"""Every name, argument and field that the release called public is still there, under its short path."""

import dataclasses
import inspect
import re
from importlib import import_module

import pytest

from tests.paths import DATA

RELEASED = (DATA / "reference-0.1.0.md").read_text(encoding="utf-8")


def released_entries():
    for section in re.split(r"^## ", RELEASED, flags=re.MULTILINE)[1:]:
        module = section.partition("\n")[0]
        for entry in re.split(r"^### ", section, flags=re.MULTILINE)[1:]:
            name, arguments = re.match(r"`(\w+)(\(.*\))?`", entry).groups()
            yield pytest.param(module, name, arguments, entry, id=f"{module}.{name}")


def assert_takes(function, arguments):
    """Every call that fitted the released signature fits today's, with the same meaning."""
    names = {}
    exec(f"def released{arguments}: pass", names)
    released = list(inspect.signature(names["released"]).parameters.values())
    today = {name: each for name, each in inspect.signature(function).parameters.items() if name != "self"}
    by_position = [each.name for each in released if each.kind != each.KEYWORD_ONLY]
    assert [name for name, each in today.items() if each.kind != each.KEYWORD_ONLY][
        : len(by_position)
    ] == by_position
    for each in released:
        default = today.pop(each.name).default
        if each.default is ...:
            assert default is not each.empty, each.name
        elif each.default is not each.empty:
            assert default == each.default, each.name
    assert [name for name, each in today.items() if each.default is each.empty] == []


def assert_has_fields(kind, released):
    today = {field.name: field for field in dataclasses.fields(kind)}
    public = [name for name in released if not name.startswith("_")]
    assert [name for name in public if name not in today] == []
    arguments = [name for name in released if name in today and today[name].init]
    signature = inspect.signature(kind).parameters
    assert list(signature)[: len(arguments)] == arguments
    assert [
        name for name, each in signature.items() if name not in released and each.default is each.empty
    ] == []


@pytest.mark.parametrize(("module", "name", "arguments", "entry"), list(released_entries()))
def test_a_released_name_is_used_as_before(module, name, arguments, entry):
    thing = getattr(import_module(module), name)
    if arguments:
        assert_takes(thing, arguments)
        return
    assert inspect.isclass(thing)
    for fields in re.findall(r"^Fields: (.*)", entry, re.MULTILINE):
        assert_has_fields(thing, re.findall(r"`(\w+)`", fields))
    for member, arguments in re.findall(r"^- `(\w+)(\(.*?\))?`", entry, re.MULTILINE):
        if arguments:
            assert_takes(getattr(thing, member), arguments)
        else:
            assert not callable(getattr(thing, member))


def test_the_whole_released_reference_is_read():
    assert len(list(released_entries())) == RELEASED.count("\n### ") > 60


@pytest.mark.parametrize(
    "changed",
    [
        lambda path, *, force=True: None,
        lambda file, *, force=False: None,
        lambda path, mode, *, force=False: None,
        lambda *, path, force=False: None,
        lambda path, *, force: None,
    ],
)
def test_a_changed_signature_is_noticed(changed):
    with pytest.raises(AssertionError):
        assert_takes(changed, "(path, *, force=False)")
