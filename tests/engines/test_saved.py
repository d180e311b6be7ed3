"""A saved supervisor is judged as its own tool reads it."""

import pytest

from bridge.automata import Automaton, Event, Model
from bridge.tools.engines import Task
from bridge.tools.engines.check import Judge
from bridge.tools.engines.saved_file import read_supervisor
from exporters import write_model

OVEN = Automaton.from_names(
    "oven",
    map(
        str.split,
        ["idle load busy", "busy done idle", "idle rush risky", "risky jam stuck", "risky done idle"],
    ),
    "idle",
    ["idle"],
)
EVENTS = (Event("load"), Event("rush"), Event("done", False), Event("jam", False))
TASK = Task("the oven", OVEN, frozenset({"load", "rush"}), frozenset(OVEN.alphabet), True)


def saved(path, looped, alphabet, events=EVENTS):
    loops = [("s", event, "s") for event in looped.split()]
    supervisor = Automaton.from_names("sup", loops, "s", ["s"], alphabet=alphabet.split(), role="supervisor")
    write_model(
        Model(tuple(each for each in events if each.name in supervisor.alphabet), (supervisor,)), path
    )
    return read_supervisor(path, TASK, {})


@pytest.mark.parametrize("suffix", [".xml", ".wmod", ".gen", ".cfg", ".fsm", ".json", ".DES", ".ADS"])
@pytest.mark.parametrize(
    ("looped", "alphabet", "to_tct", "to_others", "culprit"),
    [
        ("load done", "load done rush", None, None, None),
        ("load", "load rush done", "controllable", "controllable", "done"),
        ("load done", "load done", None, "nonblocking", "rush"),
        ("load", "load rush", "controllable", None, "done"),
    ],
)
def test_each_format_has_its_own_reading(tmp_path, suffix, looped, alphabet, to_tct, to_others, culprit):
    fault = saved(tmp_path / f"sup{suffix}", looped, alphabet).verdict(Judge(TASK)).fault
    assert (fault and fault.check) == (to_tct if suffix.isupper() else to_others)
    assert fault is None or repr(culprit) in fault.explanation


@pytest.mark.parametrize(
    ("event", "count"), [(Event("done", False), 0), (Event("done"), 1), (Event("done", True, False), 2)]
)
def test_flags_that_contradict_the_model_are_told_and_not_used(tmp_path, event, count):
    supervisor = saved(tmp_path / "sup.xml", "load done", "load done rush", (*EVENTS[:2], event))
    assert supervisor.verdict(Judge(TASK)).fault is None
    assert ["'done'" in note for note in supervisor.notes] == [True] * count
