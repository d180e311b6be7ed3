"""Our reader and writer of modules, held against Waters' schema and compiler."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import example, given, settings

from importers.wmod import read
from tests.formats.samples import content, machine, models, write
from tests.formats.test_round_trip import ALL_AWKWARD_NAMES
from tests.formats.wmod_text import (
    alias,
    automaton,
    constant,
    edge,
    event,
    event_list,
    foreach,
    instance,
    module,
    saved,
    variable,
)
from tests.paths import CAMPUS, EXAMPLES
from tests.waters.fixtures import WatersRefusalError

ACCEPTING = event(":accepting", Kind="PROPOSITION", Scope="OPTIONAL_PARAMETER")
BOUND = {":accepting": ":accepting"}
PART = module(
    automaton("m", "idle:accepting busy", edge("idle", "start", "busy"), edge("busy", "done[n]", "idle")),
    constants=[constant("n", 1, Scope="OPTIONAL_PARAMETER")],
    events=[ACCEPTING, event("start", Scope="REQUIRED_PARAMETER"), event("done", "range(1, n)")],
)


def assert_same_automata(theirs, ours):
    """For a module without variables: the same events, and the same automata, state for state."""
    assert set(theirs.events) == set(ours.events)
    assert {each.name: content(each) for each in theirs.automata} == {
        each.name: content(each) for each in ours.automata
    }


@settings(max_examples=60)
@given(model=models())
@example(model=ALL_AWKWARD_NAMES)
@example(model=machine())
def test_what_we_write_is_valid_and_means_the_same(waters, model):
    with tempfile.TemporaryDirectory() as folder:
        (path,) = write(model, Path(folder), "wmod")
        assert_same_automata(waters.compile(path), read(path))


def test_the_modules_of_a_run_mean_the_same(waters, desbridge, tmp_path):
    assert desbridge("synthesize", CAMPUS, "-o", tmp_path / "run", "--engine", "builtin").code == 0
    paths = list((tmp_path / "run").glob("supremica/*.wmod"))
    assert len(paths) >= 4
    for path in paths:
        assert_same_automata(waters.compile(path), read(path))


def test_the_schema_is_enforced(waters, tmp_path):
    doubling = automaton("A", "s", edge("s", "a", "s", action="x *= 2"))
    with pytest.raises(WatersRefusalError, match="enumeration"):
        waters.compile(saved(tmp_path, module(variable("x", "range(0, 2)", "x == 1"), doubling)))


def test_arrays_aliases_loops_instances_and_arithmetic(waters, tmp_path):
    saved(tmp_path, PART, "part.wmod")
    others = foreach("j", "range(0, 2)", "go[j]", guard="j != i", of="Event")
    text = module(
        automaton("hidden", "s t", edge("s", "up[2]", "t"), edge("t", "up[n-1,red]", "s")),
        automaton("unmarked", "s", blocked=":accepting a", kind="SPEC"),
        foreach("i", "range(0, 2)", automaton("A[i]", "s", edge("s", "rest[i]", "s")), guard="i % 2 == 0"),
        foreach("i", "range(1, 2)", instance("M[i]", "part", start="go[i]", n="i", **BOUND)),
        instance("N", "part", start=event_list("go")),
        automaton("B[(0 - 7) / 2, (0 - 7) % 4, max(1, 5), min(2, 3), ite(2 >= 3, 1, 4)]", "s"),
        constants=[constant("colours", "[red, green]"), constant("n", "7 / 3")],
        events=[
            ACCEPTING,
            event("a"),
            event("go", "range(0, 2)"),
            event("up", "range(1, n)", "colours", Observable="false"),
        ],
        aliases=[foreach("i", "range(0, 2)", alias("rest[i]", ["a", others]), of="EventAlias")],
    )
    path = saved(tmp_path, text)
    assert_same_automata(waters.compile(path), read(path))


def test_an_instance_marks_states_only_if_it_is_given_the_modules_proposition(tmp_path):
    saved(tmp_path, PART, "part.wmod")
    text = module(instance("I", "part", start="a", **BOUND), instance("J", "part", start="a"))
    model = read(saved(tmp_path, text))
    assert [each.names_of(each.marked) for each in model.automata] == [["idle"], ["idle", "busy"]]
    assert model.notes[0].startswith(":accepting in part.wmod is ignored")


def assert_real_module_agrees(waters, path):
    if b"<Guard" in path.read_bytes() or b"<VariableComponent" in path.read_bytes():
        assert waters.difference(path, read(path).automata) is None
    else:
        assert_same_automata(waters.compile(path), read(path))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("models/*.wmod")), ids=lambda path: path.stem)
def test_our_examples(waters, path):
    assert_real_module_agrees(waters, path)
