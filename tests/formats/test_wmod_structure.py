"""Graphs, constants, arrays, aliases, loops and instances."""

import pytest

from bridge.automata import Event
from bridge.common.errors import InputError
from importers.wmod import read
from tests.formats.wmod_text import (
    alias,
    automaton,
    constant,
    edge,
    event,
    event_list,
    foreach,
    group,
    instance,
    line_of,
    module,
    saved,
    tag,
    variable,
)

REQUIRED, OPTIONAL = {"Scope": "REQUIRED_PARAMETER"}, {"Scope": "OPTIONAL_PARAMETER"}
MACHINE = module(
    automaton("m", "idle:accepting busy", edge("idle", "start", "busy"), edge("busy", "done[n]", "idle")),
    constants=[constant("n", 1, **OPTIONAL)],
    events=[event("start", **REQUIRED), event("done", "range(1, n)", Kind="UNCONTROLLABLE")],
)


@pytest.fixture
def reading(tmp_path):
    saved(tmp_path, MACHINE, "machine.wmod")
    return lambda *components, **lists: read(saved(tmp_path, module(*components, **lists)))


def test_marking_is_implicit_only_where_accepting_is_never_mentioned(reading):
    model = reading(
        automaton("silent", "s t:forbidden"),
        automaton("some", "s t:accepting", kind="SPEC"),
        automaton("none", "s t", blocked=":accepting b", kind="SUPERVISOR"),
    )
    assert [one.names_of(one.marked) for one in model.automata] == [["s", "t"], ["t"], []]
    assert [one.names_of(one.forbidden) for one in model.automata] == [["t"], [], []]
    assert [one.role for one in model.automata] == ["plant", "requirement", "supervisor"]
    assert model.automaton("none").alphabet == ("b",)


def test_arrays_carry_their_flags_and_stand_for_all_their_members(reading):
    model = reading(
        automaton("A", "s t", edge("s", "up[2]", "t"), edge("t", "up[n-1,red]", "s")),
        constants=[constant("colours", "[red, green]"), constant("n", "7 / 3")],
        events=[event("up", "range(1, n)", "colours", Observable="false")],
    )
    names = ["up[1][red]", "up[1][green]", "up[2][red]", "up[2][green]"]
    assert model.events == tuple(Event(name, False, False) for name in names)
    expected = {("s", "up[2][red]", "t"), ("s", "up[2][green]", "t"), ("t", "up[1][red]", "s")}
    assert set(model.automata[0].transitions()) == expected


def test_aliases_and_loops_in_labels(reading):
    others = foreach("j", "range(0, 2)", "e[j]", guard="j != i", of="Event")
    model = reading(
        foreach("i", "range(0, 2)", automaton("A[i]", "s", edge("s", "rest[i]", "s")), guard="i % 2 == 0"),
        automaton("B", "s", edge("s", "both[1]", "s")),
        events=[event("a"), event("e", "range(0, 2)"), event("f", "range(0, 2)")],
        aliases=[
            alias("both", "e f"),
            foreach("i", "range(0, 2)", alias("rest[i]", ["a", others]), of="EventAlias"),
        ],
    )
    assert {one.name: one.alphabet for one in model.automata} == {
        "A[0]": ("a", "e[1]", "e[2]"),
        "A[2]": ("a", "e[0]", "e[1]"),
        "B": ("e[1]", "f[1]"),
    }


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-7 / 2", -3),
        ("7 % 4 * 2 - 1", 5),
        ("max(1, 5, 3) + min(2, -2)", 3),
        ("ite(2 >= 3, 1 / 0, 4)", 4),
        ("(0 and 1 / 0) + (2 or 0) + (not 0) + true", 3),
    ],
)
def test_arithmetic(reading, formula, value):
    model = reading(automaton("A[n]", "s"), constants=[constant("n", formula)])
    assert model.automata[0].name == f"A[{value}]"


def test_instances_bind_parameters_and_prefix_the_rest(reading, tmp_path):
    model = reading(
        automaton("order", "s", edge("s", "M[2].done[2]", "s"), kind="SPEC"),
        foreach("i", "range(1, 2)", instance("M[i]", "machine", start="go[i]", n="i")),
        instance("N", "Machine", start=event_list("go")),
        events=[event("go", "range(1, 2)")],
    )
    assert {one.name: one.alphabet for one in model.automata} == {
        "order": ("M[2].done[2]",),
        "M[1].m": ("go[1]", "M[1].done[1]"),
        "M[2].m": ("go[2]", "M[2].done[2]"),
        "N.m": ("go[1]", "go[2]", "N.done[1]"),
    }
    assert model.controllable == {"go[1]", "go[2]"}
    assert model.automaton("N.m").marked.tolist() == [True, False]
    assert model.files == (tmp_path / "test.wmod", tmp_path / "machine.wmod")


def test_a_variable_can_be_passed_to_an_instance(reading, tmp_path):
    adder = automaton("add", "s", edge("s", "a", "s", action="v += 1"))
    saved(tmp_path, module(adder, constants=[constant("v", 0, **REQUIRED)]), "adder.wmod")
    model = reading(instance("I", "adder", v="x"), variable("x", "range(0, 1)", "x == 0"))
    assert list(model.automaton("x").transitions()) == [("0", "I.a", "1")]


def test_a_group_passes_its_edges_to_its_members(reading):
    groups = [group("outer", "inner r"), group("inner", "p q")]
    model = reading(automaton("A", "s p q r", edge("outer", "a", "s"), groups=groups))
    (one,) = model.automata
    assert set(one.transitions()) == {(state, "a", "s") for state in "pqr"}
    assert model.notes == ()


@pytest.mark.parametrize(
    ("component", "warning"),
    [
        (automaton("A", "s:hot"), "':hot' is not kept"),
        (automaton("A", "s", kind="PROPERTY"), "read as a requirement"),
        (automaton("A", "s", edge("s", "", "s")), "has no event"),
    ],
    ids=["proposition", "property", "no event"],
)
def test_what_is_doubtful_is_reported(reading, component, warning):
    (note,) = reading(component, events=[event("a"), event(":hot", Kind="PROPOSITION")]).notes
    assert warning in note


def looping(label):
    return automaton("A", "s", edge("s", [label], "s"))


def doubled(count, first):
    return [constant("c0", first), *(constant(f"c{n + 1}", f"c{n} + c{n}") for n in range(count))]


REFUSED = {
    "event 'zz' is not declared": (module(looping("zz")), '"zz"'),
    "'e[3]' is outside": (module(looping("e[3]"), events=[event("e", "range(1, 2)")]), "<IndexedId"),
    "cannot label an edge": (module(looping(":accepting")), '":accepting"'),
    "<Conditional> in <LabelBlock> is not supported": (module(looping(tag("Conditional"))), "<Conditional"),
    "<Clock> in <ComponentList> is not supported": (module(tag("Clock")), "<Clock"),
    "has no node 't'": (module(automaton("A", "s", edge("s", "a", "t"))), "<Edge "),
    "two nodes named 's'": (module(automaton("A", "s s")), 'Initial="false"'),
    "contains itself": (module(automaton("A", "s", groups=[group("G", "G")])), "<NodeRef"),
    "two components are named 'A'": (module(automaton("A", "s"), automaton("A", "s", kind="SPEC")), "SPEC"),
    "'a' is declared twice": (module(events=[event("a"), event("a", Kind="UNCONTROLLABLE")]), "UNCON"),
    "'n' is defined by itself": (module(looping("a[n]"), constants=[constant("n", "n + 1")]), "<Binary"),
    "divides by zero": (module(automaton("A[1 / 0]", "s")), "<Binary"),
    "operator '**'": (module(automaton("A[2 ** 3]", "s")), "<Binary"),
    "32 bits": (module(automaton("A[65536 * 65536]", "s")), "<Binary"),
    "no 'absent.wmod' is in this folder": (module(instance("I", "absent")), "<Instance"),
    "no './machine.wmod'": (module(instance("I", "./machine", start="a")), "<Instance"),
    "parameter 'start' of machine.wmod is not bound": (module(instance("I", "machine")), "<Instance"),
    "has no parameter 'done'": (module(instance("I", "machine", start="a", done="b")), "<Instance"),
    "instantiate itself": (module(instance("I", "test")), "<Instance"),
    "limit of 100,000 events": (module(events=[event("e", *["range(1, 1000)"] * 3)]), "<EventDecl "),
    "foreach i takes the module past": (module(foreach("i", "range(1, 2000000000)", looping("a"))), "<Fore"),
    "limit of 20,000 parts": (
        module(
            variable("x", "range(0, 1)", "x == 0"),
            automaton("A", "s", edge("s", "a", "s", "c40 > 0")),
            constants=doubled(40, "x"),
        ),
        '<BinaryExpression Operator="+">\n<SimpleIdentifier Name="c13"',
    ),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_flattened_is_refused_by_name_and_line(tmp_path, cause):
    text, culprit = REFUSED[cause]
    saved(tmp_path, MACHINE, "machine.wmod")
    with pytest.raises(InputError) as caught:
        read(saved(tmp_path, text))
    assert cause in caught.value.cause
    assert (caught.value.path.name, caught.value.place) == ("test.wmod", line_of(text, culprit))


def test_a_fault_in_an_instance_names_that_file(reading):
    with pytest.raises(InputError, match=r"machine\.wmod: line \d+: event 'done\[0\]' is outside"):
        reading(instance("I", "machine", start="a", n=0))


def test_an_endless_chain_of_constants_is_refused(reading):
    with pytest.raises(InputError, match="nested too deeply"):
        reading(automaton("A[c2000]", "s"), constants=doubled(2000, 0))


def test_aliases_that_double_forty_times_cost_nothing(reading):
    aliases = [alias("x0", "a b"), *(alias(f"x{n + 1}", f"x{n} x{n}") for n in range(40))]
    assert reading(looping("x40"), aliases=aliases).automata[0].alphabet == ("a", "b")
